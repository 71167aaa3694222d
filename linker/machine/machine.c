#include "linker/machine/machine.h"

#include "linker/contents.h"
#include "linker/globals.h"
#include "linker/machine/operators.h"
#include "linker/machine/stores.h"
#include "linker/report.h"

enum {
    MOST_SAVED_LOCATIONS = 1 << 20,
    MECHANISM_MASK = 3, /* of an argument's descriptor; mechanism 0 is unspecified */
};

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

/* The mask of a run-time routine is zero, since such a routine changes none of R2 to R11. */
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
    uint32_t number = contents_load(machine->link, machine_pop_number(machine), size);
    push(machine, (Value){(int32_t)(number << spare_bits) >> spare_bits});
}

/* Compilers note places in the debug table by number, to come back and fill them in. */
static void use_saved_location(Machine *machine, TirCode code)
{
    uint32_t index = machine_pop_number(machine);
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
        store_copies(machine, command->bytes, machine_pop_number(machine));
        break;
    case TIR_OPR_NOP:
        break;
    case TIR_OPR_REDEF:
        redefine(machine, command);
        break;
    case TIR_OPR_ADD ... TIR_OPR_EOR:
    case TIR_OPR_INSV ... TIR_OPR_ROT:
        operators_compute(machine, command);
        break;
    case TIR_OPR_NEG:
    case TIR_OPR_COM:
        operators_negate(machine, command->code == TIR_OPR_COM);
        break;
    case TIR_OPR_SEL:
        operators_select(machine);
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
        store_field(machine, command->code);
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
