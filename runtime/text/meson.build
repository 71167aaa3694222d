sources += files(
  'fao.c', 'hints.c', 'message.c', 'message_files.c',
  'symbol_names.c', 'time_text.c', 'traceback.c')
