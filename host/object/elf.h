/* Builds a relocatable ELF object for x86-64, with libelf. */
#pragma once

#include "base/arena.h"
#include "base/array.h"
#include "base/buffer.h"

/* The places where a symbol can be. The first three are sections with contents. */
typedef enum {
    ELF_CODE,
    ELF_DATA,
    ELF_CONSTRUCTORS,
    ELF_ZEROS,
    ELF_SECTION_COUNT,
    ELF_COMMON = ELF_SECTION_COUNT,
    ELF_UNDEFINED,
    ELF_CONSTANT,
} ElfPlace;

typedef enum {
    ELF_POINTER,  /* eight bytes */
    ELF_RELATIVE, /* four bytes, counted from their end */
    ELF_JUMP,     /* the same, to a function that may be in a shared library */
    ELF_SIZE,     /* eight bytes: the size that the symbol has in the program */
} ElfReference;

typedef struct {
    const char *name;
    ElfPlace place;
    uint64_t value; /* the offset, or the alignment of a common symbol */
    uint64_t size;
    bool is_weak;
} ElfSymbol;

/* A symbol's index from elf_add_symbol, or an ElfPlace that is a section, and an offset from it. */
typedef struct {
    uint32_t symbol;
    int64_t offset;
} ElfTarget;

typedef struct {
    uint64_t offset;
    ElfReference kind;
    ElfTarget target;
} ElfRelocation;

/* A zeroed one is empty. */
typedef struct {
    Buffer contents[ELF_ZEROS];
    ARRAY(ElfRelocation) relocations[ELF_ZEROS];
    uint64_t zeros_size, zeros_alignment;
    ARRAY(ElfSymbol) symbols;
    struct ElfName *known;
    Arena names;
} ElfObject;

/* The symbol is global. One that it defines is hidden, so that it cannot stand in for a symbol that
 * a shared library uses. */
uint32_t elf_add_symbol(ElfObject *object, ElfSymbol symbol);

bool elf_has_symbol(const ElfObject *object, const char *name);

void elf_refer(ElfObject *object, ElfPlace section, uint64_t offset, ElfReference kind,
               ElfTarget target);

/* Appends the file. Returns NULL, or why it cannot. */
const char *elf_write(const ElfObject *object, Buffer *out);

void elf_free(ElfObject *object);
