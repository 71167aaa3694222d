sources += files(
  'call.c', 'callback.c', 'descriptor.c', 'dispatch.c', 'execution.c', 'exit_handlers.c',
  'frames.c', 'gates.c', 'guest.c', 'heap.c', 'item_list.c', 'process.c', 'routine.c',
  'signal_record.c', 'space.c')
