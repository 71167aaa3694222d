unit_tests += ['vm/memory_test', 'vm/paths_test', 'vm/run_test']
