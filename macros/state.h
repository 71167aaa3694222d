/* The state of the macro processor, which its files share. processor.c tells how it is used. */
#pragma once

#include "lexer/limits.h"
#include "macros/processor.h"

/* A run of the characters in a buffer. */
typedef struct {
    uint32_t start, length;
} Span;

typedef ARRAY(Span) Spans;

/* Strings in one buffer. */
typedef struct {
    Buffer characters;
    Spans spans;
} Strings;

static inline Text strings_at(const Strings *strings, size_t index)
{
    Span span = strings->spans.items[index];
    return (Text){buffer_text(&strings->characters).start + span.start, span.length};
}

typedef struct {
    Identifier *name;
    bool creates_label;
} Formal;

/* A run of a body's text, followed by a formal or by the end of a line. */
typedef struct {
    uint32_t start;
    uint16_t length;
    uint16_t formal; /* from 1; 0 ends the line */
} Piece;

/* A macro, or the body of a repeat block. */
typedef struct Macro {
    const Identifier *name; /* NULL for a repeat block */
    ARRAY(Formal) formals;
    Strings defaults;
    Buffer body;
    ARRAY(Piece) pieces; /* made at the first expansion */
    const char *file;
    unsigned line; /* the number of the line before the body */
    bool is_system, is_from_library, has_percent_sign;
    unsigned
        users; /* a reference count: one for its name, and one for each frame that expands it */
} Macro;

typedef enum {
    FRAME_SOURCE,
    FRAME_LIBRARY, /* one definition being read from a library */
    FRAME_EXPANSION,
} FrameKind;

/* One line of a continued statement. */
typedef struct {
    uint32_t offset; /* in the statement */
    unsigned line;
    uint32_t serial;
    Text source; /* the whole line, if it outlives the statement */
    const Origin *origin;
} StatementPart;

/* A source of lines. Frames are kept for reuse, with their buffers. */
typedef struct Frame {
    struct Frame *outer, *inner;
    FrameKind kind;
    unsigned depth;
    const char *file;
    unsigned line;
    bool is_system;

    Text unread; /* of a source or a library */

    Macro *macro;
    size_t line_piece, next_piece; /* the first pieces of the current line and of the next */
    Strings actuals;               /* of .IRP and .IRPC, one for each round */
    uint32_t round, rounds;
    unsigned positionals; /* for .NARG */
    size_t conditionals;  /* how many were open at the call */

    Text statement;
    const char *operator; /* in the statement */
    ARRAY(StatementPart) parts;
    Buffer substituted, joined;
    bool has_percent_sign; /* in the body or an actual, so a line may have a string operator */
    Spans insertions;      /* where the line holds actuals; kept only if has_percent_sign */
} Frame;

typedef struct {
    bool holds;     /* the result of its test */
    bool assembles; /* whether the part that is being read is assembled */
    unsigned line;
    Site site; /* only in a source file */
} Conditional;

/* A line of the output of `macro32 expand`. */
typedef struct {
    Span span;
    Identifier *assigned; /* if the line is a system macro's assignment */
    bool is_kept;
} FlatLine;

struct MacroProcessor {
    MacroSetup setup;
    Frame source, *frame;
    unsigned file_number;
    uint32_t serial;
    size_t work_left, memory;
    bool has_ended;

    ARRAY(Conditional) conditionals;
    size_t ignored_conditionals; /* how many .IFs are open inside a part that is not assembled */
    bool is_skipping;

    uint32_t next_created_label;
    Buffer scratch;
    ARRAY(FlatLine) flat_lines;
};

typedef void MacroHandler(MacroProcessor *processor, Cursor operands);
