sources += files('absent.c', 'starlet.c')

starlet_sources = files(
  'blocks.mar', 'calls.mar', 'coding.mar', 'editing.mar', 'fab.mar', 'families.mar',
  'key_table.mar', 'nam.mar', 'rab.mar', 'shorthand.mar', 'stores.mar', 'structures.mar',
  'tparse.mar', 'xab.mar', 'xab_recovery.mar', 'xabkey.mar', 'xabpro.mar')

generated_headers += custom_target(
  input: ['../../tools/generate_starlet.py', symbol_table, service_table, starlet_sources],
  depend_files: '../../tools/service_macros.py',
  output: 'macro_table.inc',
  command: [python, '-B', '@INPUT@', '@OUTPUT@'])
