describe_tables = executable('describe_tables', 'describe_tables.c', dependencies: stages)

host_generated = custom_target(
  input: ['generate.py', describe_tables, symbol_table],
  output: ['macro32', 'thunks.S', 'statuses.S'],
  depend_files: ['blocks.py', 'routines.py', 'parts/chfdef.h.in', 'parts/dscdef.h.in',
                 'parts/iledef.h.in', 'parts/iosbdef.h.in', 'parts/macro32.h.in',
                 'parts/stsdef.h.in', 'parts/thunks.S.in'],
  command: [python, '-B', '@INPUT@', '@OUTPUT@'],
  env: {'PYTHONPATH': meson.project_source_root() / 'tools'},
  install: true, install_dir: [get_option('includedir'), false, false])
