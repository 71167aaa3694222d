sources += files('values/number.c', 'values/types.c')
