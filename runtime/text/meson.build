sources += files('fao.c', 'hints.c', 'message.c', 'symbol_names.c', 'time_text.c', 'traceback.c')
