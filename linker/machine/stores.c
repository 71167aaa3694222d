#include "linker/machine/stores.h"

#include "linker/contents.h"
#include "linker/report.h"

enum {
    LARGEST_SHORT_LITERAL = 63,
    MODE_ABSOLUTE = 0x9F,
    MODE_LONG_RELATIVE = 0xEF,
};

typedef enum {
    RANGE_EITHER,
    RANGE_SIGNED,
    RANGE_UNSIGNED,
    RANGE_DISPLACEMENT, /* signed, and counted from the end of the field */
} Range;

/* How each command that stores a plain field does it. */
typedef struct {
    uint8_t size;
    Range range;
    bool repeats;
} Store;

static const Store stores[] = {
    [TIR_STO_B] = {1, RANGE_EITHER},
    [TIR_STO_W] = {2, RANGE_EITHER},
    [TIR_STO_L] = {4, RANGE_EITHER},
    [TIR_STO_PIDR] = {4, RANGE_EITHER},
    [TIR_STO_SB] = {1, RANGE_SIGNED},
    [TIR_STO_SW] = {2, RANGE_SIGNED},
    [TIR_STO_USB] = {1, RANGE_UNSIGNED},
    [TIR_STO_USW] = {2, RANGE_UNSIGNED},
    [TIR_STO_BD] = {1, RANGE_DISPLACEMENT},
    [TIR_STO_WD] = {2, RANGE_DISPLACEMENT},
    [TIR_STO_LD] = {4, RANGE_DISPLACEMENT},
    [TIR_STO_RB] = {1, RANGE_EITHER, .repeats = true},
    [TIR_STO_RW] = {2, RANGE_EITHER, .repeats = true},
    [TIR_STO_RL] = {4, RANGE_EITHER, .repeats = true},
    [TIR_STO_RSB] = {1, RANGE_SIGNED, .repeats = true},
    [TIR_STO_RSW] = {2, RANGE_SIGNED, .repeats = true},
    [TIR_STO_RUB] = {1, RANGE_UNSIGNED, .repeats = true},
    [TIR_STO_RUW] = {2, RANGE_UNSIGNED, .repeats = true},
};

static void store_in_debug_table(Machine *machine, Text bytes)
{
    Buffer *table = machine->debug_table;
    uint64_t end = (uint64_t)machine->debug_location + bytes.length;
    /* The table's size is limited by the module's, so that a small file cannot cause endless
     * work. */
    if (end > machine->module->bytes.length * 4) {
        fail(machine, "it stores debug information far past the end of the table");
        return;
    }
    if (end > table->length)
        buffer_fill(table, 0, end - table->length);
    memcpy(table->data + machine->debug_location, bytes.start, bytes.length);
}

static void store_in_image(Machine *machine, uint32_t address, Text bytes)
{
    Relocation *relocation = machine->link->relocation;
    if (machine->shared_psect) {
        report_module(machine->link, SEVERITY_ERROR, machine->module, "OUTSIMG",
                      "module %.*s stores into psect %.*s, which belongs to a shareable image",
                      TEXT_ARGS(machine->module->title.name),
                      TEXT_ARGS(machine->shared_psect->name));
        return fail(machine, "it cannot give that psect its first contents");
    }
    fail(machine, contents_store(machine->link, address, bytes));
    if (relocation && !machine->reader.mistake)
        relocation_note_store(relocation, address, bytes.length);
}

/* For a value that has just been stored in so many bytes. The address of an image that may move
 * needs a longword, but the distance between two of its pieces may be shorter. */
static void note_motion(Machine *machine, Motion motion, uint32_t size)
{
    if (motion_is_still(motion) || is_in_debug_table(machine) || machine->reader.mistake)
        return;
    bool is_shareable = machine->link->image->is_shareable;
    const char *place = is_shareable ? "a shareable image" : "a host program";
    Complaint unmovable = complaint(machine, SEVERITY_ERROR, is_shareable ? "NONPIC" : "HOSTADDR");
    unmovable.address -= size;
    if (motion.is_tangled)
        report_field(machine->link, unmovable,
                     "an address in %s is not known yet, so it can only be added to", place);
    else if (size < 4 && !(motion.added && motion.subtracted))
        report_field(machine->link, unmovable, "an address in %s needs a longword, as L^ gives",
                     place);
    else if (is_shareable && motion.subtracted)
        report_field(
            machine->link, unmovable,
            "the distance from a shareable image to a place outside it is not known; use G^");
    else
        relocation_note_field(
            machine->link->relocation,
            (MovingField){machine->location - size, size, motion.added, motion.subtracted});
}

/* Makes the value a distance from this many bytes past the location counter. */
static void make_relative(Machine *machine, Value *value, uint32_t offset)
{
    const Relocation *relocation = machine->link->relocation;
    value->number -= machine->location + offset;
    if (relocation)
        value->motion =
            motion_add(value->motion,
                       (Motion){.subtracted = relocation_piece_at(relocation, machine->location)});
}

void store_bytes(Machine *machine, Text bytes)
{
    if (is_in_debug_table(machine))
        store_in_debug_table(machine, bytes);
    else
        store_in_image(machine, machine->location, bytes);
    *location_counter(machine) += bytes.length;
}

static void store_number(Machine *machine, uint64_t number, size_t size)
{
    store_bytes(machine, (Text){(const char *)&number, size});
}

static void store_longword(Machine *machine, Value value)
{
    store_number(machine, value.number, 4);
    if (value.import && !is_in_debug_table(machine) && !machine->reader.mistake)
        contents_patch(machine->link,
                       (ImagePatch){machine->location - 4, value.import->import, value.is_operand});
    note_motion(machine, value.motion, 4);
}

/* In VMS's format a longword displacement to a shareable image is treated as G^ is: the operand
 * is made to go through a cell of the fix-up section. */
static bool is_displacement_to_image(const Machine *machine, Value value, const Store *store)
{
    return machine->link->image->is_vms && value.import && value.import->origin == ORIGIN_ROUTINE &&
           store->size == 4 &&
           contents_load(machine->link, machine->location - 1, 1) == MODE_LONG_RELATIVE;
}

void store_copies(Machine *machine, Text bytes, uint32_t count)
{
    if (!bytes.length)
        return;
    char batch[1024];
    uint32_t most = sizeof batch / bytes.length;
    for (uint32_t i = 0; i < most && i < count; i++)
        memcpy(batch + i * bytes.length, bytes.start, bytes.length);
    while (count && !machine->reader.mistake) {
        uint32_t copies = count < most ? count : most;
        store_bytes(machine, (Text){batch, copies * bytes.length});
        count -= copies;
    }
}

static bool fits(uint32_t number, const Store *store)
{
    int32_t values = 1 << 8 * store->size, signed_number = number;
    if (store->range == RANGE_UNSIGNED)
        return number < (uint32_t)values;
    if (store->range == RANGE_EITHER)
        return signed_number >= -values && signed_number < values;
    return signed_number >= -values / 2 && signed_number < values / 2;
}

/* A value that does not fit is a warning in data, where that may be meant, and an error in a
 * displacement. */
static void check_range(Machine *machine, Value value, const Store *store)
{
    machine_number(machine, value);
    if (value.import || fits(value.number, store) || is_in_debug_table(machine))
        return;
    const char *size = store->size == 1 ? "byte" : "word";
    Text name = value.symbol ? value.symbol->name : TEXT("the operand");
    if (store->range == RANGE_DISPLACEMENT)
        report_field(machine->link, complaint(machine, SEVERITY_ERROR, "TRUNC"),
                     "%.*s is %d bytes away, too far for a %s displacement", TEXT_ARGS(name),
                     (int32_t)value.number, size);
    else
        report_field(machine->link, complaint(machine, SEVERITY_WARNING, "TRUNC"),
                     "the value ^X%X of %.*s does not fit in a%s %s", value.number, TEXT_ARGS(name),
                     store->range == RANGE_SIGNED ? " signed" : "", size);
}

void store_field(Machine *machine, TirCode code)
{
    const Store *store = &stores[code];
    uint32_t count = store->repeats ? machine_pop_number(machine) : 1;
    Value value = pop(machine);
    value.is_operand =
        store->range == RANGE_DISPLACEMENT && is_displacement_to_image(machine, value, store);
    if (store->range == RANGE_DISPLACEMENT && !value.is_operand)
        make_relative(machine, &value, store->size);
    if (store->size < 4)
        check_range(machine, value, store);
    if (store->size < 4 || (!value.import && motion_is_still(value.motion))) {
        store_copies(machine, (Text){(const char *)&value.number, store->size}, count);
        value.motion.is_tangled |= count > 1 && !motion_is_still(value.motion);
        if (count && !value.import) /* check_range has dealt with an import */
            note_motion(machine, value.motion, store->size);
    } else {
        while (count-- && !machine->reader.mistake)
            store_longword(machine, value);
    }
}

void store_short_literal(Machine *machine)
{
    uint32_t number = machine_pop_number(machine);
    if (number > LARGEST_SHORT_LITERAL)
        report_field(machine->link, complaint(machine, SEVERITY_ERROR, "TRUNC"),
                     "the value %d does not fit in a short literal", (int32_t)number);
    store_number(machine, number, 1);
}

void store_general_operand(Machine *machine)
{
    Value value = pop(machine);
    store_number(machine, value.is_relocatable ? MODE_LONG_RELATIVE : MODE_ABSOLUTE, 1);
    if (value.is_relocatable)
        make_relative(machine, &value, 4);
    value.is_operand = true;
    store_longword(machine, value);
}

void store_relative_reference(Machine *machine)
{
    Value value = pop(machine), base = pop(machine);
    if (value.is_relocatable && machine_number(machine, base) == UINT32_MAX) {
        make_relative(machine, &value, 0);
    } else if (value.is_relocatable) {
        value.number -= base.number;
        value.motion = motion_add(value.motion, motion_negate(base.motion));
    }
    store_longword(machine, value);
}

void store_bit_field(Machine *machine, unsigned position, unsigned size)
{
    uint32_t bits = machine_pop_number(machine), address = machine->location + position / 8;
    size_t length = (position % 8 + size + 7) / 8;
    if (size > 32 || is_in_debug_table(machine)) {
        fail(machine, "it stores a bit field that is too wide, or not in a psect");
    } else if (size) {
        uint64_t bytes =
            insert_bits(contents_load(machine->link, address, length), bits, position % 8, size);
        store_in_image(machine, address, (Text){(char *)&bytes, length});
    }
}
