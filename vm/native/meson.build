# Zydis is loaded when the first region is compiled, so only its header is needed here.
zydis_version = ''
if host_machine.cpu_family() == 'x86_64' and compiler.has_header(
    'Zydis/Zydis.h', required: get_option('native')) and compiler.has_header(
    'sys/platform/x86.h', required: get_option('native'))
  zydis_version = '@0@.@1@'.format(
    compiler.compute_int('ZYDIS_VERSION_MAJOR(ZYDIS_VERSION)', low: 0, high: 99, guess: 4,
                         prefix: '#include <Zydis/Zydis.h>'),
    compiler.compute_int('ZYDIS_VERSION_MINOR(ZYDIS_VERSION)', low: 0, high: 99, guess: 0,
                         prefix: '#include <Zydis/Zydis.h>'))
endif
has_native_tier = zydis_version.startswith('4.')

features = configuration_data()
features.set('VM_HAS_NATIVE_TIER', has_native_tier)
features.set_quoted('ZYDIS_LIBRARY', 'libZydis.so.' + zydis_version)
configure_file(output: 'features.h', configuration: features)

if has_native_tier
  sources += files(
    'analysis.c', 'checks.c', 'compile.c', 'conditions.c', 'credit.c', 'crossing.c', 'depot.c',
    'edges.c', 'encoder.c', 'homes.c', 'jit.c', 'linkage.c', 'loops.c', 'native.c', 'operands.c',
    'region.c', 'rule.c', 'setbacks.c', 'subroutine.c', 'x86.c')
  subdir('instructions')
endif
