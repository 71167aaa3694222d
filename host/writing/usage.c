#include "host/writing/usage.h"

#include "base/bytes.h"
#include "dump/disassembler.h"
#include "runtime/routines.h"

enum {
    REGISTER_AP = 12,
    REGISTER_SP = 14,
    REGISTER_PC = 15,
    STRING_REGISTERS = 6, /* that a string instruction changes */
    MOST_INSTRUCTIONS = 2000,
    MOST_PUSHES = 16,
};

enum {
    MODE_INDEXED = 4,
    MODE_REGISTER,
    MODE_DEFERRED,
    MODE_DECREMENT,
    MODE_INCREMENT,
    MODE_INCREMENT_DEFERRED,
    MODE_BYTE_DISPLACEMENT,
};

typedef enum {
    HOLDS_UNKNOWN,
    HOLDS_LIST,
    HOLDS_ARGUMENT,
    HOLDS_POINTER, /* the second longword of what an argument refers to */
    HOLDS_DATUM,   /* the first, or an element */
} Holding;

typedef struct {
    Holding holds;
    unsigned argument; /* its index */
    int32_t offset;    /* added since; any but 0 if the amount is unknown */
} Value;

typedef struct {
    uint32_t pc;
    Value registers[REGISTER_PC + 1];
    Value pushed[MOST_PUSHES]; /* the last one first */
    OperandType result;
} Path;

typedef struct {
    bool is_register, is_push;
    unsigned number; /* the register, or a short literal */
    Value address;
    const ImageImport *import;
} Operand;

typedef struct {
    const Image *image;
    RoutineUse use;
    ImportUse *imports;
    ARRAY(Path) paths;
    ARRAY(uint32_t) visited;
} Walker;

/* Notes an access to memory, and gives the longword that lies there. */
static Value note_access(Walker *walker, Value address, OperandType type, bool writes)
{
    RoutineUse *use = &walker->use;
    if (address.holds == HOLDS_LIST) {
        unsigned first = (unsigned)address.offset / 4,
                 last = first + (operand_type_size(type) - 1) / 4;
        use->reads_count |= address.offset == 0;
        if (address.offset <= 0 || last >= SIGNATURE_MOST_ARGUMENTS)
            return (Value){0};
        use->count = last > use->count ? last : use->count;
        return (Value){first ? HOLDS_ARGUMENT : HOLDS_UNKNOWN, first - 1};
    }
    if (address.holds == HOLDS_UNKNOWN || address.holds == HOLDS_DATUM)
        return (Value){0};
    ArgumentUse *argument = &use->arguments[address.argument];
    argument->is_written |= writes;
    argument->has_pointer |= address.holds == HOLDS_POINTER;
    if (address.holds == HOLDS_POINTER)
        return (Value){0};
    argument->is_array |= address.offset != 0;
    if (!argument->type || (operand_type_is_float(type) && !operand_type_is_float(argument->type)))
        argument->type = type;
    return (Value){address.offset == 4 ? HOLDS_POINTER : HOLDS_UNKNOWN, address.argument};
}

static int32_t take_displacement(Text *code, size_t size)
{
    Text bytes = {"\0\0\0"};
    text_take(code, size, &bytes);
    return size == 1   ? (int8_t)*bytes.start
           : size == 2 ? (int16_t)bytes_load16(bytes.start)
                       : (int32_t)bytes_load32(bytes.start);
}

/* The instruction is known to be whole. `end` is the address at which `code` ends. */
static Operand take_operand(Walker *walker, Path *path, Text *code, uint32_t end, OperandType type)
{
    unsigned specifier = (uint8_t)take_displacement(code, 1), size = operand_type_size(type);
    bool is_indexed = specifier >> 4 == MODE_INDEXED;
    if (is_indexed)
        specifier = (uint8_t)take_displacement(code, 1);
    unsigned mode = specifier >> 4, number = specifier & 15;
    if (mode <= MODE_REGISTER)
        return (Operand){mode == MODE_REGISTER,
                         .number = mode == MODE_REGISTER ? number : specifier};

    Value *base = &path->registers[number];
    Operand operand = {.import = image_import_at(walker->image, end - code->length)};
    operand.is_push = mode == MODE_DECREMENT && number == REGISTER_SP;
    if (mode == MODE_DECREMENT)
        base->offset -= size;
    operand.address = *base;
    if (number == REGISTER_PC && (mode == MODE_INCREMENT || mode == MODE_INCREMENT_DEFERRED))
        *code = text_slice(*code, mode == MODE_INCREMENT ? size : 4, code->length);
    else if (mode == MODE_INCREMENT || mode == MODE_INCREMENT_DEFERRED)
        base->offset += mode == MODE_INCREMENT ? size : 4;
    else if (mode >= MODE_BYTE_DISPLACEMENT)
        operand.address.offset =
            (int32_t)((uint32_t)operand.address.offset +
                      take_displacement(code, 1 << (mode - MODE_BYTE_DISPLACEMENT) / 2));
    if (mode >= MODE_INCREMENT_DEFERRED && mode % 2)
        operand.address = note_access(walker, operand.address, TYPE_LONG, false);
    if (operand.address.holds == HOLDS_ARGUMENT)
        walker->use.arguments[operand.address.argument].is_array |=
            is_indexed || mode == MODE_INCREMENT;
    return operand;
}

static void push(Path *path, Value value)
{
    memmove(path->pushed + 1, path->pushed, sizeof path->pushed - sizeof value);
    path->pushed[0] = value;
}

static void note_library_call(Walker *walker, const Path *path, const Routine *routine,
                              unsigned count)
{
    Parameter parameter;
    for (unsigned i = 0;
         i < count && i < MOST_PUSHES && routine_parameter(routine, i + 1, &parameter); i++) {
        if (path->pushed[i].holds != HOLDS_ARGUMENT || path->pushed[i].offset)
            continue;
        ArgumentUse *argument = &walker->use.arguments[path->pushed[i].argument];
        argument->is_written |= parameter.is_output;
        if (parameter.kind.length)
            argument->library_kind = parameter.kind;
    }
}

static void note_call(Walker *walker, Path *path, const Opcode *opcode, const Operand *operands)
{
    const Operand *target = &operands[opcode->code != OP_JSB];
    unsigned count = opcode->code == OP_CALLS && !operands[0].is_register ? operands[0].number : 0;
    if (target->address.holds == HOLDS_ARGUMENT)
        walker->use.arguments[target->address.argument].is_called = true;
    walker->use.passes_list |= opcode->code == OP_CALLG && operands[0].address.holds == HOLDS_LIST;
    if (target->import) {
        ImportUse *use = &walker->imports[target->import - walker->image->imports.items];
        *use = (ImportUse){true, opcode->code == OP_JSB, count > use->count ? count : use->count};
        const Routine *routine = routine_find(target->import->name);
        if (routine)
            note_library_call(walker, path, routine, count);
    }
    memset(path->pushed, 0, sizeof path->pushed);
    path->registers[0] = path->registers[1] = (Value){0};
    path->result = 0;
}

/* What the instruction's first operand gives to its last: up to two longwords. */
static void find_moved(Walker *walker, const Path *path, const Opcode *opcode,
                       const Operand *source, Value moved[2])
{
    if (opcode_access(opcode, 0) == ACCESS_ADDRESS &&
        (strncmp(opcode->mnemonic, "MOVA", 4) == 0 || strncmp(opcode->mnemonic, "PUSHA", 5) == 0)) {
        moved[0] = source->address;
        return;
    }
    unsigned count =
        opcode->code == OP_MOVQ ? 2 : opcode->code == OP_MOVL || opcode->code == OP_PUSHL;
    for (unsigned i = 0; i < count; i++) {
        Value address = source->address;
        address.offset += (int32_t)(4 * i);
        if (source->is_register)
            moved[i] = path->registers[(source->number + i) % REGISTER_PC];
        else if (address.holds == HOLDS_LIST)
            moved[i] = note_access(walker, address, TYPE_LONG, false);
        else if (address.holds == HOLDS_ARGUMENT && address.offset == 4)
            moved[i] = (Value){HOLDS_POINTER, address.argument};
        else if (address.holds == HOLDS_ARGUMENT)
            moved[i] = (Value){HOLDS_DATUM, address.argument};
    }
}

static bool steps_address(const Opcode *opcode)
{
    return opcode->code == OP_ADDL2 || opcode->code == OP_SUBL2 || opcode->code == OP_INCL ||
           opcode->code == OP_DECL;
}

/* INSV, and the branches that set or clear the bit, such as BBSS. */
static bool changes_field(const Opcode *opcode)
{
    return opcode->code == OP_INSV ||
           (strncmp(opcode->mnemonic, "BB", 2) == 0 && opcode->mnemonic[3]);
}

static void use_operand(Walker *walker, Path *path, const Opcode *opcode, unsigned index,
                        const Operand *operand, const Value moved[2])
{
    OperandAccess how = opcode_access(opcode, index);
    OperandType type = opcode_type(opcode, index);
    bool writes = how == ACCESS_WRITE || how == ACCESS_MODIFY ||
                  (how == ACCESS_FIELD && changes_field(opcode));
    const Value *held = &path->registers[operand->is_register ? operand->number : REGISTER_PC];
    if (held->holds == HOLDS_DATUM && how != ACCESS_WRITE && operand_type_is_float(type))
        walker->use.arguments[held->argument].type = type;
    unsigned longwords = (operand_type_size(type) + 3) / 4;
    for (unsigned i = 0; operand->is_register && writes && i < longwords; i++) {
        Value *value = &path->registers[(operand->number + i) % REGISTER_PC];
        if (steps_address(opcode) && value->holds == HOLDS_ARGUMENT)
            walker->use.arguments[value->argument].is_array = true;
        if (steps_address(opcode) && value->holds != HOLDS_LIST)
            value->offset = 1;
        else
            *value = i < 2 ? moved[i] : (Value){0};
        if (operand->number + i == 0)
            path->result = type;
    }
    for (unsigned i = longwords; operand->is_push && i-- > 0;)
        push(path, i < 2 ? moved[i] : (Value){0});
    if (how != ACCESS_ADDRESS) {
        note_access(walker, operand->address, how == ACCESS_FIELD ? TYPE_LONG : type, writes);
    } else if (opcode->operand_count > 2 && (operand->address.holds == HOLDS_ARGUMENT ||
                                             operand->address.holds == HOLDS_POINTER)) {
        /* A string instruction. One that moves has its destination last. */
        walker->use.arguments[operand->address.argument].is_array = true;
        note_access(walker, operand->address, type,
                    index + 1 == opcode->operand_count && strncmp(opcode->mnemonic, "MOV", 3) == 0);
    }
}

static void follow_instruction(Walker *walker, Path *path, Text code)
{
    uint32_t end = path->pc + code.length;
    unsigned first = (uint8_t)take_displacement(&code, 1);
    const Opcode *opcode = opcode_by_code(
        first == OPCODE_ESCAPE ? first << 8 | (uint8_t)take_displacement(&code, 1) : first);
    Operand operands[OPCODE_MOST_OPERANDS] = {0};
    Value moved[2] = {0};
    unsigned count = 0;
    for (; count < opcode->operand_count && opcode_access(opcode, count) != ACCESS_BRANCH; count++)
        operands[count] = take_operand(walker, path, &code, end, opcode_type(opcode, count));
    if (count)
        find_moved(walker, path, opcode, &operands[0], moved);
    for (unsigned i = 0; i < count; i++)
        use_operand(walker, path, opcode, i, &operands[i], moved);

    if (strncmp(opcode->mnemonic, "PUSH", 4) == 0)
        push(path, moved[0]);
    if (opcode->code == OP_MOVC3 || opcode->code == OP_MOVC5)
        memset(path->registers, 0, STRING_REGISTERS * sizeof(Value));
    if (opcode->code == OP_CALLS || opcode->code == OP_CALLG || opcode->code == OP_JSB)
        note_call(walker, path, opcode, operands);
    if (opcode->code == OP_RET && !operand_type_is_float(walker->use.result))
        walker->use.result = path->result;
}

static bool visit(Walker *walker, uint32_t pc)
{
    ARRAY_FOR_EACH (visited, &walker->visited)
        if (*visited == pc)
            return false;
    return walker->visited.count < MOST_INSTRUCTIONS && ARRAY_PUSH(&walker->visited, pc);
}

static void branch(Walker *walker, const Path *path, uint32_t target)
{
    ARRAY_PUSH(&walker->paths, *path)->pc = target;
}

static void follow_path(Walker *walker, Path path)
{
    while (visit(walker, path.pc)) {
        Text code = image_bytes_at(walker->image, path.pc);
        InstructionFlow flow =
            code.length ? disassembler_flow(code, path.pc) : (InstructionFlow){0};
        if (!flow.length)
            return;
        follow_instruction(walker, &path, text_slice(code, 0, flow.length));
        path.pc += flow.length;
        if (flow.branches)
            branch(walker, &path, flow.target);
        Text table = text_slice(code, flow.length, 2 * (size_t)flow.case_entries);
        for (unsigned i = 0; table.length >= 2 && i <= UINT8_MAX; i++)
            branch(walker, &path, path.pc + take_displacement(&table, 2));
        path.pc += 2 * flow.case_entries;
        if (!flow.falls_through)
            return;
    }
}

RoutineUse usage_find(const Image *image, uint32_t entry, ImportUse *imports)
{
    Walker walker = {image, .imports = imports};
    ARRAY_PUSH(&walker.paths,
               (Path){entry + sizeof(uint16_t), .registers[REGISTER_AP] = {HOLDS_LIST}});
    while (walker.paths.count)
        follow_path(&walker, walker.paths.items[--walker.paths.count]);
    ARRAY_FREE(&walker.paths);
    ARRAY_FREE(&walker.visited);
    return walker.use;
}
