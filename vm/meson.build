sources += files('backing.c', 'fault.c', 'marks.c', 'memory.c', 'run.c', 'vm.c', 'windows.c')

subdir('fast')
subdir('native')
subdir('plain')
