fuzz_targets += ['project/commands_fuzz', 'project/messages_fuzz', 'project/options_fuzz']
