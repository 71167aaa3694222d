sources += files(
  'blocks.c', 'commands.c', 'condition.c', 'console.c', 'debugger.c', 'deposit.c', 'examine.c',
  'expression.c', 'motion.c', 'place.c', 'points.c', 'qualifiers.c', 'settings.c', 'subject.c', 'symbols.c', 'trace.c',
  'trace_calls.c', 'triggers.c', 'values.c', 'where.c', 'words.c')
libraries += dependency('libedit')
