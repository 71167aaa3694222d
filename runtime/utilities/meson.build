sources += files(
  'convert.c', 'families.c', 'fdl.c', 'fdl_blocks.c', 'fdl_description.c', 'float_formats.c',
  'named_file.c', 'screen.c')
