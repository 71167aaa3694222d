unit_tests += ['utilities/foreign_float_test']
fuzz_targets += ['utilities/help_fuzz']
