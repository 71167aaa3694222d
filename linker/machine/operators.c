#include "linker/machine/operators.h"

#include "linker/report.h"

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
    uint32_t a = machine_number(machine, left), b = machine_number(machine, right);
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

void operators_compute(Machine *machine, const TirCommand *command)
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

void operators_negate(Machine *machine, bool complements)
{
    Value value = pop(machine);
    push(machine, (Value){-machine_number(machine, value) - complements,
                          .motion = motion_negate(value.motion)});
}

void operators_select(Machine *machine)
{
    bool is_true = machine_pop_number(machine) & 1;
    Value upper = pop(machine), lower = pop(machine);
    push(machine, is_true ? lower : upper);
}
