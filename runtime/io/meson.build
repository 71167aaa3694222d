sources += files(
  'channels.c', 'device_information.c', 'disk_driver.c', 'file_access.c',
  'file_control.c', 'mailbox_driver.c',
  'read_options.c', 'terminal_driver.c')
