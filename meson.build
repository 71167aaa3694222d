project('macro32', 'c', version: '0.1.0', meson_version: '>=0.61',
        default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'])

compiler = meson.get_compiler('c')
python = find_program('python3')
root = include_directories('.')

add_project_arguments(
  '-D_GNU_SOURCE', '-D_FILE_OFFSET_BITS=64',
  '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wwrite-strings', '-Wvla',
  '-Wno-missing-field-initializers', # tables leave out the fields that do not apply
  language: 'c')
if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

# Each folder adds to these.
sources = []
generated_headers = []
libraries = [compiler.find_library('m')]

subdir('base')
subdir('vax')
subdir('dump')
subdir('lexer')
subdir('macros')
subdir('parser')
subdir('codegen')
subdir('linker')
subdir('project')
subdir('vm')
subdir('rmslib')
subdir('fields')
subdir('archives')
subdir('runtime')
subdir('debugger')
subdir('host')

stages = declare_dependency(
  link_with: static_library('stages', sources, generated_headers, include_directories: root,
                            implicit_include_directories: false, dependencies: libraries),
  sources: generated_headers, include_directories: root, dependencies: libraries)

subdir('cli')
macro32 = executable('macro32', 'cli/main.c', dependencies: [stages, commands], install: true)

host_programs = []
if host_machine.cpu_family() == 'x86_64'
  subdir('host/headers')
  subdir('host/library')
  host_programs = [host_library, host_start]
endif

subdir('packaging')
subdir('tests')
subdir('bench')
