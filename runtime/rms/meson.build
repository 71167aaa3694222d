sources += files(
  'attributes.c', 'block.c', 'default_protection.c',
  'directory.c', 'display.c', 'fields.c', 'file.c', 'mailbox.c',
  'name_block.c', 'open.c', 'pending.c', 'prologue.c', 'rab.c', 'record.c', 'search.c', 'service.c',
  'services.c', 'session.c', 'stream.c', 'unit.c', 'unit_input.c', 'unit_output.c', 'user_open.c',
  'xab.c', 'xab_items.c')
