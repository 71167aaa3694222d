fuzz_targets += ['images/vms_image_fuzz']
