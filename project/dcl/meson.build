sources += files(
  'command.c', 'disallow.c', 'expression.c', 'host_path.c', 'line.c', 'names.c', 'parser.c', 'query.c',
  'times.c', 'values.c')
