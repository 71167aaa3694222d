#include "macros/body.h"

#include <sys/param.h>

#include "lexer/source.h"
#include "macros/announce.h"
#include "macros/directives.h"
#include "macros/functions.h"
#include "macros/input.h"
#include "macros/sites.h"

Macro *body_new(const MacroProcessor *processor, const Identifier *name)
{
    const Frame *frame = processor->frame;
    Macro *macro = memory_allocate(sizeof *macro);
    *macro = (Macro){.name = name,
                     .file = frame->file,
                     .line = frame->line,
                     .is_system = frame->is_system,
                     .users = 1};
    return macro;
}

static size_t size_of(const Macro *macro)
{
    return sizeof *macro + macro->body.capacity + macro->defaults.characters.capacity +
           macro->formals.capacity * (sizeof(Formal) + sizeof(Span)) +
           macro->pieces.capacity * sizeof(Piece);
}

void body_release(MacroProcessor *processor, Macro *macro)
{
    if (!macro || --macro->users)
        return;
    processor->memory -= size_of(macro);
    ARRAY_FREE(&macro->formals);
    buffer_free(&macro->defaults.characters);
    ARRAY_FREE(&macro->defaults.spans);
    buffer_free(&macro->body);
    ARRAY_FREE(&macro->pieces);
    free(macro);
}

static void check_closing_name(MacroProcessor *processor, const Macro *macro, Text directive)
{
    Cursor rest = {directive.start + directive.length,
                   cursor_over(processor->frame->statement).end};
    Text name = cursor_word(&rest);
    if (macro->name && name.length &&
        identifiers_find(processor->setup.identifiers, name) != macro->name)
        processor_error(processor, name.start, "ENDWRNGMAC", "this ends the macro %s, not %.*s",
                        macro->name->text.start, TEXT_ARGS(name));
}

/* As in DEC's assembler, .ENDM and .ENDR each close either kind of body. What stands before the
 * closing directive, such as a label, is the body's last line. */
static bool read_body(MacroProcessor *processor, Macro *macro)
{
    for (size_t depth = 1; input_next_line(processor);) {
        Text line = processor->frame->statement, spelling;
        const MacroDirective *directive = directive_of_line(processor, line, &spelling);
        DirectiveRole role = directive ? directive->role : ROLE_OTHER;
        depth += (role == ROLE_OPENS_BODY) - (role == ROLE_CLOSES_BODY);
        announce_line(processor, depth || macro->name ? LINE_DEFINITION : LINE_REPEAT_END);
        buffer_append(&macro->body, line.start,
                      depth ? line.length : (size_t)(spelling.start - line.start));
        buffer_append_byte(&macro->body, '\n');
        if (!depth) {
            announce_operator(processor, identifiers_find(processor->setup.identifiers, spelling),
                              false);
            check_closing_name(processor, macro, spelling);
            return true;
        }
    }
    return false;
}

bool body_collect(MacroProcessor *processor, Macro *macro)
{
    /* A body that starts in an expansion leaves no line to point at, once the input has ended. */
    Frame *frame = processor->frame;
    Site start = {0};
    if (frame->kind != FRAME_EXPANSION)
        start = macro_processor_site(processor, NULL);

    bool is_closed = read_body(processor, macro);
    processor->memory += size_of(macro);
    if (!is_closed)
        reports_add(processor->setup.reports, SEVERITY_ERROR,
                    start.origin ? start : macro_processor_site(processor, NULL), "UNTERMMAC",
                    "the %s that starts on line %u of %s has no %s",
                    macro->name ? "macro" : "repeat block", macro->line, macro->file,
                    macro->name ? ".ENDM" : ".ENDR");
    return is_closed;
}

static void add_piece(Macro *macro, const char *start, const char *end, uint16_t formal)
{
    ARRAY_PUSH(&macro->pieces,
               (Piece){(uint32_t)(start - macro->body.data), (uint16_t)(end - start), formal});
}

/* The LENGTH of %LENGTH(X) is no formal, even if the macro has one of that name. */
static bool names_operator(Text line, Text word)
{
    return word.start > line.start && word.start[-1] == '%' &&
           functions_has_name_at((Cursor){word.start, cursor_over(line).end});
}

/* A formal matches a whole word anywhere, and takes one apostrophe on each side with it. `lengths`
 * has a bit for the length of each formal, which rules out most words without a look-up. */
static void prepare_line(const Identifiers *identifiers, Macro *macro, Text line, uint64_t lengths)
{
    Cursor cursor = cursor_over(line);
    const char *start = cursor.at;
    while (lengths && cursor.at < cursor.end) {
        Text word = cursor_span(&cursor, CHARACTER_SYMBOL);
        cursor.at += !word.length;
        if (!(lengths >> MIN(word.length, LIMIT_SYMBOL_LENGTH) & 1))
            continue;
        const Identifier *name = identifiers_find(identifiers, word);
        if (!name || !name->formal || names_operator(line, word))
            continue;
        add_piece(macro, start, word.start - (word.start > start && word.start[-1] == '\''),
                  name->formal);
        start = cursor.at += cursor.at < cursor.end && *cursor.at == '\'';
    }
    add_piece(macro, start, cursor.end, 0);
}

void body_prepare(MacroProcessor *processor, Macro *macro)
{
    uint64_t lengths = 0;
    for (size_t i = macro->formals.count; i > 0; i--) {
        Identifier *name = macro->formals.items[i - 1].name;
        name->formal = (uint16_t)i;
        lengths |= UINT64_C(1) << name->text.length;
    }
    macro->has_percent_sign = memchr(macro->body.data, '%', macro->body.length);
    for (Text lines = buffer_text(&macro->body); lines.length;)
        prepare_line(processor->setup.identifiers, macro, source_take_line(&lines), lengths);
    ARRAY_FOR_EACH (formal, &macro->formals)
        formal->name->formal = 0;
    processor->memory += macro->pieces.capacity * sizeof(Piece);
}
