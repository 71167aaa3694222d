#include "codegen/listing/tables.h"

#include <inttypes.h>
#include <sys/param.h>

#include "base/printable.h"
#include "codegen/state/psect.h"
#include "codegen/state/symbol_list.h"

enum {
    NARROW_NAME = 15,
    LINES_IN_A_ROW = 5, /* of the summary's list of lines that have messages */
};

int listing_name_width(const Assembly *assembly)
{
    IDENTIFIERS_FOR_EACH (name, &assembly->identifiers)
        if (name->symbol && name->text.length > NARROW_NAME)
            return LIMIT_SYMBOL_LENGTH;
    return NARROW_NAME;
}

static bool is_listed(const Symbol *symbol)
{
    return symbol->is_referenced || (symbol_is_defined(symbol) && !symbol->is_suppressed);
}

static void write_symbol(Buffer *out, const Symbol *symbol, int width)
{
    bool is_defined = symbol_is_defined(symbol);
    buffer_format(out, "%-*s%c ", width, symbol->name->text.start,
                  is_defined && !symbol->is_label ? '=' : ' ');
    if (is_defined)
        buffer_format(out, "%08" PRIX32, symbol->value.number);
    else
        buffer_format(out, "********");
    buffer_format(out, "%c%c%c%c%c  ", symbol->is_weak ? 'W' : ' ',
                  symbol->value.kind == VALUE_RELOCATABLE ? 'R' : ' ',
                  symbol->is_global ? 'G' : ' ', is_defined ? ' ' : 'X',
                  symbol->is_debugged ? 'D' : ' ');
    if (symbol->value.kind == VALUE_ABSOLUTE)
        buffer_format(out, "  ");
    else
        buffer_format(out, "%02X", symbol->value.psect);
    buffer_fill(out, ' ', width == NARROW_NAME ? 6 : 8);
}

/* The names run down each column of a page in turn. */
void listing_write_symbols(Pages *pages)
{
    SymbolList symbols = symbols_sorted(pages->assembly, is_listed);
    int width = listing_name_width(pages->assembly);
    size_t on_a_page = PAGE_BODY_LINES * (width == NARROW_NAME ? 3 : 2);
    for (size_t first = 0; first < symbols.count; first += on_a_page) {
        size_t end = MIN(first + on_a_page, symbols.count);
        for (size_t row = first; row < MIN(first + PAGE_BODY_LINES, end); row++) {
            Buffer *out = pages_line(pages);
            for (size_t i = row; i < end; i += PAGE_BODY_LINES)
                write_symbol(out, symbols.items[i], width);
            buffer_append_byte(out, '\n');
        }
    }
    ARRAY_FREE(&symbols);
}

static void write_psect(Buffer *out, const Psect *psect)
{
    buffer_format(out, "%-32.*s%08" PRIX32 "  (%5" PRIu32 ".)  %02X (%3u.) ",
                  TEXT_ARGS(psect->name), psect->size, psect->size, psect->number, psect->number);
    for (const PsectAttribute *attribute = psect_attributes; attribute->on; attribute++) {
        const char *word = psect->flags & attribute->flag ? attribute->on : attribute->off;
        buffer_format(out, attribute->flag == PSECT_RD ? "%5s " : "%6s", word);
    }
    const char *alignment = psect_alignment_name(psect->alignment);
    if (alignment)
        buffer_format(out, " %s  \n", alignment);
    else
        buffer_format(out, " 2^%u   \n", psect->alignment);
}

void listing_write_psects(Pages *pages)
{
    const Assembly *assembly = pages->assembly;
    pages_banner(pages, 48, "Psect synopsis", 3);
    pages_print(pages, "%-32s%-20s%-11s%-15s", "PSECT name", "Allocation", "PSECT No.",
                "Attributes");
    pages_print(pages, "%-32s%-20s%-11s%-15s", "----------", "----------", "---------",
                "----------");
    for (unsigned i = 0; i < assembly->psect_count; i++)
        write_psect(pages_line(pages), assembly->psects[i]);
}

static void write_libraries(Pages *pages)
{
    const MacroLibraries *libraries = &pages->assembly->libraries;
    pages_banner(pages, 44, "Macro library statistics", 3);
    pages_print(pages, "%-45s%-20s", "Macro library name", "Macros defined");
    pages_print(pages, "%-45s%-20s", "------------------", "--------------");
    ARRAY_FOR_EACH (library, &libraries->list) {
        Buffer name = {0};
        printable_append(&name, text_of(library->name));
        pages_print(pages, "%-45s%12u", buffer_string(&name), library->used);
        buffer_free(&name);
    }
    pages_print(pages, "%-45s%12u", "SYS$LIBRARY:STARLET.MLB", libraries->system_used);
    pages_print(pages, "%s", "");
}

static SourcePosition position_of(const Assembly *assembly, const Origin *origin)
{
    unsigned file = 0;
    while (file + 1 < assembly->file_count && assembly->files[file].name != origin->file)
        file++;
    return (SourcePosition){file, origin->line};
}

static void write_reported_lines(Pages *pages)
{
    const Origin *previous = NULL;
    unsigned count = 0;
    ARRAY_FOR_EACH (report, &pages->assembly->reports.list) {
        const Origin *origin = site_source_line(report->site);
        if (!origin || origin == previous || report->severity < SEVERITY_WARNING)
            continue;
        if (count && count % LINES_IN_A_ROW == 0)
            buffer_append_byte(pages->out, '\n');
        if (count++ % LINES_IN_A_ROW == 0)
            pages_line(pages);
        buffer_format(pages->out, "%5u (%u)     ", origin->line,
                      pages_source_page(pages, position_of(pages->assembly, origin)));
        previous = origin;
    }
    if (count)
        buffer_append_byte(pages->out, '\n');
}

void listing_write_summary(Pages *pages)
{
    unsigned errors = 0, warnings = 0;
    ARRAY_FOR_EACH (report, &pages->assembly->reports.list) {
        errors += report->severity == SEVERITY_ERROR;
        warnings += report->severity == SEVERITY_WARNING;
    }
    write_libraries(pages);
    if (!errors && !warnings) {
        pages_print(pages, "There were no errors, warnings or information messages.");
        return;
    }
    pages_print(pages,
                "There were %u error%s, %u warning%s and 0 information messages, on lines:", errors,
                errors == 1 ? "" : "s", warnings, warnings == 1 ? "" : "s");
    write_reported_lines(pages);
}
