/* The command that changes registers and memory. */
#include "debugger/expression.h"
#include "vax/numbers/float_text.h"
#include "vm/memory.h"

enum {
    PSW_MASK = 0xFF /* the part of the PSL that a program may change */
};

static bool encode_float(Debugger *debugger, const ValueType *type, Text text, Buffer *bytes)
{
    FloatBits value = 0;
    if (float_parse(type->float_type, text, FLOAT_ROUND, &value) != FLOAT_OK)
        return debugger_fail(debugger, "'%.*s' is no %s number", TEXT_ARGS(text), type->help);
    buffer_append(bytes, &value, type->size);
    return true;
}

/* Text in quotes is stored as it is, whatever the type. */
static bool encode(Debugger *debugger, const ValueType *type, Text text, Buffer *bytes)
{
    if (text.length >= 2 && text.start[0] == '"' && text.start[text.length - 1] == '"') {
        buffer_append_text(bytes, text_slice(text, 1, text.length - 2));
        return true;
    }
    if (type->float_type)
        return encode_float(debugger, type, text, bytes);
    if (!type->is_integer)
        return debugger_fail(debugger, "only integers, floats and \"text\" can be deposited");
    uint32_t value;
    if (!expression_value(debugger, &text, &value) || !expression_end(debugger, &text))
        return false;
    buffer_append_number(bytes, (int32_t)value, type->size);
    return true;
}

static bool store(Debugger *debugger, Location location, Text bytes)
{
    Vm *vm = debugger->subject.vm;
    void *target = NULL;
    if (!location.is_register)
        target = vm_writable(vm, location.address, bytes.length);
    else if (bytes.length == examine_bytes(debugger, location, bytes.length).length)
        target = location.address == REGISTER_PSL ? &vm->psl : &vm->registers[location.address];
    if (!target)
        return debugger_fail(debugger, "that location cannot be written");
    memcpy(target, bytes.start, bytes.length);
    vm->psl = VM_PSL_USER | (vm->psl & (PSW_MASK | VM_PSL_TP));
    triggers_note_deposit(debugger);
    return true;
}

bool deposit_value(Debugger *debugger, Operands *operands)
{
    Location location;
    if (!expression_location(debugger, operands, &location))
        return false;
    if (!words_take(&operands->rest, '='))
        return debugger_fail(debugger, "an '=' and a value are missing");
    Buffer bytes = {0};
    bool is_stored = encode(debugger, location.type, text_trim(operands->rest), &bytes);
    if (operands->length && location.type == value_type(TEXT("ascii"))) {
        buffer_fill(&bytes, ' ', operands->length);
        bytes.length = operands->length;
    }
    is_stored = is_stored && store(debugger, location, buffer_text(&bytes));
    buffer_free(&bytes);
    return is_stored;
}
