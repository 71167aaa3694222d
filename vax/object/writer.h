/* Writes one module in DEC's object language, framed as on a VMS disk.
 *
 *     ObjectWriter writer = object_begin(&out, &header);
 *     object_put_psect(&writer, &psect);           before anything that names it
 *     object_put_location(&writer, 1, 0);
 *     object_put_bytes(&writer, code);
 *     object_push_symbol(&writer, name);
 *     object_put_command(&writer, TIR_STO_PICR);
 *     object_end(&writer, &end);
 *
 * The writer starts a new record whenever the kind changes or one is full. Names have at most
 * OBJECT_LONGEST_NAME characters. */
#pragma once

#include "base/buffer.h"
#include "vax/object/language.h"
#include "vax/time.h"

enum {
    OBJECT_LONGEST_OPTION = 500
};

typedef struct {
    Text name, ident;
    Text language; /* the assembler's name and version */
    Text title;    /* may be empty */
    VmsTime date;  /* SOURCE_DATE_EPOCH overrides it */
} ObjectHeader;

typedef struct {
    Buffer *out;
    size_t record_start;     /* of the open record's length word */
    int open_type;           /* a RecordType, or -1 */
    RecordType command_type; /* where commands go: RECORD_TIR, except within debug_write */
} ObjectWriter;

ObjectWriter object_begin(Buffer *out, const ObjectHeader *header);
void object_end(ObjectWriter *writer, const ObjectEnd *end);

void object_put_psect(ObjectWriter *writer, const ObjectPsect *psect);
void object_put_symbol(ObjectWriter *writer, const ObjectSymbol *symbol);

/* For the global symbol table of a shareable image. */
void object_put_shared_psect(ObjectWriter *writer, const ObjectPsect *psect, uint32_t offset);

/* The file and the modules together have at most OBJECT_LONGEST_OPTION bytes. */
void object_put_link_option(ObjectWriter *writer, const ObjectLinkOption *option);

/* Sets the location counter. */
void object_put_location(ObjectWriter *writer, unsigned psect, uint32_t offset);

/* Stores any number of bytes at the location counter. */
void object_put_bytes(ObjectWriter *writer, Text bytes);

/* A command without operands: an operator, or a store of the top of the stack. */
void object_put_command(ObjectWriter *writer, TirCode code);

/* In a shareable image, the symbol is to stand for the location counter. */
void object_redefine_symbol(ObjectWriter *writer, Text name);

/* These choose the shortest command. */
void object_push_number(ObjectWriter *writer, uint32_t number);
void object_push_address(ObjectWriter *writer, unsigned psect, uint32_t offset);
void object_push_symbol(ObjectWriter *writer, Text name);
void object_push_entry_mask(ObjectWriter *writer, Text name);
