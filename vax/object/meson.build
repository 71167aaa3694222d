sources += files(
  'debug_writer.c', 'image.c', 'image_file.c', 'library.c', 'library_reader.c', 'library_writer.c',
  'message_section.c', 'reader.c', 'writer.c')
