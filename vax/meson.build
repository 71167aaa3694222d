sources += files('archive_kind.c', 'messages.c', 'opcodes.c', 'symbols.c', 'time.c', 'vectors.c')

symbol_table = files('symbols.tsv')
service_table = files('services.tsv')

generated_headers += custom_target(
  input: ['../tools/generate_symbols.py', symbol_table, 'messages.tsv'],
  output: ['vms.h', 'vms_all.h', 'symbol_table.inc', 'message_table.inc'],
  command: [python, '-B', '@INPUT@', '@OUTPUT@'])

generated_headers += custom_target(
  input: ['../tools/generate_vectors.py', 'vectors.tsv'], output: 'vector_table.inc',
  command: [python, '-B', '@INPUT@', '@OUTPUT@'])

subdir('numbers')
subdir('object')
