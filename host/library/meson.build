# libmacro32, for host programs. It takes what it needs from the objects of the macro32 program.
host_library = shared_library(
  'macro32', host_generated[1],
  'arguments.c', 'callbacks.c', 'control_blocks.c', 'descriptors.c', 'enter.c', 'entries.c',
  'express.c', 'floats.c', 'handlers.c', 'life.c', 'lists.c', 'memory.c', 'modules.c',
  'program.c', 'promotion.c',
  'registers.S', 'shortcut.c', 'signals.c', 'words.c',
  dependencies: stages, implicit_include_directories: false, gnu_symbol_visibility: 'hidden',
  link_args: ['-Wl,--exclude-libs,ALL', '-Wl,-z,now'], soversion: 1, install: true)

host_start = static_library(
  'macro32_start', '../start/main.c', '../start/fortran_output.c', host_generated[2],
  dependencies: stages.partial_dependency(includes: true, sources: true), install: true)

host_flags = configure_file(
  input: 'macro32.pc.in', output: 'macro32.pc', install_dir: get_option('libdir') / 'pkgconfig',
  configuration: {'VERSION': meson.project_version(), 'PREFIX': get_option('prefix'),
                  'LIBDIR': '${prefix}' / get_option('libdir'),
                  'INCLUDEDIR': '${prefix}' / get_option('includedir')})
