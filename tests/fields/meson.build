fuzz_targets += ['fields/layout_fuzz', 'fields/table_fuzz']
