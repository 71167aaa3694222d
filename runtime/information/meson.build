sources += files('identity.c', 'items.c', 'quotas.c')
