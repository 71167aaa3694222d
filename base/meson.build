sources += files(
  'arena.c', 'buffer.c', 'diagnostics.c', 'file.c', 'make_rule.c', 'memory.c', 'printable.c',
  'suggest.c', 'text.c',
                 'wildcard.c')

configure_file(output: 'version.h',
               configuration: {'MACRO32_VERSION': '"' + meson.project_version() + '"'})
