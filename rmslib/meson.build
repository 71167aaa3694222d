sources += files(
  'key.c', 'rules.c',
  'engine/engine.c',
  'fdl/grammar.c', 'fdl/keywords.c', 'fdl/read.c', 'fdl/values.c', 'fdl/write.c',
  'flat/flat_file.c', 'flat/framing.c', 'flat/relative.c', 'flat/sequential.c',
  'host/disk.c', 'host/paths.c', 'host/prologue_block.c',
  'locking/folder_lock.c', 'locking/locks.c', 'locking/marks.c', 'locking/sharing.c',
  'services/block.c', 'services/companions.c', 'services/deadlock.c', 'services/file.c',
  'services/history.c', 'services/protection.c', 'services/record.c', 'services/stream.c',
  'side/side_file.c')

subdir('convert')
subdir('indexed')
subdir('names')
subdir('vms_indexed')
