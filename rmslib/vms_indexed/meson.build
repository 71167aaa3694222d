sources += files('bucket.c', 'catalogue.c', 'descriptors.c', 'expand.c', 'format.c',
                 'organization.c', 'pointers.c', 'state.c', 'vms_indexed.c')
