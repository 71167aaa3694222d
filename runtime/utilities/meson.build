sources += files(
  'convert.c', 'families.c', 'fdl.c', 'fdl_blocks.c', 'fdl_description.c', 'float_formats.c',
  'help.c', 'help_text.c', 'librarian.c', 'library_file.c', 'named_file.c', 'screen.c')
