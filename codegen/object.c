#include "codegen/object.h"

#include <sys/param.h>

#include "codegen/debugging.h"
#include "codegen/passes/symbols.h"
#include "codegen/state/psect.h"
#include "codegen/state/symbol_list.h"

enum {
    LONGWORD = 4,
    SIGN_SHIFT = -31,
};

/* The linker command that stores a field, by the field's size: a byte, a word, or more. */
static const TirCode store_commands[][3] = {
    [STORE_NUMBER] = {TIR_STO_B, TIR_STO_W, TIR_STO_L},
    [STORE_SIGNED] = {TIR_STO_SB, TIR_STO_SW, TIR_STO_L},
    [STORE_PATTERN] = {[2] = TIR_STO_L},
    [STORE_ADDRESS] = {[2] = TIR_STO_PIDR},
    [STORE_LITERAL] = {TIR_STO_LI},
    [STORE_RELATIVE] = {TIR_STO_BD, TIR_STO_WD, TIR_STO_LD},
    [STORE_BRANCH] = {TIR_STO_BD, TIR_STO_WD},
    [STORE_GENERAL] = {[2] = TIR_STO_PICR},
};

static const TirCode operator_commands[] = {
    ['+'] = TIR_OPR_ADD,
    ['-'] = TIR_OPR_SUB,
    ['*'] = TIR_OPR_MUL,
    ['/'] = TIR_OPR_DIV,
    ['@'] = TIR_OPR_ASH,
    ['&'] = TIR_OPR_AND,
    ['!'] = TIR_OPR_IOR,
    ['\\'] = TIR_OPR_EOR,
    [OPERATOR_NEGATE] = TIR_OPR_NEG,
    [OPERATOR_COMPLEMENT] = TIR_OPR_COM,
};

static void put_symbol(ObjectWriter *writer, const Symbol *symbol)
{
    ObjectSymbol global = {symbol->name->text, .flags = symbol->is_weak ? GLOBAL_WEAK : 0};
    if (symbol_is_defined(symbol)) {
        bool is_relocatable = symbol->value.kind == VALUE_RELOCATABLE;
        global.flags |= GLOBAL_DEFINED | (is_relocatable ? GLOBAL_RELOCATABLE : 0);
        global.value = symbol->value.number;
        global.psect = is_relocatable ? symbol->value.psect : 0;
        global.is_entry = symbol->is_entry;
        global.entry_mask = symbol->entry_mask;
    }
    object_put_symbol(writer, &global);
}

static void put_directory(const Assembly *assembly, ObjectWriter *writer)
{
    for (unsigned i = 0; i < assembly->psect_count; i++) {
        ObjectPsect psect = psect_for_object(assembly->psects[i]);
        object_put_psect(writer, &psect);
    }
    SymbolList symbols = symbols_sorted(assembly, symbol_is_public);
    ARRAY_FOR_EACH (symbol, &symbols)
        put_symbol(writer, *symbol);
    ARRAY_FREE(&symbols);
}

static void push_value(ObjectWriter *writer, Value value)
{
    if (value.kind == VALUE_RELOCATABLE)
        object_push_address(writer, value.psect, value.number);
    else
        object_push_number(writer, value.number);
}

static void put_step(ObjectWriter *writer, const Step *step)
{
    if (step->kind == STEP_VALUE)
        push_value(writer, step->value);
    else if (step->kind == STEP_OPERATOR)
        object_put_command(writer, operator_commands[(uint8_t)step->operation]);
    else if (step->kind == STEP_ENTRY_MASK)
        object_push_entry_mask(writer, step->symbol->name->text);
    else if (symbol_is_defined(step->symbol))
        push_value(writer, step->symbol->value);
    else
        object_push_symbol(writer, step->symbol->name->text);
}

static void push_expression(const Assembly *assembly, ObjectWriter *writer, const Fixup *fixup)
{
    if (fixup->value.kind <= VALUE_RELOCATABLE)
        push_value(writer, fixup->value);
    else
        for (unsigned i = 0; i < fixup->step_count; i++)
            put_step(writer, &assembly->steps.items[fixup->first_step + i]);
}

/* The linker works in longwords. The further ones of a wider field are zeros, or else the value
 * shifted right until only its sign is left. */
static void put_fixup(const Assembly *assembly, ObjectWriter *writer, const Fixup *fixup)
{
    Field field = fixup->field;
    push_expression(assembly, writer, fixup);
    object_put_command(writer, store_commands[field.store][MIN(field.size, LONGWORD) / 2]);
    for (unsigned stored = LONGWORD; stored + LONGWORD <= field.size; stored += LONGWORD) {
        if (field.store != STORE_SIGNED) {
            object_put_bytes(writer, TEXT("\0\0\0\0"));
            continue;
        }
        push_expression(assembly, writer, fixup);
        object_push_number(writer, (uint32_t)SIGN_SHIFT);
        object_put_command(writer, TIR_OPR_ASH);
        object_put_command(writer, TIR_STO_L);
    }
}

static void put_bytes(const Assembly *assembly, ObjectWriter *writer, size_t start, size_t end)
{
    if (start < end)
        object_put_bytes(writer, (Text){assembly->code.data + start, end - start});
}

/* Runs and fixups are both in the order of the code. An absolute psect stores nothing. */
static void put_code(const Assembly *assembly, ObjectWriter *writer)
{
    size_t next = 0;
    ARRAY_FOR_EACH (run, &assembly->runs) {
        if (!psect_is_relocatable(assembly->psects[run->psect]))
            continue;
        size_t position = run->position;
        size_t end = run == ARRAY_LAST(&assembly->runs) ? assembly->code.length : run[1].position;
        object_put_location(writer, run->psect, run->location);
        for (; next < assembly->fixups.count && assembly->fixups.items[next].position < end;
             next++) {
            const Fixup *fixup = &assembly->fixups.items[next];
            if (fixup->is_finished || fixup->position < run->position)
                continue;
            put_bytes(assembly, writer, position, fixup->position);
            put_fixup(assembly, writer, fixup);
            position = fixup->position + fixup->field.size;
        }
        put_bytes(assembly, writer, position, end);
    }
}

/* What .TRANSFER and .LINK ask of the linker. */
static void put_requests(const Assembly *assembly, ObjectWriter *writer)
{
    ARRAY_FOR_EACH (redefinition, &assembly->redefinitions) {
        object_put_location(writer, redefinition->address.psect, redefinition->address.number);
        object_redefine_symbol(writer, redefinition->symbol->name->text);
    }
    ARRAY_FOR_EACH (option, &assembly->link_options)
        object_put_link_option(writer, option);
}

static Completion completion_of(const Reports *reports)
{
    ARRAY_FOR_EACH (report, &reports->list)
        if (report->severity == SEVERITY_WARNING)
            return COMPLETION_WARNINGS;
    return COMPLETION_SUCCESS;
}

void object_write(const Assembly *assembly, Buffer *out)
{
    Text ident = assembly->ident.length ? assembly->ident : TEXT("0");
    ObjectWriter writer =
        object_begin(out, &(ObjectHeader){assembly->module_name, ident, TEXT(ASSEMBLER_NAME),
                                          assembly->title, vms_time_now()});
    put_directory(assembly, &writer);
    put_code(assembly, &writer);
    put_requests(assembly, &writer);
    if (assembly->enabled & ENABLE_TRACEBACK)
        debugging_write(assembly, &writer);
    object_end(&writer, &(ObjectEnd){completion_of(&assembly->reports), assembly->has_transfer,
                                     .transfer_psect = assembly->transfer.psect,
                                     .transfer_offset = assembly->transfer.number});
}
