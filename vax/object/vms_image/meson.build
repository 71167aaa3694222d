sources += files('fixup_reader.c', 'fixup_writer.c', 'reader.c', 'symbol_reader.c', 'writer.c')
