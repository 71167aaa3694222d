fuzz_targets += ['project/options_fuzz']
