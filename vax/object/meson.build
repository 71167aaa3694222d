sources += files(
  'debug_writer.c', 'image.c', 'image_file.c', 'library.c', 'library_reader.c', 'library_writer.c',
  'reader.c', 'writer.c')
