/* Checks each line against the image, and gives the host a symbol for it. */
#include "host/object/object.h"

#include <sys/param.h>

#include "base/suggest.h"
#include "host/object/records.h"
#include "runtime/routines.h"

enum {
    ARRAY_ALIGNMENT = 16, /* which compilers assume of a variable that has at least this size */
    ENTRY_MASK_RESERVED = 0x3000,
};

typedef struct {
    const Interface *interface;
    const Image *image;
    const Relocation *relocation;
    Diagnostics *diagnostics;
    Records records;
} Builder;

Relocation host_object_wants(const Interface *interface)
{
    Relocation relocation = {0};
    ARRAY_FOR_EACH (line, &interface->lines)
        if (line->role != ROLE_COMMON)
            ARRAY_PUSH(&relocation.wanted, line->name);
    return relocation;
}

__attribute__((format(printf, 4, 5))) static void report(Builder *builder, Severity severity,
                                                         const Line *line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnostics_report_list(builder->diagnostics, severity, line->place, "INTERFACE", format,
                            arguments);
    va_end(arguments);
}

static const ImageSymbol *find_global(const Image *image, Text name)
{
    ARRAY_FOR_EACH (symbol, &image->symbols)
        if (symbol->is_global && text_equal(symbol->name, name))
            return symbol;
    return NULL;
}

static bool is_imported(const Image *image, Text name)
{
    ARRAY_FOR_EACH (import, &image->imports)
        if (text_equal(import->name, name))
            return true;
    return false;
}

static uint32_t add_symbol(Builder *builder, const Line *line, ElfSymbol symbol)
{
    if (line && elf_has_symbol(&builder->records.elf, symbol.name))
        report(builder, SEVERITY_ERROR, line, "the host's name %s is taken; write %s=OTHER_NAME",
               symbol.name, line->name.start);
    return elf_add_symbol(&builder->records.elf, symbol);
}

/* VMS's C compiler ignores letter case, so a program may use either. */
static void add_c_symbols(Builder *builder, const Line *line, ElfSymbol symbol)
{
    add_symbol(builder, line, symbol);
    char *upper = memory_copy_string(symbol.name);
    text_copy_upper(text_of(symbol.name), upper);
    symbol.name = upper;
    if (!elf_has_symbol(&builder->records.elf, upper))
        add_symbol(builder, NULL, symbol);
    free(upper);
}

static void report_undefined(Builder *builder, const Line *line)
{
    Suggestion suggestion = {.typed = line->name};
    ARRAY_FOR_EACH (symbol, &builder->image->symbols)
        if (symbol->is_global)
            suggest_consider(&suggestion, symbol->name);
    const char *name = line->name.start;
    if (is_imported(builder->image, line->name))
        report(builder, SEVERITY_ERROR, line,
               "no module defines %s; if the host does, start the line with c:, fortran: or data:",
               name);
    else if (image_find_symbol(builder->image, line->name, 0))
        report(builder, SEVERITY_ERROR, line, "%s is not global; define it by .ENTRY or ::", name);
    else if (suggestion.best.length)
        report(builder, SEVERITY_ERROR, line, "no module defines %s; did you mean %.*s?", name,
               TEXT_ARGS(suggestion.best));
    else
        report(builder, SEVERITY_ERROR, line, "no module defines %s", name);
}

static void check_linkage(Builder *builder, const Line *line, const ImageSymbol *symbol)
{
    const char *name = line->name.start;
    Text bytes = image_bytes_at(builder->image, symbol->value);
    bool may_be_mask = bytes.length < 2 || !(bytes.start[1] << 8 & ENTRY_MASK_RESERVED);
    if (symbol->kind == IMAGE_CONSTANT)
        report(builder, SEVERITY_ERROR, line, "%s is a constant, not a routine", name);
    else if (line->signature.is_jsb && symbol->kind == IMAGE_ROUTINE)
        report(builder, SEVERITY_ERROR, line, "%s has an entry mask, so it is no JSB routine",
               name);
    else if (!line->signature.is_jsb && !may_be_mask)
        report(builder, SEVERITY_ERROR, line,
               "%s has no entry mask; if it is a JSB routine, start the line with jsb:", name);
    else if (!line->signature.is_jsb && symbol->kind != IMAGE_ROUTINE)
        report(builder, SEVERITY_INFO, line,
               "%s is not an .ENTRY, so its first word is taken as an entry mask", name);
}

static void add_routine(Builder *builder, const Line *line)
{
    const ImageSymbol *symbol = find_global(builder->image, line->name);
    const Routine *routine = symbol ? NULL : routine_find(line->name);
    if (symbol)
        check_linkage(builder, line, symbol);
    else if (!routine)
        return report_undefined(builder, line);
    else if (routine->linkage != (line->signature.is_jsb ? LINKAGE_JSB : LINKAGE_CALL))
        report(builder, SEVERITY_ERROR, line, "%s is not a %s routine", line->name.start,
               line->signature.is_jsb ? "JSB" : "CALL");

    uint32_t address = symbol ? symbol->value : 0;
    ElfSymbol thunk = records_add_entry(&builder->records, CALLER_C, address, line->place.source);
    thunk.name = line->host_name.start;
    add_c_symbols(builder, line, thunk);

    Line in_fortran = *line;
    in_fortran.role = ROLE_FORTRAN;
    char *name = interface_host_symbol(&in_fortran);
    thunk = records_add_entry(&builder->records, CALLER_FORTRAN, address, line->place.source);
    thunk.name = name;
    add_symbol(builder, line, thunk);
    free(name);
}

static void add_import(Builder *builder, const Line *line)
{
    if (!is_imported(builder->image, line->name)) {
        report(builder, SEVERITY_WARNING, line, "no module uses %s", line->name.start);
        return;
    }
    char *name = interface_host_symbol(line);
    uint32_t symbol = elf_add_symbol(&builder->records.elf, (ElfSymbol){name, ELF_UNDEFINED});
    ARRAY_PUSH(&builder->records.shares, (Share){line->place.source, {symbol}});
    free(name);
}

static void add_variable(Builder *builder, const Line *line, const ImageSymbol *symbol)
{
    uint32_t piece = relocation_piece_at(builder->relocation, symbol->value);
    uint64_t size = fields_size(&line->signature);
    if (symbol->kind != IMAGE_LABEL)
        return report(builder, SEVERITY_ERROR, line, "%s is a %s, not a variable", line->name.start,
                      symbol->kind == IMAGE_CONSTANT ? "constant" : "routine");
    if (piece != PIECE_IMAGE)
        return report(builder, SEVERITY_ERROR, line, "%s is part of the COMMON block %s",
                      line->name.start,
                      builder->relocation->shared.items[piece - PIECE_FIRST_SHARED].name.start);
    const ImagePart *part = image_locate(builder->image, symbol->value).part;
    if (size && (!part || size > part->address + part->size - symbol->value))
        return report(builder, SEVERITY_ERROR, line, "the fields go past the end of %s's psect",
                      line->name.start);
    uint32_t offset = symbol->value - builder->records.start;
    add_c_symbols(builder, line, (ElfSymbol){line->host_name.start, ELF_ZEROS, offset, size});
    ARRAY_PUSH(&builder->records.shares,
               (Share){line->place.source, {ELF_ZEROS, offset}, symbol->value, size});
}

/* VAX Fortran leaves no gaps in a COMMON block, and gfortran by default does. */
static void check_alignment(Builder *builder, const Line *line)
{
    const Argument *field = line->signature.count ? fields_first_unaligned(&line->signature) : NULL;
    if (field)
        report(builder, SEVERITY_INFO, line,
               "%.*s is not aligned, so gfortran needs -fno-align-commons", TEXT_ARGS(field->name));
}

static char *in_lower_case(Text name, const char *ending)
{
    char *lower = memory_format("%.*s%s", TEXT_ARGS(name), ending);
    for (char *at = lower; *at; at++)
        *at = text_lower(*at);
    return lower;
}

static void add_common(Builder *builder, const SharedPsect *psect)
{
    const Line *given = interface_find(builder->interface, psect->name, true);
    char *lower = in_lower_case(psect->name, "");
    Line line = given ? *given : (Line){ROLE_COMMON, psect->name, text_of(lower)};
    check_alignment(builder, &line);
    char *name = interface_host_symbol(&line);
    uint64_t size = MAX(MAX(psect->size, fields_size(&line.signature)), 1);
    uint32_t symbol = add_symbol(
        builder, given,
        (ElfSymbol){name, ELF_COMMON,
                    MAX(1u << psect->alignment, size < ARRAY_ALIGNMENT ? 1 : ARRAY_ALIGNMENT),
                    size});
    ARRAY_PUSH(&builder->records.shares,
               (Share){line.place.source, {symbol}, psect->address, psect->size});
    free(name);
    free(lower);
}

static void check_common_exists(Builder *builder, const Line *line)
{
    ARRAY_FOR_EACH (psect, &builder->relocation->shared)
        if (text_equal(psect->name, line->name))
            return;
    report(builder, SEVERITY_ERROR, line, "no module has a psect %s that is OVR and GBL",
           line->name.start);
}

static void add_line(Builder *builder, const Line *line)
{
    if (line->role == ROLE_COMMON)
        return check_common_exists(builder, line);
    if (line->role == ROLE_ROUTINE)
        return add_routine(builder, line);
    const ImageSymbol *symbol = find_global(builder->image, line->name);
    if (!symbol)
        add_import(builder, line);
    else if (line->role == ROLE_DATA)
        add_variable(builder, line, symbol);
    else
        report(builder, SEVERITY_ERROR, line, "module %.*s defines %s, so the host cannot",
               TEXT_ARGS(builder->image->modules.items[symbol->module].name), line->name.start);
}

/* A label such as TIME must not take the place of the C library's function. */
static bool is_name_of_c(const char *name)
{
    static const char names[] =
#include "host/c_names.inc"
        ;
    char *spaced = memory_format(" %s ", name);
    bool is_found = strstr(names, spaced);
    free(spaced);
    return is_found;
}

/* Both languages take a constant, such as a message's code, as the address of an external. */
static void add_global(Builder *builder, const ImageSymbol *global)
{
    bool is_constant = global->kind == IMAGE_CONSTANT;
    char *name = in_lower_case(global->name, ""), *in_fortran = in_lower_case(global->name, "_");
    ElfSymbol symbol = {name, is_constant ? ELF_CONSTANT : ELF_ZEROS,
                        global->value - (is_constant ? 0 : builder->records.start),
                        .is_weak = is_constant};
    if (!is_name_of_c(name) && !elf_has_symbol(&builder->records.elf, name))
        add_c_symbols(builder, NULL, symbol);
    else if (!is_constant)
        diagnostics_report(builder->diagnostics, SEVERITY_INFO, (Place){0}, "INTERFACE",
                           "C has a %s of its own, so it sees the label %s only by a line such as "
                           "'data: %s=vax_%s'",
                           name, global->name.start, global->name.start, name);
    symbol.name = in_fortran;
    symbol.is_weak = true; /* a Fortran routine or COMMON block of the name comes first */
    if (!elf_has_symbol(&builder->records.elf, in_fortran))
        add_symbol(builder, NULL, symbol);
    free(name);
    free(in_fortran);
}

static void add_globals(Builder *builder)
{
    ARRAY_FOR_EACH (symbol, &builder->image->symbols) {
        bool is_variable = symbol->kind == IMAGE_LABEL && symbol->value >= builder->records.start &&
                           relocation_piece_at(builder->relocation, symbol->value) == PIECE_IMAGE;
        if (symbol->is_global && (is_variable || symbol->kind == IMAGE_CONSTANT) &&
            !interface_find(builder->interface, symbol->name, false))
            add_global(builder, symbol);
    }
}

/* A host program is not activated as an image, so only the built-in libraries are there for it. */
static void check_image(Builder *builder)
{
    if (builder->image->is_vms)
        diagnostics_fail(builder->diagnostics, NULL, "an object for a host is not in VMS's format");
    ARRAY_FOR_EACH (import, &builder->image->imports)
        if (import->library && !routine_find(import->name))
            diagnostics_fail(builder->diagnostics, NULL,
                             "%s is in a shareable image, which link --host does not support; link "
                             "that image's objects instead",
                             import->name.start);
}

bool host_object_write(const Interface *interface, const Image *image, const Relocation *relocation,
                       Diagnostics *diagnostics, Buffer *out)
{
#ifndef __x86_64__
    return diagnostics_fail(diagnostics, NULL, "link --host is implemented only for x86-64");
#endif
    Builder builder = {interface, image, relocation, diagnostics, records_begin(image)};
    unsigned earlier_errors = diagnostics->errors;
    check_image(&builder);
    ARRAY_FOR_EACH (psect, &relocation->shared)
        add_common(&builder, psect);
    ARRAY_FOR_EACH (line, &interface->lines)
        add_line(&builder, line);
    add_globals(&builder);
    records_finish(&builder.records, image, relocation);
    const char *mistake =
        diagnostics->errors == earlier_errors ? elf_write(&builder.records.elf, out) : NULL;
    if (mistake)
        diagnostics_fail(diagnostics, NULL, "cannot make the ELF object: %s", mistake);
    records_free(&builder.records);
    return diagnostics->errors == earlier_errors;
}
