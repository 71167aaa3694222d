sources += files('listing.c', 'reader.c')

run_bison = [find_program('bison'), '-Wall', '-Werror', '-o', '@OUTPUT0@', '--defines=@OUTPUT1@',
             '@INPUT@']
run_flex = [find_program('flex'), '-o', '@OUTPUT@', '@INPUT@']

foreach folder : ['commands', 'dcl', 'messages', 'options']
  subdir(folder)
endforeach
