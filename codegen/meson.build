sources += files(
  'assembler.c', 'debugging.c', 'object.c', 'statements.c')

# Each folder includes only from those before it.
foreach folder : ['state', 'listing', 'passes', 'directives']
  subdir(folder)
endforeach
