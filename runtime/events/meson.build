sources += files('ast.c', 'completion.c', 'flags.c', 'timers.c', 'wait.c')
