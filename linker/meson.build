sources += files(
  'contents.c', 'debug_info.c', 'directory.c', 'globals.c', 'inputs.c', 'layout.c', 'librarian.c',
  'linker.c', 'map.c', 'plan.c', 'relocation.c', 'report.c',
  'exports.c', 'shareables.c')
sources += files('machine/machine.c', 'machine/operators.c', 'machine/state.c', 'machine/stores.c')
