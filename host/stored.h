/* What `link --host` stores in an ELF object, as libmacro32 finds it in the program's memory.
 * docs/host.md has the format. Each record starts with its version, and a released layout stays.
 *
 * The object has no relocation that the VAX code depends on. It reserves zeroed room for the image
 * and lists the host's symbols, and the library loads and adjusts the image before `main`. */
#pragma once

#include <stdint.h>

enum {
    STORED_VERSION = 1,
    STORED_ENTRY_MARK = 0x3332,
    /* A host calls `lea entry(%rip), %rax; jmp macro32_enter`. */
    THUNK_SIZE = 16,
    THUNK_ENTRY_FIELD = 3,
    THUNK_JUMP = 7,
    THUNK_JUMP_OPCODE = 0xE9,
    THUNK_JUMP_FIELD = 8,
    THUNK_PADDING = 12,
    THUNK_PADDING_BYTE = 0xCC,
};

#define THUNK_LOAD_BYTES "\x48\x8D\x05"

typedef enum {
    CALLER_C,
    CALLER_FORTRAN,
    CALLER_FORTRAN_INTERFACE, /* through an explicit interface, so it passes every argument */
    CALLER_C_WITHOUT_ARGUMENTS,
} Caller;

/* Something that the host has: an overlaid psect, a variable or a routine. Or else a variable of
 * the image whose line gives fields. */
typedef struct {
    const char *line;
    void *host;       /* its address in the program */
    uint32_t address; /* where it was linked; 0 if the image imports it */
    uint32_t size;
    uint64_t host_size; /* of a COMMON block in the program; otherwise 0 */
} StoredShare;

/* As a MovingField. Piece 1 is the image, and piece 2 the first share. */
typedef struct {
    uint32_t address, size;
    uint32_t added, subtracted;
} StoredField;

typedef struct {
    uint8_t version;
    uint8_t unused[3];
    uint32_t start; /* the linked address that `memory` stands for */
    uint32_t image_size, share_count, field_count;
    uint32_t common_count; /* so many of the shares, the first, are overlaid psects */
    char *memory;
    const char *image; /* in the format of an image file */
    const StoredShare *shares;
    const StoredField *fields;
} StoredModule;

/* One way to call one routine. */
typedef struct StoredEntry {
    uint8_t version;
    uint8_t caller; /* a Caller */
    uint16_t mark;
    uint32_t address;           /* where it was linked; 0 for a routine of the run-time system */
    const char *line;           /* or, if there is no module, the name of such a routine */
    const StoredModule *module; /* NULL for the library's own entries */
    struct Entry *prepared;     /* the library's, and NULL at first */
} StoredEntry;

_Static_assert(sizeof(void *) != 8 || (sizeof(StoredShare) == 32 && sizeof(StoredModule) == 56 &&
                                       sizeof(StoredEntry) == 32),
               "version 1 has these sizes");
