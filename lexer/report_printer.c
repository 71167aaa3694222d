#include "lexer/report_printer.h"

#include "base/buffer.h"
#include "lexer/cursor.h"

enum {
    CALLS_AT_EACH_END = 4, /* the middle of a longer chain is left out */
    MOST_LINES_NAMED = 10, /* of those where a mistake comes up again */
    LONGEST_CULPRIT = 80,
};

typedef struct {
    const Report *report;
    Site blamed;
    const char *system_macro; /* that was called at `blamed`, if the mistake showed inside one */
    Text culprit;             /* the operator or the operand under the caret */
    bool is_repetition;
} Message;

static Place place_of(Site site)
{
    if (!site.origin)
        return (Place){0};
    return (Place){site.origin->file, site.origin->line, site.column, site.origin->source};
}

static void print_calls(Diagnostics *diagnostics, const Origin *innermost)
{
    unsigned count = 0, number = 0;
    for (const Origin *origin = innermost; origin && origin->macro; origin = origin->call.origin)
        count++;
    for (const Origin *origin = innermost; number < count; origin = origin->call.origin, number++) {
        if (number < CALLS_AT_EACH_END || count - number <= CALLS_AT_EACH_END)
            diagnostics_report(diagnostics, SEVERITY_NOTE, place_of(origin->call), NULL,
                               "in the expansion of %s, called here", origin->macro);
        else if (number == CALLS_AT_EACH_END)
            diagnostics_report(diagnostics, SEVERITY_NOTE, (Place){.file = origin->file}, NULL,
                               "%u more calls are not shown", count - 2 * CALLS_AT_EACH_END);
    }
}

/* Adds a note if the caret is at a character that is not ASCII. Text from a web page or a word
 * processor often has such characters, which look like a blank, a quote or a hyphen. */
static void explain_character(Diagnostics *diagnostics, Place place)
{
    Text found = text_slice(place.source, place.column - 1, 1);
    if (!place.column || !found.length || (uint8_t)*found.start <= INT8_MAX)
        return;
    place.source = (Text){0};
    diagnostics_report(
        diagnostics, SEVERITY_NOTE, place, NULL,
        "this is not ASCII; is it a no-break space, or a typographic quote or dash?");
}

static Text culprit_at(Site site)
{
    if (!site.origin || !site.column)
        return (Text){0};
    Cursor cursor = cursor_over(text_slice(site.origin->source, site.column - 1, LONGEST_CULPRIT));
    return cursor_field(&cursor);
}

/* A message from inside a system macro is shown at the user's line that called the macro. */
static Message message_of(const Report *report)
{
    Message message = {report, report->site, .culprit = culprit_at(report->site)};
    while (message.blamed.origin && message.blamed.origin->is_system) {
        message.system_macro = message.blamed.origin->macro;
        message.blamed = message.blamed.origin->call;
    }
    return message;
}

static void print_message(Diagnostics *diagnostics, const Message *message)
{
    const Report *report = message->report;
    diagnostics_report(diagnostics, report->severity, place_of(message->blamed), report->ident,
                       "%s", report->text);
    if (report->severity < SEVERITY_WARNING)
        return;
    explain_character(diagnostics, place_of(message->blamed));
    if (message->system_macro)
        diagnostics_report(diagnostics, SEVERITY_NOTE, place_of(report->site), NULL,
                           "in the expansion of the system macro %s", message->system_macro);
    print_calls(diagnostics, message->blamed.origin);
}

/* Whether the message comes from .PRINT, .WARN or .ERROR. */
static bool is_asked_for(const Report *report)
{
    return !report->ident || text_starts_with_ignoring_case(text_of(report->ident), TEXT("GEN"));
}

/* Whether two messages are about one mistake, which is then printed once: they have the same text,
 * line and operand. A message from .PRINT, .WARN or .ERROR in another call is never a repetition.
 */
static bool is_same_mistake(const Message *a, const Message *b)
{
    const Origin *first = a->blamed.origin, *second = b->blamed.origin;
    if (!first || !second || first->line != second->line || first->file != second->file ||
        strcmp(a->report->text, b->report->text) != 0)
        return false;
    if (first == second)
        return a->blamed.column == b->blamed.column;
    return !is_asked_for(a->report) && text_equal(a->culprit, b->culprit);
}

/* Marks the later messages about the first one's mistake, and names the lines that they are from.
 */
static void gather_repetitions(Diagnostics *diagnostics, Message *first, Message *end)
{
    const Origin *previous = site_source_line(first->blamed);
    Buffer lines = {0};
    unsigned count = 0;
    for (Message *later = first + 1; later < end; later++) {
        if (later->is_repetition || !is_same_mistake(first, later))
            continue;
        later->is_repetition = true;
        const Origin *origin = site_source_line(later->blamed);
        if (origin->line == previous->line && origin->file == previous->file)
            continue;
        if (++count <= MOST_LINES_NAMED)
            buffer_format(&lines, "%s%s:%u", count > 1 ? ", " : "", origin->file, origin->line);
        previous = origin;
    }
    if (count > MOST_LINES_NAMED)
        buffer_format(&lines, " and %u more", count - MOST_LINES_NAMED);
    if (count)
        diagnostics_report(diagnostics, SEVERITY_NOTE, (Place){.file = first->blamed.origin->file},
                           NULL, "the same comes of the call%s at %s", count > 1 ? "s" : "",
                           buffer_string(&lines));
    buffer_free(&lines);
}

void report_printer_run(const Reports *reports, Diagnostics *diagnostics)
{
    ARRAY(Message) messages = {0};
    ARRAY_FOR_EACH (report, &reports->list)
        ARRAY_PUSH(&messages, message_of(report));
    ARRAY_FOR_EACH (message, &messages) {
        if (message->is_repetition)
            continue;
        print_message(diagnostics, message);
        gather_repetitions(diagnostics, message, messages.items + messages.count);
    }
    ARRAY_FREE(&messages);
}
