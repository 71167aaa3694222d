# Each folder adds 'FOLDER/NAME', for the program in tests/FOLDER/NAME.c, to these lists.
unit_tests = []   # NAME_test.c: cmocka tests
fuzz_targets = [] # NAME_fuzz.c: libFuzzer targets, whose kept cases are in NAME_cases/
test_tools = []   # programs that a Python test runs

foreach folder : ['archives',
                  'assembler', 'base', 'debugger', 'fields', 'host', 'images',
                  'instructions', 'linker', 'numbers', 'project', 'rms',
                  'rmslib', 'rtl', 'runtime', 'starlet', 'utilities', 'vm']
  subdir(folder)
endforeach

cmocka = dependency('cmocka', required: false, disabler: true)
programs = []
foreach name : unit_tests + test_tools
  programs += executable(name.replace('/', '-'), name + '.c', dependencies: [stages, cmocka],
                         build_by_default: false)
endforeach
foreach name : fuzz_targets
  programs += executable(name.replace('/', '-'), name + '.c',
                         get_option('fuzz') ? [] : 'harness/replay.c',
                         link_args: get_option('fuzz') ? '-fsanitize=fuzzer' : [],
                         dependencies: stages, build_by_default: false)
endforeach
alias_target('test-programs', macro32, described, host_programs, programs)
