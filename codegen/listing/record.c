#include "codegen/listing/record.h"

#include "codegen/listing/notes.h"
#include "codegen/state/psect.h"
#include "macros/sites.h"

static const struct {
    const char *name, *short_name;
    ShowOption option;
} show_options[] = {
    {"BINARY", "MEB", SHOW_BINARY},
    {"CALLS", "MC", SHOW_CALLS},
    {"CONDITIONALS", "CND", SHOW_CONDITIONALS},
    {"DEFINITIONS", "MD", SHOW_DEFINITIONS},
    {"EXPANSIONS", "ME", SHOW_EXPANSIONS},
};

static const unsigned options_needed[] = {
    [LINE_STATEMENT] = 0,
    [LINE_CALL] = SHOW_CALLS,
    [LINE_DEFINITION] = SHOW_DEFINITIONS,
    [LINE_REPEAT_END] = 0,
    [LINE_CONDITIONAL] = SHOW_CONDITIONALS,
};

Listing *listing_create(CrossReference cross_reference)
{
    Listing *listing = memory_allocate(sizeof *listing);
    listing->options = SHOW_CALLS | SHOW_CONDITIONALS | SHOW_DEFINITIONS;
    listing->cross_reference = cross_reference;
    listing->is_crossing = true;
    return listing;
}

void listing_free(Listing *listing)
{
    if (!listing)
        return;
    ARRAY_FREE(&listing->lines);
    ARRAY_FREE(&listing->fields);
    ARRAY_FREE(&listing->mentions);
    buffer_free(&listing->hidden_texts);
    free(listing);
}

size_t listing_memory(const Listing *listing)
{
    if (!listing)
        return 0;
    return listing->text_size + listing->lines.count * 2 * sizeof(ListedLine) +
           listing->fields.count * LISTING_BYTES_FOR_A_FIELD +
           listing->mentions.count * 2 * sizeof(Mention);
}

/* DEC shows the code of a repeat block's first line beside its .ENDR. */
static bool follows_repeat_end(const Listing *listing)
{
    const ListedLine *first = &listing->lines.items[listing->first_line];
    return listing->first_line && first[-1].kind == LINE_REPEAT_END && !first[-1].is_expanded &&
           first[-1].serial + 1 == first->serial;
}

static void keep_statement(Assembly *assembly)
{
    Listing *listing = assembly->listing;
    Text texts = buffer_text(&listing->hidden_texts);
    for (size_t i = listing->first_line; i < listing->lines.count; i++) {
        ListedLine *line = &listing->lines.items[i];
        line->is_shown = !line->is_silent;
        listing->text_size += line->text.length;
        if (line->is_expanded) {
            line->text = arena_copy_text(&assembly->arena, (Text){texts.start, line->text.length});
            texts.start += line->text.length;
        }
    }
}

void listing_settle_statement(Assembly *assembly)
{
    Listing *listing = assembly->listing;
    if (listing->first_line < listing->lines.count) {
        const ListedLine *first = &listing->lines.items[listing->first_line];
        if (first->is_shown || first->ejects_page || first->subtitle.start ||
            assembly->reports.list.count > listing->first_report ||
            (listing->shows_code &&
             (listing->has_label || listing->fields.count > listing->first_field))) {
            keep_statement(assembly);
        } else {
            if (!follows_repeat_end(listing))
                listing->fields.count = listing->first_field;
            listing->lines.count = listing->first_line;
        }
    }
    listing->first_line = listing->lines.count;
    listing->first_field = listing->fields.count;
    listing->first_report = assembly->reports.list.count;
    listing->hidden_texts.length = 0;
}

static bool is_shown(const Listing *listing, const MacroLine *line)
{
    if (line->kind == LINE_WORKING)
        return false;
    unsigned needed = options_needed[line->kind] | (line->is_expanded ? SHOW_EXPANSIONS : 0);
    return listing->level ? listing->level > 0 : !(needed & ~listing->options);
}

void listing_note_line(Assembly *assembly, const MacroLine *line)
{
    Listing *listing = assembly->listing;
    if (!line->is_continuation) {
        listing_settle_statement(assembly);
        listing->serial = line->serial;
        listing->is_accessed = listing->has_label = false;
        listing->shows_code =
            line->is_expanded && !listing->level && listing->options & SHOW_BINARY;
    }
    if (line->is_expanded)
        buffer_append_text(&listing->hidden_texts, line->text);
    SourcePosition position = macro_processor_position(assembly->macros);
    if (line->is_continuation && !line->is_expanded)
        position.line = ARRAY_LAST(&listing->lines)->position.line + 1;
    ARRAY_PUSH(&listing->lines, (ListedLine){
                                    .text = line->text,
                                    .serial = line->serial,
                                    .position = position,
                                    .location = assembly->psect ? assembly->psect->location : 0,
                                    .kind = line->kind,
                                    .is_expanded = line->is_expanded,
                                    .is_continuation = line->is_continuation,
                                    .is_shown = is_shown(listing, line),
                                });
}

/* The first line of the current statement, or `spare` if there is no listing or no line yet. */
static ListedLine *current_line(Assembly *assembly, ListedLine *spare)
{
    Listing *listing = assembly->listing;
    if (!listing || listing->first_line == listing->lines.count)
        return spare;
    return &listing->lines.items[listing->first_line];
}

#define CURRENT_LINE(assembly) current_line(assembly, &(ListedLine){0})

void listing_note_operand(Assembly *assembly, const char *at, bool is_accessed)
{
    Listing *listing = assembly->listing;
    listing->is_accessed = is_accessed;
    if (listing->lines.count - listing->first_line > 1)
        listing->serial = macro_processor_site(assembly->macros, at).origin->serial;
}

void listing_note_field(Assembly *assembly, FieldRole role, size_t size)
{
    Listing *listing = assembly->listing;
    ARRAY_PUSH(&listing->fields, (ListedField){listing->serial, (uint32_t)assembly->code.length,
                                               assembly->psect->location, (uint32_t)size, role});
    listing->text_size += size * sizeof(ListedField) / 2;
}

void listing_note_late_field(Assembly *assembly, unsigned unknown)
{
    if (!assembly->listing)
        return;
    ListedField *field = ARRAY_LAST(&assembly->listing->fields);
    field->is_late = true;
    field->unknown = (uint8_t)unknown;
}

void listing_note_value(Assembly *assembly, uint32_t value)
{
    if (!assembly->listing)
        return;
    ListedLine *line = CURRENT_LINE(assembly);
    line->has_value = true;
    line->value = value;
}

void listing_note_condition(Assembly *assembly, uint32_t value)
{
    if (assembly->listing && CURRENT_LINE(assembly)->kind == LINE_CONDITIONAL)
        listing_note_value(assembly, value);
}

void listing_note_label(Assembly *assembly)
{
    if (assembly->listing && CURRENT_LINE(assembly)->kind != LINE_WORKING)
        assembly->listing->has_label = true;
}

void listing_note_psect(Assembly *assembly)
{
    if (!assembly->listing || !psect_is_relocatable(assembly->psect))
        return;
    ListedLine *line = CURRENT_LINE(assembly);
    line->enters_psect = true;
    line->location = assembly->psect ? assembly->psect->location : 0;
}

void listing_hide_line(Assembly *assembly)
{
    CURRENT_LINE(assembly)->is_silent = true;
}

bool listing_show(Assembly *assembly, Text option, bool is_on)
{
    Listing *listing = assembly->listing;
    for (size_t i = 0; i < COUNT_OF(show_options); i++) {
        if (!text_equal_ignoring_case(option, text_of(show_options[i].name)) &&
            !text_equal_ignoring_case(option, text_of(show_options[i].short_name)))
            continue;
        if (listing && is_on)
            listing->options |= show_options[i].option;
        else if (listing)
            listing->options &= ~show_options[i].option;
        return true;
    }
    return false;
}

/* .SHOW or .NOSHOW without an operand is itself listed only if it leaves the level above zero. */
void listing_change_level(Assembly *assembly, int change)
{
    if (!assembly->listing)
        return;
    assembly->listing->level += change;
    ListedLine *line = CURRENT_LINE(assembly);
    line->is_shown = assembly->listing->level > 0 && line->kind != LINE_WORKING;
}

void listing_set_subtitle(Assembly *assembly, Text subtitle)
{
    if (!assembly->listing)
        return;
    ListedLine *line = CURRENT_LINE(assembly);
    line->subtitle = arena_copy_text(&assembly->arena, subtitle);
    line->is_silent = !line->is_shown;
}

void listing_eject_page(Assembly *assembly)
{
    ListedLine *line = CURRENT_LINE(assembly);
    line->ejects_page = line->is_silent = true;
}
