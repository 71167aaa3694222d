sources += files(
  'continuation.c', 'cursor.c', 'identifiers.c', 'numbers.c', 'records.c', 'report_printer.c',
  'reports.c', 'source.c')

sources += custom_target(
  input: 'scanner.l', output: 'scanner.c',
  command: [find_program('flex'), '-o', '@OUTPUT@', '@INPUT@'])
