sources += files(
  'describe.c', 'disassembler.c', 'dump_contents.c', 'dump_records.c', 'dump_tables.c')
