#include "codegen/listing/pages.h"

#include <sys/stat.h>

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
}

void pages_start(Pages *pages, const Assembly *assembly, Buffer *out)
{
    *pages = (Pages){assembly, out, .number = 1};
    vms_time_format(vms_time_reproducible(vms_time_now()), pages->now);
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

/* The end of a long path says the most. */
static void write_heading(Pages *pages)
{
    Text file = text_of(pages->assembly->files[pages->file].name);
    if (file.length > FILE_NAME_WIDTH)
        file = text_slice(file, file.length - FILE_NAME_WIDTH, FILE_NAME_WIDTH);
    write_title_line(pages, pages->number++);
    buffer_format(pages->out, "%-32.*s%-40.*s %.*s  %-*.*s (%u)\n\n", TEXT_ARGS(pages->section),
                  TEXT_ARGS(text_slice(pages->subtitle, 0, 40)), TIME_LENGTH, pages->file_time,
                  FILE_NAME_WIDTH, TEXT_ARGS(file), pages->file + 1);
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
