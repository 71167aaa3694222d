sources += files(
  'event_flags.c', 'families.c', 'filescan.c', 'formatting.c', 'information.c', 'initialization.c',
  'lines.c', 'logical_names.c', 'pages.c', 'process_control.c', 'refusals.c', 'sections.c',
  'signalling.c', 'timers.c', 'times.c')
