#include "host/library/modules.h"

#include "host/library/callbacks.h"
#include "host/library/floats.h"
#include "linker/relocation.h"
#include "runtime/loader.h"
#include "vax/object/image_file.h"

typedef struct {
    const StoredModule *stored;
    Image image;
    uint32_t first_import; /* in the whole */
    Address start, end;
} Module;

static ARRAY(Module) modules;
static Image whole;
static Arena lines;

void macro32_register(const StoredModule *module)
{
    if (module->version != STORED_VERSION)
        program_die("an object of this program has version %u of the format of 'link --host', and "
                    "this libmacro32 reads only version %d",
                    module->version, STORED_VERSION);
    if (program.runtime)
        program_die("an object from 'link --host' must be linked into the program itself");
    ARRAY_PUSH(&modules, (Module){module});
}

Line modules_read_line(const char *text)
{
    Line line;
    Diagnostics diagnostics = diagnostics_to(stderr);
    if (!line_parse((Place){.source = text_of(text)}, &lines, &diagnostics, &line))
        program_die("this libmacro32 cannot read the interface line '%s'", text);
    return line;
}

/* How far a piece has moved since it was linked. */
static uint32_t motion_of(const StoredModule *module, uint32_t piece)
{
    if (piece < PIECE_FIRST_SHARED)
        return piece == PIECE_IMAGE ? (uintptr_t)module->memory - module->start : 0;
    const StoredShare *share = &module->shares[piece - PIECE_FIRST_SHARED];
    return (uintptr_t)share->host - share->address;
}

Address modules_place(const StoredModule *module, Address linked)
{
    for (uint32_t i = 0; i < module->common_count; i++)
        if (linked - module->shares[i].address < module->shares[i].size)
            return linked + motion_of(module, PIECE_FIRST_SHARED + i);
    return linked + motion_of(module, PIECE_IMAGE);
}

bool modules_is_hosts(Address address)
{
    ARRAY_FOR_EACH (module, &modules)
        if (address >= module->start && address < module->end)
            return false;
    return address < program.runtime->regions.program;
}

static int compare_modules(const void *left, const void *right)
{
    const char *a = ((const Module *)left)->stored->memory;
    const char *b = ((const Module *)right)->stored->memory;
    return (a > b) - (a < b);
}

static void add_tables(Module *module)
{
    const Image *image = &module->image;
    uint32_t motion = motion_of(module->stored, PIECE_IMAGE);
    module->first_import = whole.imports.count;
    module->start = module->end = (uintptr_t)module->stored->memory;
    ARRAY_FOR_EACH (segment, &image->segments) {
        Address address = segment->address + motion;
        ARRAY_PUSH(&whole.segments, (ImageSegment){address,
                                                   segment->size,
                                                   {host_pointer(address), segment->size},
                                                   segment->is_writable});
        module->end = address + segment->size;
    }
    ARRAY_FOR_EACH (part, &image->parts) {
        ImagePart *added = ARRAY_PUSH(&whole.parts, *part);
        added->address += motion;
        added->module += whole.modules.count;
    }
    ARRAY_FOR_EACH (symbol, &image->symbols) {
        if (symbol->kind == IMAGE_CONSTANT)
            continue;
        ImageSymbol *added = ARRAY_PUSH(&whole.symbols, *symbol);
        added->value += motion;
        added->module += whole.modules.count;
    }
    ARRAY_FOR_EACH (line, &image->lines)
        ARRAY_PUSH(&whole.lines, (ImageLine){line->address + motion, line->line,
                                             line->source + whole.sources.count});
    ARRAY_FOR_EACH (import, &image->imports)
        ARRAY_PUSH(&whole.imports, *import)->library = 0;
    ARRAY_FOR_EACH (title, &image->modules)
        ARRAY_PUSH(&whole.modules, *title);
    ARRAY_FOR_EACH (source, &image->sources)
        ARRAY_PUSH(&whole.sources, *source);
}

const Image *modules_describe(const char *name)
{
    whole.name = arena_copy_text(&whole.arena, text_of(name));
    ARRAY_SORT(&modules, compare_modules);
    ARRAY_FOR_EACH (module, &modules) {
        const StoredModule *stored = module->stored;
        const char *mistake = image_read((Text){stored->image, stored->image_size}, &module->image);
        if (mistake)
            program_die("cannot read the image in an object of this program: %s", mistake);
        add_tables(module);
    }
    image_chain_symbols(&whole);
    return &whole;
}

/* Until the COMMON blocks are filled, all of the image lies in the object's own memory. */
static uint8_t *byte_of(const Module *module, Address linked)
{
    return (uint8_t *)module->stored->memory + (linked - module->stored->start);
}

static Address bind_import(Runtime *runtime, const Module *module, uint32_t index)
{
    const StoredModule *stored = module->stored;
    Text name = module->image.imports.items[index].name;
    for (uint32_t i = stored->common_count; i < stored->share_count; i++) {
        const StoredShare *share = &stored->shares[i];
        if (share->address || !strcasestr(share->line, name.start))
            continue;
        Line line = modules_read_line(share->line);
        if (!text_equal(line.name, name))
            continue;
        if (line.role != ROLE_DATA)
            return callbacks_for_line(share->host, &line);
        if ((uintptr_t)share->host > INT32_MAX)
            program_refuse_address(name.start, TEXT("its address"), (uintptr_t)share->host);
        return (uintptr_t)share->host;
    }
    return loader_bind_import(runtime, module->first_import + index);
}

static void bind_imports(Runtime *runtime, const Module *module)
{
    const Image *image = &module->image;
    Address *addresses = memory_allocate((image->imports.count + 1) * sizeof *addresses);
    for (uint32_t index = 0; index < image->imports.count; index++)
        addresses[index] = bind_import(runtime, module, index);
    ARRAY_FOR_EACH (patch, &image->patches) {
        uint8_t *field = byte_of(module, patch->address);
        bytes_store32(field, bytes_load32(field) + addresses[patch->import]);
    }
    free(addresses);
}

static void adjust(const Module *module, const StoredField *field)
{
    uint8_t *bytes = byte_of(module, field->address);
    int32_t value = field->size == 1   ? (int8_t)*bytes
                    : field->size == 2 ? (int16_t)bytes_load16(bytes)
                                       : (int32_t)bytes_load32(bytes);
    value = (int32_t)(value + motion_of(module->stored, field->added) -
                      motion_of(module->stored, field->subtracted));
    if (field->size < 4 && value != (field->size == 1 ? (int8_t)value : (int16_t)value)) {
        ImagePlace place = image_locate(&module->image, field->address);
        program_die("%s:%u: a COMMON block is %d bytes away, too far for a %s displacement",
                    place.source ? place.source->name.start : module->image.name.start,
                    place.line ? place.line->line : 0, value, field->size == 1 ? "byte" : "word");
    }
    memcpy(bytes, &value, field->size);
}

/* What the modules have stored in shared data is in the VAX's formats, and the host starts first.
 */
static void share_floats(const Module *module, const StoredShare *share)
{
    Line line = modules_read_line(share->line);
    uint64_t offset = 0;
    for (unsigned i = 0; line.role >= ROLE_COMMON && i < line.signature.count; i++) {
        const Argument *field = &line.signature.arguments[i];
        OperandType type = field->kind->number;
        if (type) {
            size_t size = operand_type_size(type), count = field_size(field) / size;
            size_t stored = offset < share->size ? (share->size - offset) / size : 0;
            if (stored)
                floats_make_host(type, byte_of(module, share->address) + offset,
                                 stored < count ? stored : count);
            floats_share(type, (char *)share->host + offset, count);
        }
        offset += field_size(field);
    }
}

/* BLOCK DATA may have filled other parts of the block, so zeros are not copied. */
static void fill_common(const Module *module, const StoredShare *share)
{
    ARRAY_FOR_EACH (segment, &module->image.segments) {
        Address start = segment->address > share->address ? segment->address : share->address;
        Address end = segment->address + segment->bytes.length;
        for (Address at = start; at < end && at < share->address + share->size; at++)
            if (*byte_of(module, at))
                ((uint8_t *)share->host)[at - share->address] = *byte_of(module, at);
    }
}

/* The host's linker lets a definition, such as BLOCK DATA's, be smaller than other declarations. */
static void check_size(const Module *module, const StoredShare *share)
{
    uint64_t size = share->size;
    if (*share->line) {
        Line line = modules_read_line(share->line);
        size = fields_size(&line.signature) > size ? fields_size(&line.signature) : size;
    }
    const ImagePart *part = image_locate(&module->image, share->address).part;
    if (share->host_size < size)
        program_die(
            "the program defines the COMMON block %s with %llu bytes, and the VAX needs %llu",
            part ? part->psect.start : share->line, (unsigned long long)share->host_size,
            (unsigned long long)size);
}

static void load(Runtime *runtime, const Module *module)
{
    const StoredModule *stored = module->stored;
    ARRAY_FOR_EACH (segment, &module->image.segments)
        if (segment->bytes.length)
            memcpy(byte_of(module, segment->address), segment->bytes.start, segment->bytes.length);
    bind_imports(runtime, module);
    for (uint32_t i = 0; i < stored->field_count; i++)
        adjust(module, &stored->fields[i]);
    for (uint32_t i = 0; i < stored->share_count; i++) {
        if (i < stored->common_count)
            check_size(module, &stored->shares[i]);
        if (*stored->shares[i].line)
            share_floats(module, &stored->shares[i]);
        if (i < stored->common_count)
            fill_common(module, &stored->shares[i]);
    }
    ARRAY_FOR_EACH (segment, &module->image.segments)
        if (!segment->is_writable)
            vm_map(runtime->vm, (uintptr_t)byte_of(module, segment->address), segment->size,
                   VM_READ_ONLY);
}

void modules_load(Runtime *runtime)
{
    ARRAY_FOR_EACH (module, &modules)
        load(runtime, module);
}
