#include "codegen/directives/instructions.h"

#include "codegen/passes/code.h"
#include "codegen/passes/expressions.h"
#include "codegen/passes/operands.h"
#include "codegen/passes/parse.h"
#include "codegen/passes/symbols.h"
#include "macros/sites.h"

enum {
    MOST_OPERANDS = 16,       /* that .OPDEF allows */
    FIRST_ESCAPE_CODE = 0xFC, /* from here to FF, a byte starts a two-byte opcode */
};

typedef struct {
    Operator operator;
    uint16_t bytes; /* the first is the low one */
    uint8_t size, operand_count;
    OperandUse uses[MOST_OPERANDS];
} Instruction;

static void report_count(Assembly *assembly, const Instruction *instruction)
{
    const Parser *parser = &assembly->parser;
    unsigned wanted = instruction->operand_count;
    bool has_more = parser->operands.count > wanted;
    unsigned offset = has_more ? parser->operands.items[wanted].offset : parser->stop;
    assembly_error(assembly, assembly_at(assembly, offset), has_more ? "TOOMNYOPND" : "NOTENUFOPR",
                   "%s takes %u operand%s, not %zu", instruction->operator.name, wanted,
                   wanted == 1 ? "" : "s", parser->operands.count);
}

static void assemble_instruction(Assembly *assembly, const Operator *self, Cursor operands)
{
    const Instruction *instruction = (const Instruction *)self;
    const Parser *parser = &assembly->parser;
    code_mark_line(assembly);
    if (instruction->size)
        code_put_number(assembly, ROLE_OPCODE, instruction->bytes, instruction->size);
    /* The code of BUGW or BUGL may follow as data, and not as an operand. */
    bool needs_none = !instruction->operand_count || instruction->uses[0].access == ACCESS_INLINE;
    if ((needs_none && cursor_at_end(&operands)) ||
        !parse_field(assembly, PARSE_OPERANDS, operands))
        return;
    if (parser->operands.count != instruction->operand_count) {
        report_count(assembly, instruction);
        return;
    }
    for (unsigned i = 0; i < instruction->operand_count; i++)
        operand_encode(assembly, &parser->operands.items[i], instruction->uses[i]);
}

static void enter(Assembly *assembly, Text mnemonic, Instruction instruction)
{
    Identifier *name = identifiers_enter(&assembly->identifiers, mnemonic);
    Instruction *entered = ARENA_NEW(&assembly->arena, Instruction);
    *entered = instruction;
    entered->operator=(Operator){name->text.start, assemble_instruction, instruction.bytes};
    name->operator= & entered->operator;
    name->syntax = SYNTAX_EXPRESSIONS;
}

/* The assembler's own mnemonics. POPL is MOVL with (SP)+ as part of its opcode. */
static const Instruction pseudo_instructions[] = {
    {{"POPL"}, 0x8ED0, 2, 1, {{ACCESS_WRITE, TYPE_LONG}}},
    {{"BSB"}, OP_BSBB, 1, 1, {{ACCESS_BRANCH, TYPE_BYTE}}},
    {{"BUGW"}, 0xFEFF, 2, 1, {{ACCESS_INLINE, TYPE_WORD}}},
    {{"BUGL"}, 0xFDFF, 2, 1, {{ACCESS_INLINE, TYPE_LONG}}},
    {{"ESCD"}, 0xFD, 1},
    {{"ESCE"}, 0xFE, 1},
    {{"ESCF"}, 0xFF, 1},
};

/* Beside those that end in 2, these mnemonics may be written without their digit. */
static bool may_drop_digit(unsigned code)
{
    return code == OP_MOVC3 || code == OP_CMPC3 || code == OP_CMPP3 || code == OP_ADDP4 ||
           code == OP_SUBP4;
}

/* PUSHAF and MOVAD are other names of PUSHAL and MOVAQ, but take #1 as a floating-point number. */
static OperandType first_operand_type(Text mnemonic, const Opcode *opcode)
{
    OperandType named = (OperandType)text_lower(mnemonic.start[mnemonic.length - 1]);
    return opcode_access(opcode, 0) == ACCESS_ADDRESS && operand_type_is_float(named) &&
                   strcmp(mnemonic.start, opcode->mnemonic) != 0
               ? named
               : opcode_type(opcode, 0);
}

/* ADDL2 may be written ADDL, and so on. */
static void enter_opcode(Assembly *assembly, Text mnemonic, Instruction instruction)
{
    enter(assembly, mnemonic, instruction);
    if (mnemonic.start[mnemonic.length - 1] == '2' || may_drop_digit(instruction.bytes))
        enter(assembly, text_slice(mnemonic, 0, mnemonic.length - 1), instruction);
}

void instructions_enter(Assembly *assembly)
{
    for (size_t i = 0; i < COUNT_OF(pseudo_instructions); i++)
        enter(assembly, text_of(pseudo_instructions[i].operator.name), pseudo_instructions[i]);
    for (const OpcodeName *name = opcode_names; name < opcode_names + opcode_name_count; name++) {
        const Opcode *opcode = opcode_by_code(name->code);
        bool is_escaped = name->code > UINT8_MAX;
        Instruction instruction = {.bytes = is_escaped ? __builtin_bswap16(name->code) : name->code,
                                   .size = 1 + is_escaped,
                                   .operand_count = opcode->operand_count};
        for (unsigned i = 0; i < opcode->operand_count; i++)
            instruction.uses[i] =
                (OperandUse){(char)opcode_access(opcode, i), (char)opcode_type(opcode, i)};
        Text mnemonic = text_of(name->name);
        instruction.uses[0].type = (char)first_operand_type(mnemonic, opcode);
        enter_opcode(assembly, mnemonic, instruction);
    }
}

static bool read_use(Text descriptor, OperandUse *use)
{
    if (descriptor.length != 2)
        return false;
    *use = (OperandUse){text_lower(descriptor.start[0]), text_lower(descriptor.start[1])};
    return strchr("armwvb", use->access) &&
           strchr(use->access == ACCESS_BRANCH ? "bw" : "bwlqofdgh", use->type);
}

static void define_opcode(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    Text name = macro_processor_expect_symbol(assembly->macros, &operands, "the opcode's name");
    cursor_take(&operands, ',');
    const char *code_at = cursor_position(&operands);
    Value code;
    if (!name.length || !expression_read(assembly, &operands, NEED_NUMBER, &code))
        return;
    if (code.number > UINT16_MAX ||
        (code.number >= FIRST_ESCAPE_CODE && code.number <= UINT8_MAX)) {
        assembly_error(assembly, code_at, "ILLOPDEFVL", "an opcode is 0 to 251, or 256 to 65535");
        return;
    }
    Instruction instruction = {.bytes = (uint16_t)code.number,
                               .size = 1 + (code.number > UINT8_MAX)};
    for (Text descriptor; assembly_next_word(assembly, &operands, &descriptor);) {
        if (instruction.operand_count == MOST_OPERANDS ||
            !read_use(descriptor, &instruction.uses[instruction.operand_count++])) {
            assembly_error(assembly, descriptor.start, "ILLOPDEF",
                           "expected up to %d operand descriptors, such as RL, WB or BW",
                           MOST_OPERANDS);
            return;
        }
    }
    enter(assembly, name, instruction);
}

/* .REFn is an instruction of one operand and no opcode. */
static void assemble_operand(Assembly *assembly, const Operator *self, Cursor operands)
{
    Instruction instruction = {*self, .operand_count = 1,
                               .uses = {{ACCESS_REFERENCE, (char)self->variant}}};
    assemble_instruction(assembly, &instruction.operator, operands);
}

static void describe_operand(Assembly *assembly, const Operator *self, Cursor operands)
{
    const Parser *parser = &assembly->parser;
    Text symbol =
        macro_processor_expect_target(assembly->macros, &operands, "a symbol to take the type");
    cursor_take(&operands, ',');
    if (!symbol.length)
        return;

    /* After a mistake the symbol still gets a value, so that its uses are not reported too. */
    size_t count = parse_field(assembly, PARSE_OPERANDS, operands) ? parser->operands.count : 0;
    if (count > 1)
        report_count(assembly, &(Instruction){*self, .operand_count = 1});
    uint32_t type = count ? operand_describe(assembly, parser->operands.items) : 0;
    symbol_assign(assembly, symbol, value_absolute(type), false);
}

const Operator instruction_directives[] = {
    {".OPDEF", define_opcode},
    {".NTYPE", describe_operand},
    {".REF1", assemble_operand, TYPE_BYTE},
    {".REF2", assemble_operand, TYPE_WORD},
    {".REF4", assemble_operand, TYPE_LONG},
    {".REF8", assemble_operand, TYPE_QUAD},
    {".REF16", assemble_operand, TYPE_OCTA},
    {0},
};
