fuzz_targets += ['host/interface_fuzz']
