/* The macro processor. It reads the source, carries out macros, repeat blocks and conditionals, and
 * hands what is left to its client a statement at a time. It asks the client for values, since a
 * condition may depend on any code before it. */
#pragma once

#include "lexer/identifiers.h"
#include "lexer/reports.h"
#include "lexer/statement.h"
#include "macros/library.h"

enum {
    FIRST_CREATED_LABEL = 30000
};

typedef struct MacroProcessor MacroProcessor;

typedef struct {
    const char *name;
    Text lines; /* from source_decode */
} MacroFile;

/* The kind of a line, which decides the .SHOW option that lists it. */
typedef enum {
    LINE_STATEMENT,
    LINE_CALL,
    LINE_DEFINITION,
    LINE_REPEAT_END,
    LINE_CONDITIONAL, /* a conditional directive, or a line that one leaves out */
    LINE_WORKING,     /* a system macro's bookkeeping, which is not listed */
} LineKind;

typedef struct {
    Text text;
    LineKind kind;
    uint32_t serial;
    bool is_expanded, is_continuation;
} MacroLine;

/* A line of the source files, as opposed to one of an expansion. */
typedef struct {
    unsigned file, line;
} SourcePosition;

/* Text and cursors point into the current statement, and last only for the call. */
typedef struct {
    void *context;
    /* All the labels of a statement, to be read with statement_next_head. */
    void (*labels)(void *context, Cursor labels);
    void (*assignment)(void *context, Head symbol, Cursor value);
    /* An instruction, a directive of the client's, or an unknown word. */
    void (*operation)(void *context, const Identifier *name, Text spelling, Cursor operands);

    /* Passes an expression that must have a value now. False, after a report, if it has none. */
    bool (*evaluate)(void *context, Cursor *cursor, int32_t *value);
    /* Whether the rest of the line is an expression that has a value now. Nothing is reported. */
    bool (*has_value)(void *context, Cursor cursor);
    /* False if the symbol is not yet defined. */
    bool (*symbol_value)(void *context, Text symbol, int32_t *value);
    void (*set_symbol)(void *context, Text symbol, int32_t value);

    /* Called every few lines, to stop an assembly that has grown too large. */
    void (*check_memory)(void *context);

    /* These may be NULL. A line is announced before it is carried out. */
    void (*line)(void *context, const MacroLine *line);
    void (*line_value)(void *context, int32_t value);
    void (*operator_mentioned)(void *context, const Identifier *name, bool is_definition);
} MacroClient;

typedef struct {
    const MacroFile *files; /* at least one */
    size_t file_count;
    Identifiers *identifiers;
    Reports *reports;
    MacroLibraries *libraries;
    Buffer *flattened; /* if not NULL, gets a source that has no macros and gives the same code */
    size_t most_work;
    MacroClient client;
} MacroSetup;

MacroProcessor *macro_processor_create(const MacroSetup *setup);
void macro_processor_free(MacroProcessor *processor);

/* Reads to the end of the files, to macro_processor_end, or until a limit is passed. */
void macro_processor_run(MacroProcessor *processor);
void macro_processor_end(MacroProcessor *processor);

SourcePosition macro_processor_position(const MacroProcessor *processor);
bool macro_processor_is_in_system_macro(const MacroProcessor *processor);

/* Counts work towards the limit on expansion that lexer/limits.h describes. False, after a report,
 * if the limit is passed. */
bool macro_processor_spend(MacroProcessor *processor, size_t work);

/* The bytes that macro definitions hold. */
size_t macro_processor_memory(const MacroProcessor *processor);
