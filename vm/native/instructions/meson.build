sources += files(
  'arithmetic.c', 'branch.c', 'branch_subroutine.c', 'call_out.c', 'conversion.c', 'field.c',
  'floating.c', 'floating_arithmetic.c', 'floating_d.c', 'floating_host.c', 'move.c', 'packed.c',
  'packed_strings.c', 'packed_sums.c', 'packed_text.c', 'procedure.c', 'queue.c', 'shift.c',
  'string.c', 'string_helpers.c', 'string_move.c', 'string_search.c')
