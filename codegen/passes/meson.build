sources += files(
  'code.c', 'expressions.c', 'fields.c', 'fixups.c', 'operands.c', 'parse.c', 'psects.c',
  'symbols.c', 'unknown.c')
