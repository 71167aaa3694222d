sources += files('activation.c', 'binding.c', 'finding.c', 'image_routines.c',
                 'thread_services.c')
