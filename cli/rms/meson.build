command_sources += files(
  'check.c', 'convert.c', 'create.c', 'info.c', 'set.c', 'type.c',
  'destination.c', 'doubt.c', 'exceptions.c', 'export.c', 'filter.c', 'import.c', 'input.c',
  'layout_option.c', 'loader.c', 'operand.c', 'show.c', 'tool.c')
