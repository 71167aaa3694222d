/* The heap in the program's memory, behind LIB$GET_VM and dynamic strings. Its books are kept in
 * the host's memory, where no program can damage them. */
#pragma once

#include "runtime/core/process.h"

/* Aligned to 8 bytes, or to a 512-byte page if the size is a whole number of pages. The contents
 * are undefined. 0 if the limit on guest memory is reached. */
Address heap_allocate(Runtime *runtime, uint32_t size);

/* How much of the block may be used: at least what was asked for. 0 if none starts here. */
uint32_t heap_block_size(Runtime *runtime, Address block);

/* False if no allocated block starts here. */
bool heap_free(Runtime *runtime, Address block);
