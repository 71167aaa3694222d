# Linked statically, so that they add nothing to the start-up of other commands.
foreach name : ['minizip', 'z', 'deflate']
  libraries += compiler.find_library(name, static: true)
endforeach
sources += files(
  'archive.c', 'medium.c', 'member.c',
  'restore/lines.c', 'restore/places.c', 'restore/restore.c', 'restore/spool.c',
  'saveset/block.c', 'saveset/mender.c', 'saveset/saveset.c',
  'zip/directory.c', 'zip/entry.c', 'zip/vms_fields.c', 'zip/zip.c')
