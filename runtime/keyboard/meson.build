sources += files('keyboard.c', 'line_editor.c', 'terminal_read.c')
