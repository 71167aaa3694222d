# Linked in, so that no run of macro32 waits for it to be loaded.
libraries += dependency('libelf', static: true)

sources += files(
  'interface/blocks.c', 'interface/fields.c', 'interface/interface.c',
  'interface/kinds.c', 'interface/line.c', 'interface/table.c',
  'object/elf.c', 'object/object.c', 'object/records.c',
  'writing/c_header.c', 'writing/draft.c', 'writing/usage.c')

sources += custom_target(
  input: 'object/c_names.py', output: 'c_names.inc', capture: true,
  command: [python, '-B', '@INPUT@', compiler.cmd_array()])
