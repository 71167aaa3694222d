#include "codegen/listing/references.h"

#include <inttypes.h>

#include "codegen/listing/notes.h"
#include "codegen/listing/tables.h"

enum {
    LINE_WIDTH = 132,
    DIGITS_OF_A_LINE = 12,
};

typedef struct {
    const char *title;
    int title_indent;
    const char *name_heading, *headings;
    int name_width; /* 0 for that of the symbol table */
    int place_width;
} Part;

static const Part parts[] = {
    [MENTION_SYMBOL] = {"Symbol Cross Reference", 45, "SYMBOL",
                        " VALUE        DEFINITION      REFERENCES... ", 0, 16},
    [MENTION_MACRO] = {"Macros Cross Reference", 45, "MACRO",
                       "   SIZE          DEFINITION       REFERENCES... ", 0, 17},
    [MENTION_OPCODE] = {"Opcode Cross Reference", 45, "OPCODE", "VALUE     REFERENCES... ", 15, 14},
    [MENTION_DIRECTIVE] = {"Directives Cross Reference", 43, "DIRECTIVE", "  REFERENCES... ", 13,
                           14},
    [MENTION_REGISTER] = {"Register Cross Reference", 44, "REGISTER",
                          "NO. REFERENCES     REFERENCES... ", 10, 16},
};

/* DEC sorts line numbers as text, so 38 comes before 8. */
static int compare_lines(unsigned a, unsigned b)
{
    char left[DIGITS_OF_A_LINE], right[DIGITS_OF_A_LINE];
    if (a == b)
        return 0;
    snprintf(left, sizeof left, "%u", a);
    snprintf(right, sizeof right, "%u", b);
    return strcmp(left, right);
}

/* For each name, the last definition comes first, and then the uses. */
static int compare_mentions(const void *left, const void *right)
{
    const Mention *a = left, *b = right;
    if (a->kind != b->kind)
        return a->kind - b->kind;
    if (a->name != b->name)
        return strcmp(a->name->text.start, b->name->text.start);
    if (a->is_definition != b->is_definition)
        return b->is_definition - a->is_definition;
    if (a->is_definition)
        return a->order < b->order ? 1 : -1;
    if (a->position.file != b->position.file)
        return a->position.file < b->position.file ? -1 : 1;
    int order = compare_lines(a->position.line, b->position.line);
    return order ? order : b->is_accessed - a->is_accessed;
}

static void write_place(Pages *pages, const Mention *mention, int width)
{
    Buffer *out = pages->out;
    size_t end = out->length + (size_t)width;
    buffer_format(out, "%s%-7u(%u)", mention->is_accessed && !mention->is_definition ? "#-" : "  ",
                  mention->position.line, pages_source_page(pages, mention->position));
    if (out->length < end)
        buffer_fill(out, ' ', end - out->length);
}

static void write_value(Buffer *out, const Symbol *symbol)
{
    static const char *const marks[] = {
        [VALUE_ABSOLUTE] = "", [VALUE_RELOCATABLE] = "-R", [VALUE_UNDEFINED] = "-XR"};
    buffer_format(out, "%c%08" PRIX32 "%-3s",
                  symbol_is_defined(symbol) && !symbol->is_label ? '=' : ' ', symbol->value.number,
                  marks[symbol->value.kind]);
}

/* The columns between the name and its uses. */
static void write_facts(Pages *pages, const Mention *first, size_t count)
{
    Buffer *out = pages->out;
    if (first->kind == MENTION_SYMBOL)
        write_value(out, first->name->symbol);
    else if (first->kind == MENTION_MACRO)
        buffer_format(out, "%15s", "");
    else if (first->kind == MENTION_OPCODE)
        buffer_format(out, "%04X    ", first->name->operator->variant);
    else if (first->kind == MENTION_REGISTER)
        buffer_format(out, "%10zu%9s", count, "");

    int place_width = parts[first->kind].place_width;
    if (first->is_definition)
        write_place(pages, first, place_width);
    else if (first->kind <= MENTION_MACRO)
        buffer_fill(out, ' ', (size_t)place_width);
}

static bool is_same_line(const Mention *a, const Mention *b)
{
    return a->position.line == b->position.line && a->position.file == b->position.file;
}

/* Writes the mentions of one name. */
static void write_name(Pages *pages, const Mention *first, size_t count, int width)
{
    Buffer *out = pages_line(pages);
    size_t start = out->length;
    int place_width = parts[first->kind].place_width;
    buffer_format(out, "%-*s", width, first->name->text.start);
    write_facts(pages, first, count);

    size_t indent = out->length - start;
    for (const Mention *mention = first, *written = NULL; mention < first + count; mention++) {
        if (mention->is_definition || (written && is_same_line(written, mention)))
            continue;
        if (out->length - start + (size_t)place_width > LINE_WIDTH) {
            buffer_append_byte(out, '\n');
            start = pages_line(pages)->length;
            buffer_fill(out, ' ', indent);
        }
        write_place(pages, written = mention, place_width);
    }
    buffer_append_byte(out, '\n');
}

/* Each heading is underlined with hyphens, across a single blank but not across two. */
static void write_heading(Pages *pages, const Part *part, int width)
{
    char line[LINE_WIDTH];
    snprintf(line, sizeof line, "%-*s%s", width, part->name_heading, part->headings);
    pages_eject(pages);
    pages_banner(pages, part->title_indent, part->title, 0);
    pages_print(pages, "%s", line);
    for (char *at = line; at[1]; at++)
        if (*at != ' ' || (at[-1] == '-' && at[1] != ' '))
            *at = '-';
    pages_print(pages, "%s", line);
}

void listing_write_references(Pages *pages)
{
    Listing *listing = pages->assembly->listing;
    ARRAY_SORT(&listing->mentions, compare_mentions);
    int symbol_width = listing_name_width(pages->assembly);
    for (size_t i = 0, count; i < listing->mentions.count; i += count) {
        const Mention *first = &listing->mentions.items[i];
        const Part *part = &parts[first->kind];
        int width = part->name_width ? part->name_width : symbol_width;
        for (count = 1; i + count < listing->mentions.count && first[count].name == first->name &&
                        first[count].kind == first->kind;)
            count++;
        if (!i || first[-1].kind != first->kind)
            write_heading(pages, part, width);
        write_name(pages, first, count, width);
    }
}
