sources += files('commands.c', 'interface.c', 'requests.c')
