libraries += dependency('sqlite3')
sources += files(
  'cursor.c', 'database.c', 'indexed.c', 'load.c', 'mapping.c', 'schema.c', 'search.c', 'sorter.c',
  'transaction.c', 'verify.c',
  'direct/direct.c', 'direct/page.c', 'direct/reader.c', 'direct/tree.c')
