sources += files(
  'blocks.c', 'commands.c', 'condition.c', 'console.c', 'debugger.c', 'deposit.c', 'examine.c',
  'expression.c', 'libedit.c', 'motion.c', 'place.c', 'points.c', 'qualifiers.c', 'settings.c', 'subject.c', 'symbols.c', 'trace.c',
  'trace_calls.c', 'triggers.c', 'values.c', 'where.c', 'words.c')
# libedit.c loads the library on first use, so only its header is needed here.
libraries += dependency('libedit').partial_dependency(compile_args: true, includes: true)
