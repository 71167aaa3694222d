sources += files('reader.c')

run_bison = [find_program('bison'), '-Wall', '-Werror', '-o', '@OUTPUT0@', '--defines=@OUTPUT1@',
             '@INPUT@']
run_flex = [find_program('flex'), '-o', '@OUTPUT@', '@INPUT@']

foreach language : ['options']
  subdir(language)
endforeach
