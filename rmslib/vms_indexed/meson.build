sources += files('bucket.c', 'descriptors.c', 'expand.c', 'format.c', 'state.c', 'vms_indexed.c')
