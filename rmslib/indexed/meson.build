# 3.31 is the first with SQLITE_DBCONFIG_TRUSTED_SCHEMA, the newest part of the interface in use.
libraries += dependency('sqlite3', version: '>=3.31.0')
sources += files(
  'cursor.c', 'database.c', 'fold.c', 'indexed.c', 'opening.c', 'schema.c', 'search.c', 'sql.c',
  'verify.c', 'write.c',
  'changes/changes.c', 'changes/map.c', 'changes/pool.c',
  'store/foreign.c', 'store/header.c', 'store/io.c', 'store/leftovers.c', 'store/log.c',
  'store/mapping.c', 'store/pages.c', 'store/store.c', 'store/vfs.c',
  'tree/builder.c', 'tree/merge.c', 'tree/page.c', 'tree/reader.c', 'tree/row.c', 'tree/space.c',
  'tree/summary.c', 'tree/tree.c')
