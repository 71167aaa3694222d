sources += files(
  'debug_reader.c', 'image_placing.c', 'line_table.c', 'own_image.c',
  'debug_writer.c', 'image.c', 'image_file.c', 'library.c', 'library_reader.c', 'library_writer.c',
  'message_section.c', 'reader.c', 'writer.c')

subdir('vms_image')
