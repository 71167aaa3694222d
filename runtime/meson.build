# The layers, lowest first.
subdir('core')
subdir('host')
subdir('text')
subdir('conditions')
subdir('events')
subdir('information')
subdir('keyboard')
subdir('io')
subdir('sys')
subdir('rms')
subdir('rtl')

sources += files('exceptions.c', 'loader.c', 'routines.c', 'runtime.c')
