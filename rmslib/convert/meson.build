sources += files('carriage.c', 'copy.c', 'segments.c')
