executable('flatten', 'flatten.c', dependencies: stages)
executable('native', 'compiler.c', 'native.c')
