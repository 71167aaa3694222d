unit_tests += ['vm/floating_test', 'vm/memory_test', 'vm/native_test', 'vm/paths_test', 'vm/run_test']
fuzz_targets += ['vm/native_fuzz']
