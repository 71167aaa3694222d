/* The pages of a listing, of 60 lines and 132 columns, with their headings. */
#pragma once

#include "codegen/state/assembly.h"
#include "vax/time.h"

enum {
    PAGE_BODY_LINES = 57
};

typedef ARRAY(unsigned) LineNumbers;

typedef struct {
    const Assembly *assembly;
    Buffer *out;
    char now[VMS_TIME_TEXT_LENGTH + 1], file_time[VMS_TIME_TEXT_LENGTH + 1];
    unsigned file, source_page; /* of the line being listed */
    unsigned number, lines_left;
    LineNumbers *form_feeds; /* for each file, its lines that have one */
    Text section, subtitle;  /* the second line of a heading */
} Pages;

void pages_start(Pages *pages, const Assembly *assembly, Buffer *out);
void pages_free(Pages *pages);

/* The number that follows a line's in brackets: its page in its file, where a form feed starts one.
 */
unsigned pages_source_page(const Pages *pages, SourcePosition position);

void pages_use_file(Pages *pages, unsigned file);
void pages_write_contents_heading(Pages *pages);
/* The next line starts a page. */
void pages_eject(Pages *pages);
/* Makes room for a line, which the caller appends with its line feed. */
Buffer *pages_line(Pages *pages);
void pages_print(Pages *pages, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* A title in a box. `lines` more are to fit on the same page. */
void pages_banner(Pages *pages, int indent, const char *title, unsigned lines);
