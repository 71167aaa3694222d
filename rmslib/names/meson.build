sources += files('change.c', 'defaults.c', 'define.c', 'edit.c', 'folder.c', 'found.c', 'host.c', 'file_id.c',
                 'levels.c', 'logical.c', 'names.c', 'parse.c', 'reach.c', 'search.c', 'snapshot.c',
                 'syntax.c', 'translate.c', 'watch.c')
