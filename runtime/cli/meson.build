sources += files('commands.c', 'interface.c')
