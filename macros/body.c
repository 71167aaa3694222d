#include "macros/body.h"

#include "macros/announce.h"
#include "macros/definitions.h"
#include "macros/directives.h"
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
                     .is_from_library = frame->kind == FRAME_LIBRARY ||
                                        (frame->macro && frame->macro->is_from_library),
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

/* Whether enough .ENDM and .ENDR directives lie ahead to close the `depth` bodies that are open. */
static bool has_own_ends(MacroProcessor *processor, size_t depth)
{
    Lookahead ahead = input_look_ahead(processor);
    size_t open = depth;
    for (Text line, spelling; open && input_peek_line(processor, &ahead, &line);) {
        const MacroDirective *directive = directive_of_line(processor, line, &spelling);
        if (!directive)
            continue;
        if (directive->run == definition_macro && open == depth)
            return false;
        open += (directive->role == ROLE_OPENS_BODY) - (directive->role == ROLE_CLOSES_BODY);
    }
    return !open;
}

/* To DEC's assembler, .END closes a body as .ENDM does. It is kept as a statement of the body here
 * if an .ENDM follows, and is the source's own if that shows that an .ENDM was forgotten. */
static bool is_closed_by_end(MacroProcessor *processor, const Macro *macro, Text end, size_t depth,
                             bool *has_ends)
{
    Cursor rest = {end.start + end.length, cursor_over(processor->frame->statement).end};
    Text name = cursor_word(&rest), line;
    Lookahead ahead = input_look_ahead(processor);
    if (name.length && depth == 1 &&
        (!macro->name || identifiers_find(processor->setup.identifiers, name) != macro->name))
        return false;
    if (!name.length && processor->frame->kind == FRAME_SOURCE &&
        !input_peek_line(processor, &ahead, &line))
        return false;
    *has_ends = *has_ends || has_own_ends(processor, depth);
    return !*has_ends;
}

/* As in DEC's assembler, .ENDM and .ENDR each close either kind of body. What stands before the
 * closing directive, such as a label, is the body's last line. */
static bool read_body(MacroProcessor *processor, Macro *macro)
{
    bool has_ends = false;
    for (size_t depth = 1; input_next_line(processor);) {
        Text line = processor->frame->statement, spelling;
        const MacroDirective *directive = directive_of_line(processor, line, &spelling);
        DirectiveRole role = directive ? directive->role : ROLE_OTHER;
        if (spelling.length == strlen(".END") && text_equal_ignoring_case(spelling, TEXT(".END")) &&
            is_closed_by_end(processor, macro, spelling, depth, &has_ends))
            role = ROLE_CLOSES_BODY;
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
    /* The start is noted for the error about a missing end. In an expansion that would copy the
     * line each time, so there the error points at the end of the input instead. */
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
