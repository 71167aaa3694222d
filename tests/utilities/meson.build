unit_tests += ['utilities/foreign_float_test']
