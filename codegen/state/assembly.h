/* The state of one assembly, which the files of the code generator share, and its messages.
 * codegen/assembler.c tells how the two passes use it. */
#pragma once

#include "macros/processor.h"
#include "parser/parser.h"
#include "vax/object/debug_writer.h"

#define ASSEMBLER_NAME "VAX MACRO (macro32)"

typedef struct Assembly Assembly;
typedef struct Listing Listing;

typedef enum __attribute__((packed)) {
    VALUE_ABSOLUTE,
    VALUE_RELOCATABLE, /* an offset in a psect */
    VALUE_COMPLEX,     /* any other function of addresses */
    VALUE_UNDEFINED,   /* it has a symbol that is defined later or elsewhere */
} ValueKind;

/* `number` is set for every kind: it takes the base of each psect, and each undefined symbol, as 0.
 */
typedef struct {
    uint32_t number;
    ValueKind kind;
    uint8_t psect;
} Value;

static inline bool value_equal(Value a, Value b)
{
    return a.kind == b.kind && a.psect == b.psect && a.number == b.number;
}

typedef struct Symbol {
    const Identifier *name; /* NULL for a local label */
    Value value;            /* while undefined, its psect is that of the first mention */
    uint32_t label_number;  /* of a local label */
    unsigned line;          /* of a label's definition */
    uint16_t entry_mask;
    bool is_label : 1, is_entry : 1;
    bool is_global : 1, is_weak : 1, is_external : 1;
    bool is_referenced : 1, is_suppressed : 1, is_not_crossed : 1;
    bool is_debugged : 1; /* by .DEBUG or .ENABLE DEBUG */
    bool is_reported : 1; /* an error has said that it is undefined */
    bool is_system : 1;   /* it was assigned by a system macro */
} Symbol;

static inline bool symbol_is_defined(const Symbol *symbol)
{
    return symbol->value.kind != VALUE_UNDEFINED;
}

/* One step of an expression in postfix order. */
typedef struct {
    enum __attribute__((packed)) {
        STEP_VALUE,
        STEP_SYMBOL,     /* one that was undefined in pass 1 */
        STEP_ENTRY_MASK, /* of the symbol */
        STEP_OPERATOR,
    } kind;
    char operation;
    union {
        Value value;
        Symbol *symbol;
    };
} Step;

/* How a value is checked and stored in a field. */
typedef enum __attribute__((packed)) {
    STORE_NUMBER,  /* signed or not; a field wider than a longword is filled with zeros */
    STORE_SIGNED,  /* a wider field is filled with the sign */
    STORE_PATTERN, /* the first longword of a floating-point number, and then zeros */
    STORE_ADDRESS,
    STORE_LITERAL, /* 0 to 63 */
    STORE_RELATIVE,
    STORE_BRANCH,
    STORE_GENERAL, /* a mode and a longword, both chosen by the linker */
} Store;

/* The part that a field plays in its statement, which decides how the listing lays it out. */
typedef enum __attribute__((packed)) {
    ROLE_DATA,
    ROLE_BYTES, /* each one is shown by itself */
    ROLE_OPCODE,
    ROLE_SPECIFIER, /* the first byte of an operand */
    ROLE_BASE,      /* the byte after an index */
    ROLE_EXTENSION,
    ROLE_BRANCH,
} FieldRole;

typedef struct {
    Store store;
    uint8_t size;
    FieldRole role;
} Field;

typedef struct {
    Site site;
    uint32_t position; /* in the code */
    uint32_t location;
    uint32_t first_step;
    uint16_t step_count;
    Field field;
    uint8_t psect;
    bool is_finished; /* by pass 2 */
    Value value;      /* as pass 2 found it */
} Fixup;

typedef struct {
    Text name;
    uint32_t location, size;
    uint16_t flags;
    uint8_t alignment; /* a power of two */
    uint8_t number;
    bool has_warned; /* there has been a warning of data in this absolute psect */
} Psect;

/* A stretch of assembly->code that lies at consecutive locations of one psect. It ends where the
 * next run starts. */
typedef struct {
    uint32_t position, location;
    uint8_t psect;
} Run;

/* What .TRANSFER asks of the linker. */
typedef struct {
    const Symbol *symbol;
    Value address;
} Redefinition;

/* A value that a local label gets after pass 1, unless it has been defined by then. */
typedef struct {
    Symbol *label;
    Value value;
} Fallback;

/* A .PRINT, .WARN or .ERROR whose value is known only in pass 2. */
typedef struct {
    size_t report; /* its place in the list of reports */
    uint32_t first_step;
    uint16_t step_count;
    bool has_text; /* otherwise the report holds only the name of the directive */
} LateMessage;

typedef struct LocalBlock LocalBlock;

typedef struct {
    Psect *psect;
    uint32_t location;
    LocalBlock *block; /* NULL unless LOCAL_BLOCK was given */
    bool keeps_block;  /* .ENABLE LOCAL_BLOCK was in force */
} SavedPsect;

/* The options of .ENABLE. */
enum {
    ENABLE_ABSOLUTE = 1 << 0,
    ENABLE_GLOBAL = 1 << 1,
    ENABLE_LOCAL_BLOCK = 1 << 2,
    ENABLE_SUPPRESSION = 1 << 3,
    ENABLE_TRUNCATION = 1 << 4,
    ENABLE_DEBUG = 1 << 5,
    ENABLE_TRACEBACK = 1 << 6,
};

typedef struct Operator Operator;
typedef void OperatorHandler(Assembly *assembly, const Operator *self, Cursor operands);

/* A directive or an instruction. Tables of directives end with an empty entry. */
struct Operator {
    const char *name;
    OperatorHandler *run;
    int variant; /* for a handler that serves several; of an instruction, its opcode */
    OperandSyntax syntax;
};

struct Assembly {
    Arena arena;
    Identifiers identifiers;
    Reports reports;
    MacroLibraries libraries;
    MacroProcessor *macros;
    Parser parser;
    const MacroFile *files;
    size_t file_count;
    const Buffer *flattened;
    Listing *listing; /* NULL if none is wanted */
    unsigned limit_halvings;
    unsigned suggestions;  /* how many times a name has been suggested for an unknown operator */
    bool has_excused_call; /* see codegen/passes/unknown.h */

    Text module_name, title, ident;
    unsigned enabled;
    uint8_t default_displacement;
    bool has_ended, has_transfer;
    Value transfer;

    const Identifier *dot; /* the location counter's name */
    LocalBlock *block;
    Symbol *last_label;
    ARRAY(const Symbol *) local_labels; /* those that the source names, for the debugger */
    ARRAY(Fallback) fallbacks;
    bool is_probing; /* .NTYPE looks at symbols without referring to them */

    Psect *psects[LIMIT_PSECTS];
    unsigned psect_count;
    Psect *psect; /* NULL until one is needed */
    ARRAY(SavedPsect) saved_psects;

    Buffer code;
    ARRAY(Run) runs;
    bool is_run_open; /* the next byte stored belongs to the last run */
    ARRAY(Fixup) fixups;
    ARRAY(LateMessage) late_messages;
    ARRAY(Step) steps;   /* of the fixups and the late messages */
    ARRAY(Step) pending; /* of the expression last evaluated */
    ARRAY(DebugLine) lines;
    ARRAY(Redefinition) redefinitions;
    ARRAY(ObjectLinkOption) link_options;
};

/* Messages about the character `at` of the current statement. */
void assembly_error(Assembly *assembly, const char *at, const char *ident, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
void assembly_warning(Assembly *assembly, const char *at, const char *ident, const char *format,
                      ...) __attribute__((format(printf, 4, 5)));

/* False, after a report, if anything but a comment is at the cursor. */
bool assembly_expect_end(Assembly *assembly, Cursor cursor);

/* The next word of a list, whose commas are optional. False at its end or after a mistake. */
bool assembly_next_word(Assembly *assembly, Cursor *list, Text *word);

/* The character at one of the parser's offsets. */
static inline const char *assembly_at(const Assembly *assembly, unsigned offset)
{
    return assembly->parser.text.start + offset;
}
