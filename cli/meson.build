command_sources = files(
  'assemble.c', 'command.c', 'commands.c', 'dcl_spelling.c', 'file_type.c', 'help.c', 'input_file.c',
  'interface_file.c', 'listed_files.c', 'output.c',
  'program.c',
  'progress.c', 'stopping.c', 'vms_modules.c',
  'asm.c', 'debug.c', 'dump.c', 'expand.c', 'interface.c', 'lib.c', 'link.c', 'rms.c', 'run.c',
  'unpack.c')

command_sources += custom_target(
  input: ['../tools/embed_text.py', 'vms_modules/commands.mar', 'vms_modules/initialize.mar'],
  output: 'vms_module_sources.inc', command: [python, '-B', '@INPUT@', '@OUTPUT@'])

subdir('rms')

commands = declare_dependency(
  link_with: static_library('commands', command_sources, implicit_include_directories: false,
                            dependencies: stages))
