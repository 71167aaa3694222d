sources += files(
  'announce.c', 'arguments.c', 'body.c', 'calls.c', 'conditionals.c', 'definitions.c',
  'directives.c', 'dispatch.c', 'flatten.c', 'formals.c', 'functions.c', 'input.c', 'joining.c',
  'library.c', 'processor.c', 'repeats.c', 'sites.c', 'split.c', 'working.c')

subdir('starlet')
