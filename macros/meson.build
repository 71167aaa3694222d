sources += files(
  'announce.c', 'arguments.c', 'body.c', 'calls.c', 'conditionals.c', 'definitions.c',
  'directives.c', 'dispatch.c', 'flatten.c', 'functions.c', 'input.c', 'library.c', 'processor.c',
  'repeats.c', 'sites.c', 'split.c', 'working.c')

subdir('starlet')
