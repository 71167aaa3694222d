sources += files(
  'columns.c', 'listing.c', 'mentions.c', 'pages.c', 'record.c', 'references.c', 'source.c',
  'tables.c')
