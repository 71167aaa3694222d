fuzz_targets += ['archives/saveset_fuzz', 'archives/zip_fuzz']
