/* Chooses a handler for an instruction's operands, and prepares those that it cannot reach. */
#include "vm/fast/lower.h"

#include "vm/fast/cache.h"
#include "vm/fast/exits.h"
#include "vm/marks.h"
#include "vm/plain/plain.h"

/* An operand on its way to a handler. A constant stays MODE_IMMEDIATE until one is chosen. */
typedef struct {
    Mode mode;
    Operand operand;
    OperandAccess access;
    unsigned size;
    uint64_t constant;
    uint32_t temporary; /* the place of the temporary that is kept for it */
} Lowered;

/* What it costs to run a variant, roughly in host instructions. */
enum {
    COST_OF_POOLED_CONSTANT = 1,
    COST_OF_BRANCH_MISMATCH = 6,
    COST_OF_PREPARING = 10,
    COST_OF_IMPOSSIBLE = 1000,
};

enum {
    LONGWORD = sizeof(uint32_t),
    ZERO_REGISTER = offsetof(VmCore, zero) / LONGWORD,
};

_Static_assert(offsetof(VmCore, escape) / LONGWORD <= UINT8_MAX, "Operand.base must reach these");

Op *emit_op(Emitter *emitter, Handler *handler)
{
    Op *op = emitter->next++;
    *op = (Op){handler, .next_pc = emitter->next_pc, .length = emitter->next_pc - emitter->pc,
               .completed = emitter->completed, .is_continued = op != emitter->first};
    return op;
}

static uint32_t place_of(const Emitter *emitter, const void *data)
{
    return (const uint8_t *)data - (uint8_t *)emitter->vm;
}

/* Brings the value of an operand that is read, or the address of any other, to a place. */
static void emit_preparation(Emitter *emitter, const Lowered *lowered, uint32_t place)
{
    const Variant *family = lowered->access == ACCESS_READ
                                ? prepare_value_families[__builtin_ctz(lowered->size)]
                                : prepare_address_family;
    while (family->modes[0] != lowered->mode)
        family++;
    Op *op = emit_op(emitter, family->handler);
    op->operands[0] = lowered->operand;
    op->operands[1].place = place;
}

static void use_temporary(Lowered *lowered, bool as_base)
{
    lowered->mode = as_base ? MODE_BASED : MODE_DIRECT;
    lowered->operand = as_base ? (Operand){.base = lowered->temporary / LONGWORD}
                               : (Operand){.place = lowered->temporary};
}

/* The mode of an operand once it is prepared: what is read is then in its temporary, and what is
 * written is pointed to by it. */
static Mode prepared_mode(const Lowered *lowered)
{
    bool is_value = lowered->access == ACCESS_READ || lowered->access == ACCESS_ADDRESS;
    return is_value || lowered->mode == MODE_DIRECT ? MODE_DIRECT : MODE_BASED;
}

static void prepare(Emitter *emitter, Lowered *lowered)
{
    bool is_read = lowered->access == ACCESS_READ;
    if (lowered->mode == MODE_IMMEDIATE || (lowered->mode == MODE_DIRECT && !is_read))
        return;
    emit_preparation(emitter, lowered, lowered->temporary);
    use_temporary(lowered, prepared_mode(lowered) == MODE_BASED);
}

/* Whether a fixed address can be checked now, once, and then be used like a register. */
static bool claim_direct(Vm *vm, uint32_t address, unsigned size, OperandAccess access)
{
    /* A handler moves whole longwords to and from a direct operand, and finds it from the Vm. */
    if (size < LONGWORD || vm_is_shared(vm) || address > UINT32_MAX - offsetof(VmSpace, bytes))
        return false;
    if (access == ACCESS_READ)
        return vm_readable(vm, address, size);
    /* A handler takes a direct field to be in a register. */
    return access != ACCESS_FIELD && access != ACCESS_ADDRESS &&
           marks_claim_variable(vm, address, size);
}

/* Turns an address operand into a read operand, where the address is a constant or is what a
 * register or a pointer holds. */
static Specifier address_as_value(Specifier specifier)
{
    if (specifier.access != ACCESS_ADDRESS || specifier.is_indexed)
        return specifier;
    if (specifier.is_deferred)
        specifier.is_deferred = false;
    else if (specifier.kind == SPECIFIER_ABSOLUTE)
        specifier.kind = SPECIFIER_CONSTANT;
    else if (specifier.kind == SPECIFIER_DISPLACED && specifier.value == 0)
        specifier.kind = SPECIFIER_REGISTER;
    else
        return specifier;
    specifier.access = ACCESS_READ;
    specifier.size = LONGWORD;
    return specifier;
}

/* The specifier without its deferral and index. */
static void lower_base(Vm *vm, const Specifier *specifier, Lowered *lowered)
{
    static const Mode modes[] = {
        [SPECIFIER_CONSTANT] = MODE_IMMEDIATE, [SPECIFIER_REGISTER] = MODE_DIRECT,
        [SPECIFIER_DISPLACED] = MODE_BASED,    [SPECIFIER_STEPPED] = MODE_STEPPED,
        [SPECIFIER_ABSOLUTE] = MODE_BASED,
    };
    lowered->mode = modes[specifier->kind];
    lowered->constant = specifier->value;
    lowered->operand =
        (Operand){.value = specifier->value, .base = specifier->base, .step = specifier->step};
    if (specifier->kind == SPECIFIER_REGISTER)
        lowered->operand.place = specifier->base * LONGWORD;
    if (specifier->kind != SPECIFIER_ABSOLUTE)
        return;
    lowered->operand.base = ZERO_REGISTER;
    if (claim_direct(vm, specifier->value, lowered->size, lowered->access)) {
        lowered->mode = MODE_DIRECT;
        lowered->operand.place += offsetof(VmSpace, bytes);
    }
}

/* Emits what no handler does for itself: following a pointer, and stepping before indexing. */
static Lowered lower_specifier(Emitter *emitter, Specifier specifier, unsigned position)
{
    Lowered lowered = {
        .access = specifier.is_deferred  ? ACCESS_READ
                  : specifier.is_indexed ? ACCESS_ADDRESS
                                         : specifier.access,
        .size = specifier.is_deferred ? LONGWORD : specifier.size,
        .temporary = offsetof(VmCore, temporaries) + position * sizeof(VmTemporary),
    };
    lower_base(emitter->vm, &specifier, &lowered);
    if (specifier.is_deferred || (specifier.is_indexed && lowered.mode == MODE_STEPPED)) {
        prepare(emitter, &lowered);
        use_temporary(&lowered, true);
    }
    if (specifier.is_indexed) {
        lowered.mode = MODE_INDEXED;
        lowered.operand.index = specifier.index;
        lowered.operand.index_shift = __builtin_ctz(specifier.size);
    }
    lowered.access = specifier.access;
    lowered.size = specifier.size;
    return lowered;
}

/* To a handler, an address operand in memory is that memory's address, never what it holds. */
static Lowered lower_operand(Emitter *emitter, const Specifier *specifier, unsigned position)
{
    Lowered lowered = lower_specifier(emitter, address_as_value(*specifier), position);
    if (lowered.access != specifier->access && lowered.mode > MODE_DIRECT)
        prepare(emitter, &lowered);
    return lowered;
}

static unsigned operand_cost(const Lowered *lowered, Mode mode)
{
    if (lowered->mode == MODE_IMMEDIATE && mode == MODE_DIRECT)
        return COST_OF_POOLED_CONSTANT;
    if (lowered->mode == mode)
        return mode == MODE_IMMEDIATE && lowered->constant > UINT32_MAX ? COST_OF_IMPOSSIBLE : 0;
    return mode == prepared_mode(lowered) ? COST_OF_PREPARING : COST_OF_IMPOSSIBLE;
}

static const Variant *choose(const Variant *family, const Lowered *operands, unsigned count,
                             Fusion fusion)
{
    const Variant *best = NULL;
    unsigned least = COST_OF_IMPOSSIBLE;
    for (const Variant *variant = family; variant->handler && least; variant++) {
        unsigned cost = variant->fusion == fusion ? 0 : COST_OF_BRANCH_MISMATCH;
        for (unsigned i = 0; i < count && cost < least; i++)
            cost += operand_cost(&operands[i], variant->modes[i]);
        if (cost < least) {
            best = variant;
            least = cost;
        }
    }
    return best;
}

static void emit_variant(Emitter *emitter, const Variant *variant, Lowered *operands,
                         unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        if (operands[i].mode == MODE_IMMEDIATE && variant->modes[i] == MODE_DIRECT)
            operands[i].operand.place = place_of(
                emitter, cache_add_data(emitter->vm, &operands[i].constant, sizeof(uint64_t)));
        else if (operands[i].mode != variant->modes[i])
            prepare(emitter, &operands[i]);
    }
    Op *op = emit_op(emitter, variant->handler);
    for (unsigned i = 0; i < count; i++)
        op->operands[i] = operands[i].operand;
}

/* The operands that step a register which another operand uses, as a mask of positions. */
static unsigned entangled_steps(const Instruction *instruction)
{
    const Specifier *specifiers = instruction->specifiers;
    unsigned positions = 0;
    for (unsigned i = 0; i < instruction->count; i++)
        for (unsigned j = 0; specifiers[i].kind == SPECIFIER_STEPPED && j < instruction->count; j++)
            if (j != i && specifier_registers(&specifiers[j]) >> specifiers[i].base & 1)
                positions |= 1u << i;
    return positions;
}

/* A handler reads all its operands before it steps any register. That is as the VAX does it if no
 * step is entangled, or only the last operand's, as in PUSHL 4(SP). */
static const Variant *lower_together(Emitter *emitter, const Instruction *instruction,
                                     const Variant *family, Fusion fusion, Lowered *operands)
{
    unsigned count = instruction->count, entangled = entangled_steps(instruction);
    if (entangled && entangled != 1u << (count - 1))
        return NULL;
    for (unsigned i = 0; i < count; i++)
        operands[i] = lower_operand(emitter, &instruction->specifiers[i], i);
    const Variant *variant = choose(family, operands, count, fusion);
    return variant && entangled && variant->modes[count - 1] != MODE_STEPPED ? NULL : variant;
}

/* Otherwise each operand but the last is prepared in its turn. */
static const Variant *lower_in_turn(Emitter *emitter, const Instruction *instruction,
                                    const Variant *family, Fusion fusion, Lowered *operands)
{
    for (unsigned i = 0; i < instruction->count; i++) {
        const Specifier *specifier = &instruction->specifiers[i];
        operands[i] = lower_operand(emitter, specifier, i);
        if (i + 1 == instruction->count)
            break;
        if (specifier->kind == SPECIFIER_REGISTER && specifier->access != ACCESS_READ)
            return NULL; /* it cannot be copied out of the way of a later step */
        prepare(emitter, &operands[i]);
    }
    return choose(family, operands, instruction->count, fusion);
}

const Variant *lower_instruction(Emitter *emitter, const Instruction *instruction,
                                 const Variant *family, Fusion fusion)
{
    Lowered operands[OPCODE_MOST_OPERANDS] = {0};
    const Variant *variant = lower_together(emitter, instruction, family, fusion, operands);
    if (!variant) {
        emitter->next = emitter->first;
        variant = lower_in_turn(emitter, instruction, family, fusion, operands);
    }
    if (variant)
        emit_variant(emitter, variant, operands, instruction->count);
    else
        emitter->next = emitter->first;
    return variant;
}

/* Fills in a constant operand now, and emits ops that fill in any other. */
static void lower_plain_operand(Emitter *emitter, Specifier specifier, PlainOperand *operand)
{
    bool wants_place = specifier.access != ACCESS_READ && specifier.access != ACCESS_ADDRESS;
    if (wants_place && specifier.kind == SPECIFIER_REGISTER) {
        *operand = (PlainOperand){.place = specifier.base, .is_register = true};
        if (specifier.access != ACCESS_FIELD)
            return;
        specifier.access = ACCESS_READ;
        specifier.size = sizeof operand->quad;
        wants_place = false;
    }
    if (wants_place)
        specifier.access = ACCESS_ADDRESS;
    Lowered lowered = lower_specifier(emitter, address_as_value(specifier), 0);
    uint32_t *longword = wants_place ? &operand->place : &operand->value;
    if (lowered.mode != MODE_IMMEDIATE)
        emit_preparation(emitter, &lowered, place_of(emitter, longword));
    else if (wants_place)
        operand->place = lowered.constant;
    else
        operand->octa = lowered.constant;
}

void lower_for_routine(Emitter *emitter, const Instruction *instruction)
{
    const PlainInstruction blank = {opcode_by_code(instruction->opcode)};
    RoutineCall call = {plain_routine(blank.opcode),
                        cache_add_data(emitter->vm, &blank, sizeof blank)};
    for (unsigned i = 0; i < instruction->count; i++) {
        const Specifier *specifier = &instruction->specifiers[i];
        lower_plain_operand(emitter, *specifier, &call.instruction->operands[i]);
        if (specifier->access == ACCESS_MODIFY) {
            call.modified = &call.instruction->operands[i];
            call.modified_size = specifier->size;
        }
    }
    emit_op(emitter, call.modified ? fast_modifying_routine : routine_handler(instruction->opcode))
        ->call = call;
}
