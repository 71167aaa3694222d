/* DEC's VAX object language: the numbers and shapes that its reader and its writer share.
 *
 * A module is a run of records: headers, then the global symbol directory (GSD) and the text and
 * relocation commands (TIR) in any mixture, then an end record. TIR commands drive a machine with a
 * stack of longwords and a location counter. Debug and traceback records hold TIR commands too,
 * whose output is the debug symbol table: see debug_table.h. */
#pragma once

#include <stdint.h>

#include "base/text.h"

typedef enum {
    RECORD_HEADER,
    RECORD_GSD,
    RECORD_TIR,
    RECORD_END,
    RECORD_DEBUG,
    RECORD_TRACEBACK,
    RECORD_LINK_OPTION,
    RECORD_END_WIDE, /* its psect number is a word */
} RecordType;

typedef enum {
    HEADER_MAIN,
    HEADER_LANGUAGE,
    HEADER_SOURCE,
    HEADER_TITLE,
    HEADER_COPYRIGHT,
    HEADER_MAINTENANCE,
    HEADER_GENERAL,
} HeaderType;

typedef enum {
    GSD_PSECT,
    GSD_SYMBOL,
    GSD_ENTRY,
    GSD_PROCEDURE,
    GSD_SYMBOL_WIDE,
    GSD_ENTRY_WIDE,
    GSD_PROCEDURE_WIDE,
    GSD_IDENT_CHECK,
    GSD_ENVIRONMENT,
    GSD_LOCAL_SYMBOL,
    GSD_LOCAL_ENTRY,
    GSD_LOCAL_PROCEDURE,
    GSD_SHARED_PSECT,
    GSD_SYMBOL_VECTORED,
    GSD_ENTRY_VECTORED,
    GSD_PROCEDURE_VECTORED,
} GsdType;

enum {
    OBJECT_LONGEST_NAME = 31,
    OBJECT_DATE_LENGTH = 17, /* dd-MMM-yyyy hh:mm */
    OBJECT_LARGEST_ALIGNMENT = 9,
};

enum {
    PSECT_PIC = 1 << 0,
    PSECT_LIB = 1 << 1,
    PSECT_OVR = 1 << 2,
    PSECT_REL = 1 << 3,
    PSECT_GBL = 1 << 4,
    PSECT_SHR = 1 << 5,
    PSECT_EXE = 1 << 6,
    PSECT_RD = 1 << 7,
    PSECT_WRT = 1 << 8,
    PSECT_VEC = 1 << 9,
    PSECT_COMMON = PSECT_OVR | PSECT_REL | PSECT_GBL, /* as a Fortran COMMON block has */
};

enum {
    GLOBAL_WEAK = 1 << 0,
    GLOBAL_DEFINED = 1 << 1, /* else it is a reference */
    GLOBAL_UNIVERSAL = 1 << 2,
    GLOBAL_RELOCATABLE = 1 << 3, /* its value is an offset in its psect */
};

typedef enum {
#define TIR(name, code, operands, stack) TIR_##name = (code),
#include "vax/object/commands.def"
} TirCode;

typedef enum {
    COMPLETION_SUCCESS,
    COMPLETION_WARNINGS,
    COMPLETION_ERRORS,
    COMPLETION_ABORTED,
} Completion;

/* A module's psects are numbered from 0, in the order of their definitions. */
typedef struct {
    Text name;
    uint32_t size;
    uint16_t flags;    /* PSECT_ */
    uint8_t alignment; /* a power of two */
} ObjectPsect;

typedef struct {
    Text name;
    uint32_t value;
    uint16_t flags; /* GLOBAL_ */
    uint16_t psect;
    uint16_t entry_mask;
    bool is_entry;
} ObjectSymbol;

typedef struct {
    Completion completion;
    bool has_transfer, is_transfer_weak;
    uint16_t transfer_psect;
    uint32_t transfer_offset;
} ObjectEnd;

/* Names reach messages and terminals, so none is empty or holds a control character. */
static inline bool object_is_name(Text name)
{
    for (size_t i = 0; i < name.length; i++)
        if ((uint8_t)name.start[i] < ' ')
            return false;
    return name.length > 0;
}

typedef enum {
    OPTION_LIBRARY,
    OPTION_SHARED_LIBRARY,
    OPTION_LIBRARY_MODULES,
    OPTION_OBJECT,
    OPTION_SHARED_IMAGE,
} LinkOptionType;

/* The flags of a link option's record. */
enum {
    OPTION_SELECTIVE = 1 << 0,
    OPTION_SEARCHED = 1 << 1,
};

/* Names another input file. */
typedef struct {
    LinkOptionType type;
    Text file;
    Text modules;      /* counted names, for OPTION_LIBRARY_MODULES */
    bool is_searched;  /* besides giving those modules */
    bool is_selective; /* only the symbols that are needed count */
} ObjectLinkOption;
