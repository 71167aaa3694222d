#include "codegen/listing/pages.h"

#include <sys/stat.h>

#include "base/printable.h"
#include "lexer/source.h"

enum {
    TIME_LENGTH = 20, /* without the hundredths */
    FILE_NAME_WIDTH = 33,
};

void pages_use_file(Pages *pages, unsigned file)
{
    struct stat status;
    bool exists = stat(pages->assembly->files[file].name, &status) == 0;
    vms_time_format(
        vms_time_reproducible(exists ? vms_time_from_host(status.st_mtim) : vms_time_now()),
        pages->file_time);
    pages->file = file;
    pages->source_page = 1;
}

static LineNumbers find_form_feeds(Text lines)
{
    LineNumbers found = {0};
    if (!memchr(lines.start, '\f', lines.length))
        return found;
    for (unsigned number = 1; lines.length; number++) {
        Text line = source_take_line(&lines);
        if (memchr(line.start, '\f', line.length))
            ARRAY_PUSH(&found, number);
    }
    return found;
}

unsigned pages_source_page(const Pages *pages, SourcePosition position)
{
    const LineNumbers *form_feeds = &pages->form_feeds[position.file];
    size_t low = 0, high = form_feeds->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (form_feeds->items[middle] <= position.line)
            low = middle + 1;
        else
            high = middle;
    }
    return (unsigned)low + 1;
}

void pages_free(Pages *pages)
{
    for (size_t i = 0; i < pages->assembly->file_count; i++)
        ARRAY_FREE(&pages->form_feeds[i]);
    free(pages->form_feeds);
}

void pages_start(Pages *pages, const Assembly *assembly, Buffer *out)
{
    *pages = (Pages){assembly, out, .number = 1};
    vms_time_format(vms_time_reproducible(vms_time_now()), pages->now);
    pages->form_feeds = memory_allocate(assembly->file_count * sizeof *pages->form_feeds);
    for (size_t i = 0; i < assembly->file_count; i++)
        pages->form_feeds[i] = find_form_feeds(assembly->files[i].lines);
    pages_use_file(pages, 0);
}

static void write_title_line(Pages *pages, unsigned number)
{
    const Assembly *assembly = pages->assembly;
    buffer_format(pages->out, "\f%-32.*s%-40.*s %.*s  %-28sPage%4u\n",
                  TEXT_ARGS(assembly->module_name), TEXT_ARGS(assembly->title), TIME_LENGTH,
                  pages->now, ASSEMBLER_NAME, number);
    pages->lines_left = PAGE_BODY_LINES;
}

void pages_write_contents_heading(Pages *pages)
{
    write_title_line(pages, 0);
    buffer_format(pages->out, "Table of contents\n\n");
}

/* A path that is too long for its column loses its start. */
static void write_heading(Pages *pages)
{
    Text file = text_of(pages->assembly->files[pages->file].name);
    if (file.length > FILE_NAME_WIDTH)
        file = text_slice(file, file.length - FILE_NAME_WIDTH, FILE_NAME_WIDTH);
    write_title_line(pages, pages->number++);
    buffer_format(pages->out, "%-32.*s%-40.*s %.*s  ", TEXT_ARGS(pages->section),
                  TEXT_ARGS(text_slice(pages->subtitle, 0, 40)), TIME_LENGTH, pages->file_time);
    size_t start = pages->out->length;
    printable_append(pages->out, file);
    buffer_fill(pages->out, ' ', FILE_NAME_WIDTH - (pages->out->length - start));
    buffer_format(pages->out, "%s(%u)\n\n", pages->source_page < 10 ? " " : "", pages->source_page);
}

void pages_eject(Pages *pages)
{
    pages->lines_left = 0;
}

Buffer *pages_line(Pages *pages)
{
    if (!pages->lines_left)
        write_heading(pages);
    pages->lines_left--;
    return pages->out;
}

void pages_print(Pages *pages, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_format_list(pages_line(pages), format, arguments);
    va_end(arguments);
    buffer_append_byte(pages->out, '\n');
}

void pages_banner(Pages *pages, int indent, const char *title, unsigned lines)
{
    static const char rule[] = "----------------------------------------";
    const unsigned banner_lines = 5;
    int width = (int)strlen(title) + 2;
    if (pages->lines_left < banner_lines + lines)
        pages_eject(pages);
    pages_print(pages, "%s", "");
    pages_print(pages, "%*s+%.*s+", indent, "", width, rule);
    pages_print(pages, "%*s! %s !", indent, "", title);
    pages_print(pages, "%*s+%.*s+", indent, "", width, rule);
    pages_print(pages, "%s", "");
}
