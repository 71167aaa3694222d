# Linked statically, so that it adds nothing to the start-up of other commands.
libraries += compiler.find_library('yajl_s', static: true)
sources += files(
  'values/charset.c', 'values/date.c', 'values/number.c', 'values/spelling.c', 'values/types.c',
  'values/value.c',
  'layout/cobol_words.c', 'layout/copybook.c', 'layout/fortran_source.c', 'layout/item.c',
  'layout/layout.c', 'layout/notation.c', 'layout/picture.c', 'layout/placing.c', 'layout/read.c',
  'layout/structure.c',
  'tables/csv_reader.c', 'tables/json_reader.c', 'tables/printer.c', 'tables/quoting.c',
  'tables/reading.c', 'tables/row.c', 'tables/sql_table.c', 'tables/table.c', 'tables/text_stream.c')
