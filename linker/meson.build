sources += files(
  'contents.c', 'debug_info.c', 'directory.c', 'globals.c', 'inputs.c', 'layout.c', 'librarian.c',
  'linker.c', 'machine.c', 'map.c', 'plan.c', 'relocation.c', 'report.c',
  'exports.c', 'shareables.c')
