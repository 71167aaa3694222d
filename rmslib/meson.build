sources += files(
  'key.c', 'rules.c',
  'engine/engine.c',
  'fdl/grammar.c', 'fdl/keywords.c', 'fdl/read.c', 'fdl/values.c', 'fdl/write.c',
  'flat/flat_file.c', 'flat/framing.c', 'flat/longest.c', 'flat/recall.c', 'flat/relative.c',
  'flat/restate.c', 'flat/seal.c', 'flat/sealing.c', 'flat/sequential.c',
  'host/disk.c', 'host/erasure.c', 'host/paths.c', 'host/prologue_block.c',
  'locking/folder_lock.c', 'locking/locks.c', 'locking/marks.c', 'locking/sharing.c',
  'recognise/recognise.c', 'recognise/record_sizes.c',
  'services/block.c', 'services/companions.c', 'services/create.c', 'services/deadlock.c',
  'services/file.c', 'services/history.c', 'services/label.c',
  'services/open.c', 'services/protection.c',
  'services/record.c', 'services/stream.c',
  'side/carried.c', 'side/header.c', 'side/irregulars.c', 'side/journal.c', 'side/side_file.c')

subdir('convert')
subdir('indexed')
subdir('names')
subdir('vms_indexed')
