sources += files('commands.c', 'definition.c', 'resolve.c', 'statements.c', 'table.c', 'verb.c')

grammar = custom_target(input: 'grammar.y', output: ['grammar.c', 'grammar.h'], command: run_bison)
sources += [grammar, custom_target(input: 'scanner.l', output: 'scanner.c', command: run_flex)]
