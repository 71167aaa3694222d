sources += files(
  'alpha.c', 'control.c', 'data.c', 'declarations.c', 'directives.c', 'entries.c', 'gaps.c',
  'instructions.c', 'link_options.c', 'messages.c', 'sections.c')
