sources += files(
  'assembly.c', 'psect.c', 'symbol_list.c')
