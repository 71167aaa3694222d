#include "base/diagnostics.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/printable.h"

#define BOLD "\033[1m"
#define GREEN "\033[1;32m"
#define PLAIN "\033[0m"

/* A longer line is shown as a window around the caret. */
enum {
    WIDEST_EXCERPT = 160
};

static const struct {
    const char *name, *colour;
} severities[] = {
    [SEVERITY_NOTE] = {"note", "\033[1;36m"},
    [SEVERITY_INFO] = {"info", "\033[1;36m"},
    [SEVERITY_WARNING] = {"warning", "\033[1;35m"},
    [SEVERITY_ERROR] = {"error", "\033[1;31m"},
};

Diagnostics diagnostics_to(FILE *stream)
{
    const char *no_colour = getenv("NO_COLOR"), *terminal = getenv("TERM");
    bool refused = (no_colour && *no_colour) || (terminal && strcmp(terminal, "dumb") == 0);
    return (Diagnostics){.stream = stream, .colour = !refused && isatty(fileno(stream))};
}

static void paint(const Diagnostics *diagnostics, Buffer *out, const char *colour)
{
    if (diagnostics->colour)
        buffer_append_text(out, text_of(colour));
}

static void append_excerpt(const Diagnostics *diagnostics, Buffer *out, Place place)
{
    size_t caret = place.column ? place.column - 1 : 0;
    size_t skipped = caret >= WIDEST_EXCERPT ? caret - WIDEST_EXCERPT / 2 : 0;
    Text shown = text_slice(place.source, skipped, WIDEST_EXCERPT);
    printable_append(out, shown);
    buffer_append_byte(out, '\n');
    if (!place.column)
        return;
    for (size_t i = 0; i < caret - skipped && i < shown.length; i++)
        buffer_append_byte(out, shown.start[i] == '\t' ? '\t' : ' ');
    paint(diagnostics, out, GREEN);
    buffer_append_byte(out, '^');
    paint(diagnostics, out, PLAIN);
    buffer_append_byte(out, '\n');
}

void diagnostics_report_list(Diagnostics *diagnostics, Severity severity, Place place,
                             const char *ident, const char *format, va_list arguments)
{
    diagnostics->errors += severity == SEVERITY_ERROR;
    diagnostics->warnings += severity == SEVERITY_WARNING;
    if (!diagnostics->stream)
        return;

    Buffer out = {0}, message = {0};
    paint(diagnostics, &out, BOLD);
    printable_append(&out, text_of(place.file ? place.file : "macro32"));
    buffer_append_byte(&out, ':');
    if (place.line)
        buffer_format(&out, "%u:", place.line);
    if (place.line && place.column)
        buffer_format(&out, "%u:", place.column);
    paint(diagnostics, &out, severities[severity].colour);
    buffer_format(&out, " %s: ", severities[severity].name);
    paint(diagnostics, &out, PLAIN);
    buffer_format_list(&message, format, arguments);
    printable_append(&out, buffer_text(&message));
    if (ident)
        buffer_format(&out, " [%s]", ident);
    buffer_append_byte(&out, '\n');
    if (place.source.length)
        append_excerpt(diagnostics, &out, place);

    fwrite(out.data, 1, out.length, diagnostics->stream);
    buffer_free(&message);
    buffer_free(&out);
}

void diagnostics_report(Diagnostics *diagnostics, Severity severity, Place place, const char *ident,
                        const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnostics_report_list(diagnostics, severity, place, ident, format, arguments);
    va_end(arguments);
}

bool diagnostics_fail(Diagnostics *diagnostics, const char *file, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnostics_report_list(diagnostics, SEVERITY_ERROR, (Place){.file = file}, NULL, format,
                            arguments);
    va_end(arguments);
    return false;
}
