executable('flatten', 'flatten.c', dependencies: stages)
executable('in_c', 'compiler.c', 'in_c.c')
