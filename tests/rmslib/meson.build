unit_tests += ['rmslib/indexed_faults_test', 'rmslib/indexed_leftovers_test',
               'rmslib/indexed_store_test', 'rmslib/indexed_tree_test',
               'rmslib/deadlock_test', 'rmslib/durability_test', 'rmslib/indexed_model_test',
               'rmslib/indexed_test', 'rmslib/relative_test', 'rmslib/sequential_test',
               'rmslib/host_test', 'rmslib/name_faults_test', 'rmslib/record_faults_test',
               'rmslib/edges_test', 'rmslib/other_tools_test', 'rmslib/sharing_test', 'rmslib/side_file_test']
fuzz_targets += ['rmslib/bare_file_fuzz',
                 'rmslib/fdl_fuzz', 'rmslib/indexed_fuzz', 'rmslib/relative_fuzz', 'rmslib/sequential_fuzz',
                 'rmslib/side_file_fuzz', 'rmslib/tree_fuzz', 'rmslib/vms_indexed_fuzz']
