#include "linker/report.h"

#include <ctype.h>
#include <sys/stat.h>

#include "lexer/source.h"
#include "vax/symbols.h"

enum {
    MOST_COMPLAINTS = 50,
    MOST_DETAILED_SYMBOLS = 30, /* later undefined symbols get no source line and no suggestion */
    MOST_LISTED_SYMBOLS = 500,
    MOST_NAMED_USERS = 8,
};

void report_module(Link *link, Severity severity, const Module *module, const char *ident,
                   const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnostics_report_list(link->diagnostics, severity, (Place){module->input->path}, ident,
                            format, arguments);
    va_end(arguments);
}

bool report_damage(Link *link, const Module *module, const ObjectReader *reader,
                   const char *mistake)
{
    report_module(link, SEVERITY_ERROR, module, "BADOBJ", "record %u of module %.*s is damaged: %s",
                  reader->record_number, TEXT_ARGS(module->title.name), mistake);
    return false;
}

/* Once the limit on messages is reached, only a first error is kept, so that warnings cannot hide a
 * failure. */
static bool has_room(const Link *link, Severity severity)
{
    return link->complaints.count < MOST_COMPLAINTS ||
           (link->complaints.count == MOST_COMPLAINTS && severity == SEVERITY_ERROR);
}

void report_field(Link *link, Complaint complaint, const char *format, ...)
{
    if (!has_room(link, complaint.severity))
        return;
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_format_list(&text, format, arguments);
    va_end(arguments);
    complaint.text = buffer_string(&text);
    ARRAY_PUSH(&link->complaints, complaint);
}

static Place place_of(const Link *link, const Module *module, uint32_t address)
{
    ImagePlace found = image_locate(link->image, address);
    if (!found.line)
        return (Place){module->input->path};
    return (Place){found.source->path ? found.source->path : found.source->name.start,
                   found.line->line};
}

static void describe_user(const Link *link, const Module *module, uint32_t address, Buffer *out)
{
    const ImageSymbol *label = image_locate(link->image, address).label;
    if (label)
        buffer_format(out, "%.*s in ", TEXT_ARGS(label->name));
    buffer_format(out, "module %.*s", TEXT_ARGS(module->title.name));
}

static bool is_symbol_character(char c)
{
    return isalnum((uint8_t)c) || c == '$' || c == '_' || c == '.';
}

/* The column at which a line has the name before any comment, or 0. */
static unsigned column_of(Text line, Text name)
{
    for (size_t start = 0, end; start < line.length && line.start[start] != ';'; start = end + 1) {
        for (end = start; end < line.length && is_symbol_character(line.start[end]);)
            end++;
        if (text_equal_ignoring_case(text_slice(line, start, end - start), name))
            return start + 1;
        if (end > start)
            end--;
    }
    return 0;
}

/* Finds the source line that mentions the name. Line tables cover only instructions, so for data
 * the search goes forward from the place's line. If no line has it, as in a macro call, the place's
 * own line is shown. */
static Place find_mention(Place place, Text lines, Text name)
{
    for (unsigned number = 1; lines.length; number++) {
        const char *end = memchr(lines.start, '\n', lines.length);
        Text line = {lines.start, end - lines.start};
        unsigned column = name.length && number >= place.line ? column_of(line, name) : 0;
        if (column)
            return (Place){place.file, number, column, line};
        if (number == place.line)
            place.source = line;
        lines = text_slice(lines, line.length + 1, SIZE_MAX);
    }
    return place;
}

/* The source place of an address. If the source can be read, `lines` gets its text, for the caret.
 * `name` may be empty. */
static Place place_in_source(const Link *link, const Module *module, uint32_t address, Text name,
                             Buffer *lines)
{
    Place place = place_of(link, module, address);
    struct stat status;
    if (!module->input->sources.count || stat(place.file, &status) != 0 || !S_ISREG(status.st_mode))
        return place;
    lines->length = 0;
    return source_read(place.file, lines) ? place : find_mention(place, buffer_text(lines), name);
}

static void add_users(const Link *link, const Global *global, Buffer *out)
{
    unsigned count = 0;
    for (const Use *use = global->uses; use; use = use->next) {
        if (++count > MOST_NAMED_USERS)
            continue;
        buffer_append_text(out, count == 1 ? TEXT(" ") : use->next ? TEXT(", ") : TEXT(" and "));
        describe_user(link, use->module, use->address, out);
    }
    if (count > MOST_NAMED_USERS)
        buffer_format(out, " and %u more", count - MOST_NAMED_USERS);
}

/* Finds a symbol of this name that another module defines but has not made global. */
static const ImageSymbol *find_hidden(const Link *link, Text name)
{
    ARRAY_FOR_EACH (symbol, &link->image->symbols)
        if (!symbol->is_global && text_equal(symbol->name, name))
            return symbol;
    return NULL;
}

static bool is_used_in(const Global *global, uint32_t module)
{
    for (const Use *use = global->uses; use; use = use->next)
        if (use->module->number == module)
            return true;
    return false;
}

/* The library that a routine belongs to, if the run-time system lacks it. A constant, such as
 * SMG$_EOF or SMG$M_BOLD, has its underscore at once and needs no library. */
static const char *absent_library(Text name)
{
    static const struct {
        const char *prefix, *library;
    } libraries[] = {
        {"FOR$", "the Fortran library FOR$"},
        {"SMG$", "the screen library SMG$"},
        {"SOR$", "the sort library SOR$"},
    };
    for (size_t i = 0; i < COUNT_OF(libraries); i++) {
        Text prefix = text_of(libraries[i].prefix);
        Text after = text_slice(name, prefix.length, 2);
        if (text_starts_with_ignoring_case(name, prefix) && !memchr(after.start, '_', after.length))
            return libraries[i].library;
    }
    return NULL;
}

static void add_advice(const Link *link, const Global *global, Buffer *out)
{
    const ImageSymbol *hidden = find_hidden(link, global->name);
    bool (*has_routine)(Text) = link->options->host.has_routine;
    if (link->image->is_vms && has_routine && has_routine(global->name)) {
        buffer_append_text(
            out, TEXT("; macro32 has it, but does not know its place in VMS's shareable images"));
        return;
    }
    if (hidden) {
        buffer_format(out, "; module %.*s defines it, but not as a global (%s)",
                      TEXT_ARGS(link->image->modules.items[hidden->module].name),
                      hidden->kind == IMAGE_CONSTANT ? "==" : "::");
        return;
    }
    const char *absent = absent_library(global->name);
    if (absent) {
        buffer_format(out, "; macro32 does not have %s", absent);
        return;
    }
    Suggestion suggestion = {global->name};
    ARRAY_FOR_EACH (symbol, &link->image->symbols)
        if (symbol->is_global ||
            (symbol->kind != IMAGE_LOCAL_LABEL && is_used_in(global, symbol->module)))
            suggest_consider(&suggestion, symbol->name);
    ARRAY_FOR_EACH (library, &link->libraries)
        ARRAY_FOR_EACH (symbol, &(*library)->library.symbols)
            suggest_consider(&suggestion, symbol->name);
    if (link->options->host.suggest_routine)
        link->options->host.suggest_routine(&suggestion);
    for (size_t i = 0; i < vms_symbol_count; i++)
        suggest_consider(&suggestion, text_of(vms_symbols[i].name));
    if (suggestion.best.length)
        buffer_format(out, "; did you mean %.*s?", TEXT_ARGS(suggestion.best));
}

static const Use *first_real_use(const Global *global)
{
    for (const Use *use = global->uses; use; use = use->next)
        if (use->address)
            return use;
    return global->uses;
}

static Severity severity_of_undefined(const Link *link)
{
    return link->options->undefined == UNDEFINED_IS_ERROR ? SEVERITY_ERROR : SEVERITY_WARNING;
}

/* An undefined symbol that is declared but never used is only a warning. */
static void report_undefined(Link *link, const Global *global, bool is_detailed)
{
    const Use *use = first_real_use(global);
    Buffer text = {0}, lines = {0};
    buffer_format(&text, "undefined symbol %.*s, %s by", TEXT_ARGS(global->name),
                  use->address ? "used" : "declared");
    add_users(link, global, &text);
    if (is_detailed)
        add_advice(link, global, &text);
    Severity severity = use->address ? severity_of_undefined(link) : SEVERITY_WARNING;
    Place place = is_detailed
                      ? place_in_source(link, use->module, use->address, global->name, &lines)
                      : place_of(link, use->module, use->address);
    diagnostics_report(link->diagnostics, severity, place, "UDFSYM", "%s", buffer_string(&text));
    buffer_free(&text);
    buffer_free(&lines);
}

static void report_complaint(Link *link, const Complaint *complaint)
{
    Buffer user = {0}, lines = {0};
    describe_user(link, complaint->module, complaint->address, &user);
    diagnostics_report(
        link->diagnostics, complaint->severity,
        place_in_source(link, complaint->module, complaint->address, TEXT(""), &lines),
        complaint->ident, "%s, at %s", complaint->text, buffer_string(&user));
    buffer_free(&user);
    buffer_free(&lines);
}

static int compare_first_uses(const void *left, const void *right)
{
    const Global *a = *(Global *const *)left, *b = *(Global *const *)right;
    const Use *first = first_real_use(a), *second = first_real_use(b);
    if (first->module != second->module)
        return first->module->number < second->module->number ? -1 : 1;
    if (first->address != second->address)
        return first->address < second->address ? -1 : 1;
    return text_compare(a->name, b->name);
}

void report_held(Link *link)
{
    ARRAY_FOR_EACH (complaint, &link->complaints)
        report_complaint(link, complaint);
    if (link->options->undefined == UNDEFINED_IS_EXPECTED)
        return;
    ARRAY(const Global *) undefined = {0};
    ARRAY_FOR_EACH (global, &link->needed)
        if ((*global)->origin == ORIGIN_UNDEFINED)
            ARRAY_PUSH(&undefined, *global);
    ARRAY_SORT(&undefined, compare_first_uses);
    for (size_t i = 0; i < undefined.count && i < MOST_LISTED_SYMBOLS; i++)
        report_undefined(link, undefined.items[i], i < MOST_DETAILED_SYMBOLS);
    if (undefined.count > MOST_LISTED_SYMBOLS)
        diagnostics_report(link->diagnostics, severity_of_undefined(link), (Place){0}, "UDFSYM",
                           "%zu more symbols are undefined", undefined.count - MOST_LISTED_SYMBOLS);
    ARRAY_FREE(&undefined);
}
