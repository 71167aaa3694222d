/* Symbols and local labels: defining them and referring to them. */
#pragma once

#include "codegen/state/assembly.h"

/* These give a symbol, which starts undefined at its first mention. symbol_named gives NULL, after
 * a report, if `word` cannot name one. */
Symbol *symbol_named(Assembly *assembly, Text word);
Symbol *symbol_of(Assembly *assembly, Identifier *name, Text spelling);
Symbol *symbol_of_local_label(Assembly *assembly, uint32_t number);

/* Marks the symbol as referenced, and notes the reference for the listing. */
void symbol_refer(Assembly *assembly, Symbol *symbol);

/* NULL after a mistake. */
Symbol *symbol_define_label(Assembly *assembly, Text word, bool is_global);
/* Defines the two labels of a line such as DONE: 5$: where 5$ is of the block that DONE ends. */
void symbol_define_label_pair(Assembly *assembly, Text ordinary, Text local);
void symbol_assign(Assembly *assembly, Text word, Value value, bool is_global);

/* Whether the symbol goes into the object's global symbol directory. */
bool symbol_is_public(const Symbol *symbol);

/* Starts a new block of local labels. local_block_end does so unless .ENABLE LOCAL_BLOCK holds. */
void local_block_start(Assembly *assembly);
void local_block_end(Assembly *assembly);

/* Keeps the current block, for a later local_block_resume or local_block_release. */
LocalBlock *local_block_hold(Assembly *assembly);
void local_block_resume(Assembly *assembly, LocalBlock *block);
void local_block_release(LocalBlock *block);

/* Ends pass 1 for the local labels of symbol_define_label_pair. */
void local_labels_finish(Assembly *assembly);
