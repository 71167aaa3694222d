sources += files('identity.c', 'items.c')
