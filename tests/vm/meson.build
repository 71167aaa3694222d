unit_tests += [
  'vm/floating_test', 'vm/memory_test', 'vm/native_test', 'vm/paths_test', 'vm/run_test',
  'vm/strings_test']
if has_native_tier
  unit_tests += ['vm/encoder_test']
endif
fuzz_targets += ['vm/native_fuzz']
