#include "linker/machine.h"

#include "linker/contents.h"
#include "linker/globals.h"
#include "linker/report.h"

enum {
    LITERAL_COUNT = 256,
    MOST_SAVED_LOCATIONS = 1 << 20,
    LARGEST_SHORT_LITERAL = 63,
    MODE_ABSOLUTE = 0x9F,
    MODE_LONG_RELATIVE = 0xEF,
    MECHANISM_MASK = 3, /* of an argument's descriptor; mechanism 0 is unspecified */
};

typedef struct {
    uint32_t number;
    bool is_relocatable;
    const Global *import; /* whose address is still to be added */
    const Global *symbol; /* the one that it came from, if any, for messages */
    Motion motion;
    bool is_operand; /* an import that is being stored after a mode byte */
} Value;

typedef struct {
    Link *link;
    const Module *module;
    ObjectReader reader;
    ARRAY(Value) stack;
    Value literals[LITERAL_COUNT];
    uint32_t location;          /* in the image */
    const Global *shared_psect; /* if the location is in a shareable image instead */
    Buffer *debug_table;
    uint32_t debug_location;
    ARRAY(uint32_t) saved_locations;
} Machine;

typedef enum {
    RANGE_EITHER,
    RANGE_SIGNED,
    RANGE_UNSIGNED,
    RANGE_DISPLACEMENT, /* signed, and counted from the end of the field */
} Range;

/* The stores of a plain field. */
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

static void fail(Machine *machine, const char *mistake)
{
    if (!machine->reader.mistake)
        machine->reader.mistake = mistake;
}

static bool is_in_debug_table(const Machine *machine)
{
    return machine->reader.record_type != RECORD_TIR;
}

static uint32_t *location_counter(Machine *machine)
{
    return is_in_debug_table(machine) ? &machine->debug_location : &machine->location;
}

static Complaint complaint(const Machine *machine, Severity severity, const char *ident)
{
    return (Complaint){severity, machine->module, machine->location, ident};
}

static void push(Machine *machine, Value value)
{
    ARRAY_PUSH(&machine->stack, value);
}

static Value pop(Machine *machine)
{
    return machine->stack.items[--machine->stack.count];
}

/* For a use that the loader could not finish. An undefined symbol then counts as zero. */
static uint32_t plain_number(Machine *machine, Value value)
{
    if (value.import && value.import->origin == ORIGIN_ROUTINE && !is_in_debug_table(machine))
        report_field(
            machine->link, complaint(machine, SEVERITY_ERROR, "IMPORTUSE"),
            "%.*s is in %s, so its address needs a longword, as G^ gives, and can only be added to",
            TEXT_ARGS(value.import->name),
            machine->link->image->imports.items[value.import->import].library
                ? "a shareable image"
                : "the run-time system");
    return value.number;
}

static uint32_t pop_number(Machine *machine)
{
    return plain_number(machine, pop(machine));
}

static void store_in_debug_table(Machine *machine, Text bytes)
{
    Buffer *table = machine->debug_table;
    uint64_t end = (uint64_t)machine->debug_location + bytes.length;
    /* In proportion to the module, so that a small file cannot ask for endless work. */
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
        report_field(machine->link, unmovable, "an address in %s needs a longword", place);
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

static void store_bytes(Machine *machine, Text bytes)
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

/* Many copies go at a time, since a count may run to millions. */
static void store_copies(Machine *machine, Text bytes, uint32_t count)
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

/* Data that is cut short may be meant; a displacement that is cut short never is. */
static void check_range(Machine *machine, Value value, const Store *store)
{
    plain_number(machine, value);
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

static void store_field(Machine *machine, const Store *store)
{
    uint32_t count = store->repeats ? pop_number(machine) : 1;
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
        if (count)
            note_motion(machine, value.motion, store->size);
    } else {
        while (count-- && !machine->reader.mistake)
            store_longword(machine, value);
    }
}

static void store_short_literal(Machine *machine)
{
    uint32_t number = pop_number(machine);
    if (number > LARGEST_SHORT_LITERAL)
        report_field(machine->link, complaint(machine, SEVERITY_ERROR, "TRUNC"),
                     "the value %d does not fit in a short literal", (int32_t)number);
    store_number(machine, number, 1);
}

/* The five bytes of a G^ operand. */
static void store_general_operand(Machine *machine)
{
    Value value = pop(machine);
    store_number(machine, value.is_relocatable ? MODE_LONG_RELATIVE : MODE_ABSOLUTE, 1);
    if (value.is_relocatable)
        make_relative(machine, &value, 4);
    value.is_operand = true;
    store_longword(machine, value);
}

/* A relocatable address is stored relative to a base, for which -1 means the field itself. */
static void store_relative_reference(Machine *machine)
{
    Value value = pop(machine), base = pop(machine);
    if (value.is_relocatable && plain_number(machine, base) == UINT32_MAX) {
        make_relative(machine, &value, 0);
    } else if (value.is_relocatable) {
        value.number -= base.number;
        value.motion = motion_add(value.motion, motion_negate(base.motion));
    }
    store_longword(machine, value);
}

static uint64_t insert_bits(uint64_t into, uint32_t bits, unsigned position, unsigned size)
{
    uint64_t mask = ((UINT64_C(1) << size) - 1) << position;
    return (into & ~mask) | ((uint64_t)bits << position & mask);
}

/* The location counter stays where it is. */
static void store_bit_field(Machine *machine, unsigned position, unsigned size)
{
    uint32_t bits = pop_number(machine), address = machine->location + position / 8;
    size_t length = (position % 8 + size + 7) / 8;
    if (size > 32 || is_in_debug_table(machine)) {
        fail(machine, "it stores a bit field that is too wide, or not in a psect");
    } else if (size) {
        uint64_t bytes =
            insert_bits(contents_load(machine->link, address, length), bits, position % 8, size);
        store_in_image(machine, address, (Text){(char *)&bytes, length});
    }
}

static const Global *use_symbol(Machine *machine, const TirCommand *command)
{
    bool is_local = command->code == TIR_STA_LSY || command->code == TIR_STA_LEPM;
    Global *global = globals_enter(machine->link, machine->module,
                                   (ObjectScope){is_local, command->numbers[0]}, command->name);
    if (global)
        globals_use(machine->link, global, machine->module,
                    is_in_debug_table(machine) ? 0 : machine->location);
    else
        fail(machine, "it names an environment that the module has not declared");
    return global;
}

static void push_symbol(Machine *machine, const TirCommand *command)
{
    const Global *global = use_symbol(machine, command);
    if (global)
        push(machine, (Value){global->value,
                              global->is_relocatable,
                              global_is_imported(global) ? global : NULL,
                              global,
                              {global->piece}});
}

/* A routine of the run-time system changes no register that a mask could save. */
static void push_entry_mask(Machine *machine, const TirCommand *command)
{
    const Global *global = use_symbol(machine, command);
    if (!global)
        return;
    if (global->origin == ORIGIN_MODULE && !global->definition.symbol.is_entry)
        report_field(machine->link, complaint(machine, SEVERITY_WARNING, "NOEPM"),
                     "%.*s is not an entry point, so it has no register mask",
                     TEXT_ARGS(global->name));
    push(machine, (Value){global->definition.symbol.entry_mask});
}

/* Pushes false only if the procedure is known to take that argument by another mechanism. */
static void push_argument_check(Machine *machine, const TirCommand *command)
{
    Fields formals = {use_symbol(machine, command)->definition.formals};
    unsigned formal = 0, actual = command->numbers[1] & MECHANISM_MASK;
    for (uint32_t position = 1; position <= command->numbers[0]; position++) {
        formal = fields_byte(&formals) & MECHANISM_MASK;
        fields_counted(&formals);
    }
    push(machine, (Value){!formal || !actual || formal == actual});
}

static void push_address(Machine *machine, uint32_t psect, uint32_t offset)
{
    if (psect >= machine->module->psects.count) {
        fail(machine, "it names a psect that the module does not have");
        return;
    }
    const Contribution *part = machine->module->psects.items[psect];
    push(machine, (Value){part->address + offset, part->declared.flags & PSECT_REL && !part->shared,
                          part->shared, .motion = {part->piece}});
}

static void push_from_image(Machine *machine, size_t size)
{
    unsigned spare_bits = 32 - 8 * size;
    uint32_t number = contents_load(machine->link, pop_number(machine), size);
    push(machine, (Value){(int32_t)(number << spare_bits) >> spare_bits});
}

/* A positive count shifts left. */
static uint32_t shift(int64_t number, int32_t count)
{
    if (count >= 0)
        return count < 32 ? (uint32_t)number << count : 0;
    return number >> (count > -32 ? -count : 32);
}

static uint32_t divide(Machine *machine, int32_t dividend, int32_t divisor, bool is_known)
{
    if (divisor)
        return (int64_t)dividend / divisor;
    if (is_known)
        report_field(machine->link, complaint(machine, SEVERITY_WARNING, "DIVBYZERO"),
                     "a division by zero gives zero");
    return 0;
}

static uint32_t calculate(Machine *machine, const TirCommand *command, Value left, Value right)
{
    uint32_t a = plain_number(machine, left), b = plain_number(machine, right);
    const uint32_t *field = command->numbers;
    switch (command->code) {
    case TIR_OPR_ADD:
        return a + b;
    case TIR_OPR_SUB:
        return a - b;
    case TIR_OPR_MUL:
        return a * b;
    case TIR_OPR_DIV:
        return divide(machine, a, b, !right.import);
    case TIR_OPR_AND:
        return a & b;
    case TIR_OPR_IOR:
        return a | b;
    case TIR_OPR_EOR:
        return a ^ b;
    case TIR_OPR_ASH:
        return shift((int32_t)a, b);
    case TIR_OPR_USH:
        return shift(a, b);
    case TIR_OPR_ROT:
        return a << b % 32 | a >> -b % 32;
    default:
        if (field[0] + field[1] <= 32)
            return insert_bits(a, b, field[0], field[1]);
        fail(machine, "it inserts a bit field that goes past a longword");
        return 0;
    }
}

/* An import's address survives only the adding or subtracting of something known. */
static void operate(Machine *machine, const TirCommand *command)
{
    Value right = pop(machine), left = pop(machine);
    Value result = {.symbol = left.symbol ? left.symbol : right.symbol};
    if (command->code == TIR_OPR_ADD && !(left.import && right.import)) {
        result.number = left.number + right.number;
        result.is_relocatable = left.is_relocatable || right.is_relocatable;
        result.import = left.import ? left.import : right.import;
        result.motion = motion_add(left.motion, right.motion);
    } else if (command->code == TIR_OPR_SUB && (!right.import || right.import == left.import)) {
        result.number = left.number - right.number;
        result.is_relocatable = left.is_relocatable && !right.is_relocatable;
        result.import = right.import ? NULL : left.import;
        result.motion = motion_add(left.motion, motion_negate(right.motion));
    } else {
        result.number = calculate(machine, command, left, right);
        result.motion.is_tangled = !motion_is_still(left.motion) || !motion_is_still(right.motion);
    }
    push(machine, result);
}

/* The complement is one less than the negative. */
static void negate(Machine *machine, bool complements)
{
    Value value = pop(machine);
    push(machine, (Value){-plain_number(machine, value) - complements,
                          .motion = motion_negate(value.motion)});
}

static void select_value(Machine *machine)
{
    bool is_true = pop_number(machine) & 1;
    Value upper = pop(machine), lower = pop(machine);
    push(machine, is_true ? lower : upper);
}

/* Compilers note places in the debug table by number, to come back and fill them in. */
static void use_saved_location(Machine *machine, TirCode code)
{
    uint32_t index = pop_number(machine);
    if (index >= (code == TIR_CTL_DFLOC ? MOST_SAVED_LOCATIONS : machine->saved_locations.count)) {
        fail(machine, "it names a saved location that there is not");
        return;
    }
    while (index >= machine->saved_locations.count)
        ARRAY_PUSH(&machine->saved_locations, 0);
    uint32_t *saved = &machine->saved_locations.items[index];
    if (code == TIR_CTL_DFLOC)
        *saved = *location_counter(machine);
    else if (code == TIR_CTL_STLOC)
        *location_counter(machine) = *saved;
    else
        push(machine, (Value){*saved});
}

/* .TRANSFER: other images are to reach the symbol at the location counter. */
static void redefine(Machine *machine, const TirCommand *command)
{
    Global *global = globals_find(machine->link, command->name);
    if (global && machine->link->image->is_shareable) {
        global->is_transferred = true;
        global->transfer_vector = machine->location;
    }
}

static void set_location(Machine *machine)
{
    Value value = pop(machine);
    if (!is_in_debug_table(machine))
        machine->shared_psect = value.import;
    *location_counter(machine) = value.number;
}

static void run_command(Machine *machine, const TirCommand *command)
{
    const uint32_t *numbers = command->numbers;
    switch (command->code) {
    case TIR_STA_GBL:
    case TIR_STA_LSY:
        push_symbol(machine, command);
        break;
    case TIR_STA_EPM:
    case TIR_STA_LEPM:
        push_entry_mask(machine, command);
        break;
    case TIR_STA_SB ... TIR_STA_LW:
    case TIR_STA_UB ... TIR_STA_UW:
        push(machine, (Value){numbers[0]});
        break;
    case TIR_STA_PB ... TIR_STA_PL:
    case TIR_STA_WPB ... TIR_STA_WPL:
        push_address(machine, numbers[0], numbers[1]);
        break;
    case TIR_STA_BFI ... TIR_STA_LFI:
        push_from_image(machine, 1U << (command->code - TIR_STA_BFI));
        break;
    case TIR_STA_CKARG:
        push_argument_check(machine, command);
        break;
    case TIR_STA_LIT:
        push(machine, machine->literals[numbers[0]]);
        break;
    case TIR_STO_LI:
        store_short_literal(machine);
        break;
    case TIR_STO_PICR:
        store_general_operand(machine);
        break;
    case TIR_STO_PIRR:
        store_relative_reference(machine);
        break;
    case TIR_STO_VPS:
        store_bit_field(machine, numbers[0], numbers[1]);
        break;
    case TIR_STO_RIVB:
        store_copies(machine, command->bytes, pop_number(machine));
        break;
    case TIR_OPR_NOP:
        break;
    case TIR_OPR_REDEF:
        redefine(machine, command);
        break;
    case TIR_OPR_ADD ... TIR_OPR_EOR:
    case TIR_OPR_INSV ... TIR_OPR_ROT:
        operate(machine, command);
        break;
    case TIR_OPR_NEG:
    case TIR_OPR_COM:
        negate(machine, command->code == TIR_OPR_COM);
        break;
    case TIR_OPR_SEL:
        select_value(machine);
        break;
    case TIR_OPR_DFLIT:
        machine->literals[numbers[0]] = pop(machine);
        break;
    case TIR_CTL_SETRB:
        set_location(machine);
        break;
    case TIR_CTL_AUGRB:
        *location_counter(machine) += numbers[0];
        break;
    case TIR_CTL_DFLOC ... TIR_CTL_STKDL:
        use_saved_location(machine, command->code);
        break;
    default:
        store_field(machine, &stores[command->code]);
    }
}

static void run_item(Machine *machine, const ObjectItem *item)
{
    if (item->kind == OBJECT_BYTES)
        store_bytes(machine, item->text);
    else if (item->kind == OBJECT_END && machine->stack.count)
        fail(machine, "the module ends with values left on the linker's stack");
    else if (item->kind == OBJECT_COMMAND && machine->stack.count < item->command.definition->stack)
        fail(machine, "it takes more from the linker's stack than is there");
    else if (item->kind == OBJECT_COMMAND)
        run_command(machine, &item->command);
}

void machine_run(Link *link, const Module *module, Buffer *debug_table)
{
    Machine machine = {link, module, {module->bytes}, .debug_table = debug_table};
    for (ObjectItem item; !machine.reader.mistake && object_next(&machine.reader, &item);)
        run_item(&machine, &item);
    if (machine.reader.mistake)
        report_damage(link, module, &machine.reader, machine.reader.mistake);
    ARRAY_FREE(&machine.stack);
    ARRAY_FREE(&machine.saved_locations);
}
