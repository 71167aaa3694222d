/* Stores the records of host/stored.h in an ELF object. Its data starts with the StoredModule, and
 * its code is a constructor, which registers that, and a thunk for each entry. */
#pragma once

#include "host/object/elf.h"
#include "host/stored.h"
#include "linker/relocation.h"

/* A StoredShare. */
typedef struct {
    Text line;
    ElfTarget host;
    uint32_t address, size;
} Share;

typedef struct {
    ElfObject elf;
    uint32_t start; /* the linked address at which the zeros start */
    uint32_t enter; /* the symbol macro32_enter */
    ARRAY(Share) shares;
} Records;

Records records_begin(const Image *image);

/* Returns the thunk, as a symbol that is still to be named. */
ElfSymbol records_add_entry(Records *records, Caller caller, uint32_t address, Text line);

/* The first shares must be those of the relocation's psects. */
void records_finish(Records *records, const Image *image, const Relocation *relocation);

void records_free(Records *records);
