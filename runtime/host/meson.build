sources += files('clock.c', 'host_signals.c', 'terminal.c', 'tty.c')
