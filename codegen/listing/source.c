#include "codegen/listing/source.h"

#include <inttypes.h>

#include "base/printable.h"
#include "codegen/listing/columns.h"

enum {
    SOURCE_COLUMN = 48,
    TAB_WIDTH = 8,
};

typedef struct {
    Pages *pages;
    CodeColumns columns;
    const Report *report, *reports_end;
    uint32_t location; /* after the code of the statement so far */
} Writer;

static void write_contents(Pages *pages)
{
    bool has_heading = false;
    ARRAY_FOR_EACH (line, &pages->assembly->listing->lines) {
        if (!line->subtitle.start)
            continue;
        if (!has_heading)
            pages_write_contents_heading(pages);
        has_heading = true;
        buffer_format(pages->out, "    (%u) %8u        %.*s\n",
                      pages_source_page(pages, line->position), line->position.line,
                      TEXT_ARGS(line->subtitle));
    }
    pages_eject(pages);
}

static Buffer *write_code(Pages *pages, const CodeRow *row)
{
    Buffer *out = pages_line(pages);
    buffer_format(out, "%.*s %04" PRIX32, CODE_COLUMNS, row->text, row->location & UINT16_MAX);
    return out;
}

static void write_overflow(Pages *pages, const CodeRow *row)
{
    buffer_format(write_code(pages, row), "       \n");
}

static void write_text(Buffer *out, const ListedLine *line)
{
    if (line->is_expanded)
        buffer_format(out, "       ");
    else
        buffer_format(out, "%6u ", line->position.line);
    for (size_t i = 0; i < line->text.length; i++)
        if (line->text.start[i] != '\f' && line->text.start[i] != '\0')
            buffer_append_byte(out, (uint8_t)line->text.start[i]);
    buffer_append_byte(out, '\n');
}

static CodeRow number_row(const uint32_t *number, unsigned size, uint32_t location)
{
    char text[CODE_COLUMNS + 1];
    CodeRow row = {.location = location};
    snprintf(text, sizeof text, "%*.*" PRIX32 " ", CODE_COLUMNS - 1, number ? 2 * size : 0,
             number ? *number : 0);
    memcpy(row.text, text, CODE_COLUMNS);
    return row;
}

/* DEC gives the count of an .ASCIC, once it is known, a line of its own. */
static void write_late_count(Writer *writer, const ListedField *first)
{
    if (first == writer->columns.field || first->size != 1 || first->unknown != 1)
        return;
    uint32_t count = (uint8_t)writer->pages->assembly->code.data[first->position];
    CodeRow row = number_row(&count, 1, first->location);
    write_overflow(writer->pages, &row);
}

static void write_line(Writer *writer, const ListedLine *line, uint32_t limit)
{
    const ListedField *first = writer->columns.field;
    if (!line->is_continuation)
        writer->location = line->location;
    CodeRow row;
    if (!columns_next_row(&writer->columns, limit, &row))
        row = number_row(line->has_value ? &line->value : NULL, 4, writer->location);
    if (line->enters_psect)
        buffer_format(pages_line(writer->pages), "%41.8" PRIX32, line->location);
    else
        write_code(writer->pages, &row);
    write_text(writer->pages->out, line);

    while (columns_next_row(&writer->columns, limit, &row))
        write_overflow(writer->pages, &row);
    write_late_count(writer, first);
    if (writer->columns.field != first)
        writer->location = writer->columns.field[-1].location + writer->columns.field[-1].size;
}

static size_t printed_column(Site site)
{
    size_t column = SOURCE_COLUMN;
    Text before = text_slice(site.origin->source, 0, site.column - 1);
    for (size_t i = 0; i < before.length; i++)
        column += before.start[i] == '\t' ? TAB_WIDTH - column % TAB_WIDTH : 1;
    return column;
}

static void write_report(Pages *pages, const Report *report, const ListedLine *line)
{
    Buffer *out = pages_line(pages);
    size_t start = out->length;
    bool is_error = report->severity == SEVERITY_ERROR;
    const char *ident = report->ident ? report->ident : "BADOPTION";
    if (report->severity >= SEVERITY_WARNING)
        buffer_format(out, "%%MACRO-%c-%s, ", is_error ? 'E' : 'W', ident);
    if (strcmp(ident, is_error ? "GENERR" : "GENWRN") == 0)
        buffer_format(out, "Generated %s: ", is_error ? "ERROR" : "WARNING");
    printable_append(out, text_of(report->text));

    if (line && line->is_shown && line->serial == report->serial && report->site.column &&
        report->severity >= SEVERITY_WARNING) {
        size_t column = printed_column(report->site), length = out->length - start;
        if (column <= length) {
            buffer_append_byte(out, '\n');
            pages_line(pages);
            length = 0;
        }
        buffer_fill(out, ' ', column - length);
        buffer_append_byte(out, '!');
    }
    buffer_append_byte(out, '\n');
}

static void write_reports(Writer *writer, const ListedLine *line, uint32_t limit)
{
    for (; writer->report < writer->reports_end && writer->report->serial < limit; writer->report++)
        write_report(writer->pages, writer->report, line);
}

static void turn_page_for(Pages *pages, const ListedLine *line)
{
    if (line->position.file != pages->file) {
        pages_use_file(pages, line->position.file);
        pages_eject(pages);
    }
    pages->source_page = pages_source_page(pages, line->position);
    if (line->subtitle.start)
        pages->subtitle = line->subtitle;
    if (line->ejects_page || memchr(line->text.start, '\f', line->text.length))
        pages_eject(pages);
}

void listing_write_source(Pages *pages)
{
    const Assembly *assembly = pages->assembly;
    const Listing *listing = assembly->listing;
    Writer writer = {pages,
                     {assembly, listing->fields.items, listing->fields.items},
                     assembly->reports.list.items,
                     assembly->reports.list.items};
    if (listing->fields.count)
        writer.columns.end += listing->fields.count;
    if (assembly->reports.list.count)
        writer.reports_end += assembly->reports.list.count;

    write_contents(pages);
    ARRAY_FOR_EACH (line, &listing->lines) {
        uint32_t limit = line == ARRAY_LAST(&listing->lines) ? UINT32_MAX : line[1].serial;
        turn_page_for(pages, line);
        if (line->is_shown && !text_equal(line->text, TEXT("\f")))
            write_line(&writer, line, limit);
        write_reports(&writer, line, limit);
    }
    write_reports(&writer, NULL, UINT32_MAX);
}
