/* The object's data starts with its StoredModule and the tables that this points to: see
 * host/stored.h. Its code is a constructor, which registers the module, and a thunk for each way to
 * call each routine. */
#include "host/object/object.h"

#include <sys/param.h>

#include "base/suggest.h"
#include "host/object/elf.h"
#include "host/stored.h"
#include "runtime/routines.h"
#include "vax/object/image_file.h"

enum {
    LEAST_COMMON_ALIGNMENT = 32, /* which gfortran may assume */
    ENTRY_MASK_RESERVED = 0x3000,
    POINTER_SIZE = 8,
};

typedef struct {
    Text line;
    ElfTarget host;
    uint32_t address, size;
} Share;

typedef struct {
    const Interface *interface;
    const Image *image;
    const Relocation *relocation;
    Diagnostics *diagnostics;
    ElfObject elf;
    uint32_t start; /* of the image */
    uint32_t enter; /* the symbol macro32_enter */
    ARRAY(Share) shares;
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

static bool has_symbol(const Builder *builder, const char *name)
{
    ARRAY_FOR_EACH (symbol, &builder->elf.symbols)
        if (strcmp(symbol->name, name) == 0)
            return true;
    return false;
}

static uint32_t add_symbol(Builder *builder, const Line *line, ElfSymbol symbol)
{
    if (line && has_symbol(builder, symbol.name))
        report(builder, SEVERITY_ERROR, line, "the host's name %s is taken; write %s=OTHER_NAME",
               symbol.name, line->name.start);
    return elf_add_symbol(&builder->elf, symbol);
}

/* VMS's C compiler ignores letter case, so a program may use either. */
static void add_c_symbols(Builder *builder, const Line *line, ElfSymbol symbol)
{
    add_symbol(builder, line, symbol);
    char *upper = memory_copy_string(symbol.name);
    text_copy_upper(text_of(symbol.name), upper);
    symbol.name = upper;
    if (!has_symbol(builder, upper))
        add_symbol(builder, NULL, symbol);
    free(upper);
}

/* Appends to the data, and returns the offset. */
static size_t store(Builder *builder, const void *bytes, size_t size)
{
    Buffer *data = &builder->elf.contents[ELF_DATA];
    buffer_fill(data, 0, -data->length % POINTER_SIZE);
    buffer_append(data, bytes, size);
    return data->length - size;
}

static ElfTarget store_string(Builder *builder, Text text)
{
    size_t offset = store(builder, text.start, text.length);
    buffer_append_byte(&builder->elf.contents[ELF_DATA], 0);
    return (ElfTarget){ELF_DATA, (int64_t)offset};
}

static void point(Builder *builder, size_t field, ElfTarget target)
{
    elf_refer(&builder->elf, ELF_DATA, field, ELF_POINTER, target);
}

/* Loads the address of some data into a register, by the three bytes `load`, and jumps. */
static size_t add_thunk(Builder *builder, const char *load, size_t data, uint32_t function)
{
    Buffer *code = &builder->elf.contents[ELF_CODE];
    size_t thunk = code->length;
    buffer_append(code, load, THUNK_ENTRY_FIELD);
    buffer_append_number(code, 0, 4);
    buffer_append_byte(code, THUNK_JUMP_OPCODE);
    buffer_append_number(code, 0, 4);
    buffer_fill(code, (char)THUNK_PADDING_BYTE, thunk + THUNK_SIZE - code->length);
    elf_refer(&builder->elf, ELF_CODE, thunk + THUNK_ENTRY_FIELD, ELF_RELATIVE,
              (ElfTarget){ELF_DATA, (int64_t)data});
    elf_refer(&builder->elf, ELF_CODE, thunk + THUNK_JUMP_FIELD, ELF_JUMP, (ElfTarget){function});
    return thunk;
}

static ElfSymbol add_entry(Builder *builder, Caller caller, uint32_t address, ElfTarget line)
{
    StoredEntry entry = {STORED_VERSION, caller, STORED_ENTRY_MARK, address};
    size_t offset = store(builder, &entry, sizeof entry);
    point(builder, offset + offsetof(StoredEntry, line), line);
    point(builder, offset + offsetof(StoredEntry, module), (ElfTarget){ELF_DATA});
    return (ElfSymbol){NULL, ELF_CODE, add_thunk(builder, THUNK_LOAD_BYTES, offset, builder->enter),
                       THUNK_SIZE};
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

    ElfTarget text = store_string(builder, line->place.source);
    uint32_t address = symbol ? symbol->value : 0;
    ElfSymbol thunk = add_entry(builder, CALLER_C, address, text);
    thunk.name = line->host_name.start;
    add_c_symbols(builder, line, thunk);

    Line in_fortran = *line;
    in_fortran.role = ROLE_FORTRAN;
    char *name = interface_host_symbol(&in_fortran);
    thunk = add_entry(builder, CALLER_FORTRAN, address, text);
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
    uint32_t symbol = elf_add_symbol(&builder->elf, (ElfSymbol){name, ELF_UNDEFINED});
    ARRAY_PUSH(&builder->shares, (Share){line->place.source, {symbol}});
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
    uint32_t offset = symbol->value - builder->start;
    add_c_symbols(builder, line, (ElfSymbol){line->host_name.start, ELF_ZEROS, offset, size});
    ARRAY_PUSH(&builder->shares,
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

static void add_common(Builder *builder, const SharedPsect *psect)
{
    const Line *given = interface_find(builder->interface, psect->name, true);
    char *lower = text_to_string(psect->name);
    for (char *at = lower; *at; at++)
        *at = text_lower(*at);
    Line line = given ? *given : (Line){ROLE_COMMON, psect->name, text_of(lower)};
    check_alignment(builder, &line);
    char *name = interface_host_symbol(&line);
    uint64_t size = MAX(MAX(psect->size, fields_size(&line.signature)), 1);
    uint32_t symbol = add_symbol(
        builder, given,
        (ElfSymbol){name, ELF_COMMON, MAX(1u << psect->alignment, LEAST_COMMON_ALIGNMENT), size});
    ARRAY_PUSH(&builder->shares, (Share){line.place.source, {symbol}, psect->address, psect->size});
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

static void add_global_labels(Builder *builder)
{
    ARRAY_FOR_EACH (symbol, &builder->image->symbols) {
        if (!symbol->is_global || symbol->kind != IMAGE_LABEL || symbol->value < builder->start ||
            interface_find(builder->interface, symbol->name, false) ||
            relocation_piece_at(builder->relocation, symbol->value) != PIECE_IMAGE)
            continue;
        char *name = text_to_string(symbol->name);
        for (char *at = name; *at; at++)
            *at = text_lower(*at);
        if (is_name_of_c(name))
            diagnostics_report(builder->diagnostics, SEVERITY_INFO, (Place){0}, "INTERFACE",
                               "C has a %s of its own, so it sees the label %s only by a line such "
                               "as 'data: %s=vax_%s'",
                               name, symbol->name.start, symbol->name.start, name);
        else if (!has_symbol(builder, name))
            add_c_symbols(builder, NULL,
                          (ElfSymbol){name, ELF_ZEROS, symbol->value - builder->start});
        free(name);
    }
}

static ElfTarget store_shares(Builder *builder)
{
    size_t table = store(builder, "", 0);
    ARRAY_FOR_EACH (share, &builder->shares)
        store(builder, &(StoredShare){.address = share->address, share->size}, sizeof(StoredShare));
    for (size_t i = 0; i < builder->shares.count; i++) {
        size_t row = table + i * sizeof(StoredShare);
        point(builder, row + offsetof(StoredShare, line),
              store_string(builder, builder->shares.items[i].line));
        point(builder, row + offsetof(StoredShare, host), builder->shares.items[i].host);
    }
    return (ElfTarget){ELF_DATA, (int64_t)table};
}

static void finish_module(Builder *builder)
{
    const Relocation *relocation = builder->relocation;
    point(builder, offsetof(StoredModule, memory), (ElfTarget){ELF_ZEROS});
    point(builder, offsetof(StoredModule, shares), store_shares(builder));
    point(builder, offsetof(StoredModule, fields), (ElfTarget){ELF_DATA, store(builder, "", 0)});
    ARRAY_FOR_EACH (field, &relocation->fields)
        store(builder, &(StoredField){field->address, field->size, field->added, field->subtracted},
              sizeof(StoredField));
    Buffer image = {0};
    image_write(builder->image, &image);
    point(builder, offsetof(StoredModule, image), store_string(builder, buffer_text(&image)));
    StoredModule module = {
        STORED_VERSION,        .start = builder->start,  image.length,
        builder->shares.count, relocation->fields.count, relocation->shared.count};
    memcpy(builder->elf.contents[ELF_DATA].data, &module, sizeof module);
    buffer_free(&image);

    uint32_t add = elf_add_symbol(&builder->elf, (ElfSymbol){"macro32_register", ELF_UNDEFINED});
    size_t constructor = add_thunk(builder, "\x48\x8D\x3D" /* lea to %rdi */, 0, add);
    buffer_fill(&builder->elf.contents[ELF_CONSTRUCTORS], 0, POINTER_SIZE);
    elf_refer(&builder->elf, ELF_CONSTRUCTORS, 0, ELF_POINTER,
              (ElfTarget){ELF_CODE, (int64_t)constructor});
}

/* Empty psects may lie past the last segment, and so may their labels: hence a page more. */
static void reserve_image(Builder *builder)
{
    const Image *image = builder->image;
    builder->start = image->segments.count ? image->segments.items[0].address : IMAGE_START;
    uint32_t end = image->segments.count
                       ? ARRAY_LAST(&image->segments)->address + ARRAY_LAST(&image->segments)->size
                       : IMAGE_START;
    builder->elf.zeros_size = end - builder->start + IMAGE_PAGE;
    builder->elf.zeros_alignment = IMAGE_PAGE;
}

bool host_object_write(const Interface *interface, const Image *image, const Relocation *relocation,
                       Diagnostics *diagnostics, Buffer *out)
{
#ifndef __x86_64__
    return diagnostics_fail(diagnostics, NULL, "link --host is implemented only for x86-64");
#endif
    Builder builder = {interface, image, relocation, diagnostics};
    unsigned earlier_errors = diagnostics->errors;
    builder.enter = elf_add_symbol(&builder.elf, (ElfSymbol){"macro32_enter", ELF_UNDEFINED});
    reserve_image(&builder);
    store(&builder, &(StoredModule){0}, sizeof(StoredModule));
    ARRAY_FOR_EACH (psect, &relocation->shared)
        add_common(&builder, psect);
    ARRAY_FOR_EACH (line, &interface->lines)
        add_line(&builder, line);
    add_global_labels(&builder);
    finish_module(&builder);
    const char *mistake =
        diagnostics->errors == earlier_errors ? elf_write(&builder.elf, out) : NULL;
    if (mistake)
        diagnostics_fail(diagnostics, NULL, "cannot make the ELF object: %s", mistake);
    ARRAY_FREE(&builder.shares);
    elf_free(&builder.elf);
    return diagnostics->errors == earlier_errors;
}
