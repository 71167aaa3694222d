/* Reads DEC's VAX object language, one subrecord or command at a time. It checks that each is whole
 * and in its place; what the numbers refer to is for the caller to check.
 *
 *     ObjectReader reader = {bytes};
 *     for (ObjectItem item; object_next(&reader, &item);)
 *         ...
 *     if (reader.mistake) ...
 */
#pragma once

#include "base/array.h"
#include "vax/object/fields.h"
#include "vax/object/language.h"

typedef struct {
    Text name, ident, date;
} ObjectTitle;

/* A symbol that only modules sharing its environment can see. */
typedef struct {
    bool is_local;
    uint16_t environment;
} ObjectScope;

typedef struct {
    Text name;
    uint16_t parent;
    bool is_defined, is_nested;
} ObjectEnvironment;

/* Asks that every module was compiled against the same version of something. */
typedef struct {
    Text entity, ident, object;
    bool is_binary, must_equal;
    uint8_t severity; /* of a mismatch, as in a condition value */
} ObjectIdentCheck;

typedef struct {
    const char *name;
    const char *operands; /* in the letters of fields.h */
    uint8_t stack;
} TirDefinition;

typedef struct {
    TirCode code;
    const TirDefinition *definition;
    uint32_t numbers[2]; /* the operands that are numbers, in order */
    Text name, bytes;
} TirCommand;

typedef enum {
    OBJECT_TITLE,
    OBJECT_REMARK, /* any other header record; `code` is its HeaderType */
    OBJECT_PSECT,
    OBJECT_SYMBOL,
    OBJECT_ENVIRONMENT,
    OBJECT_IDENT_CHECK,
    OBJECT_LINK_OPTION,
    OBJECT_BYTES,
    OBJECT_COMMAND,
    OBJECT_END,
} ObjectItemKind;

typedef struct {
    ObjectItemKind kind;
    uint8_t code;      /* the GsdType of a subrecord */
    ObjectScope scope; /* of a symbol */
    Text formals;      /* of a procedure: a passing mechanism and counted bytes for each argument */
    uint32_t psect_offset; /* of a GSD_SHARED_PSECT, in its shareable image */
    union {
        ObjectTitle title;
        Text text; /* a remark, or the bytes to store */
        ObjectPsect psect;
        ObjectSymbol symbol;
        ObjectEnvironment environment;
        ObjectIdentCheck check;
        ObjectLinkOption option;
        TirCommand command;
        ObjectEnd end;
    };
} ObjectItem;

typedef struct {
    Text file;
    bool skips_commands; /* passes over TIR, debug and traceback records unread */
    const char *mistake; /* a clause about the record: "it ends in the middle of a field" */
    unsigned record_number;
    RecordType record_type;
    size_t record_start, position; /* of the current record's length word, and of the next's */
    Fields record;
    bool is_in_module;
} ObjectReader;

/* Whether the bytes start with a module header. */
bool object_recognize(Text bytes);

/* False at the end of the file, or at a mistake. */
bool object_next(ObjectReader *reader, ObjectItem *item);

/* Passes the next record whole, whatever it holds. False as for object_next. */
bool object_next_record(ObjectReader *reader, Text *record);

typedef struct {
    ObjectTitle title;
    Text bytes; /* from its header to its end record */
} ObjectModule;

/* Passes the next of the modules that a file may hold. False as for object_next. */
bool object_next_module(ObjectReader *reader, ObjectModule *module);
