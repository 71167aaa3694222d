/* The commands that show registers, memory and the values of expressions. */
#include <inttypes.h>

#include "debugger/blocks.h"
#include "debugger/place.h"

enum {
    MOST_ITEMS = UINT16_MAX,
    LONGEST_VALUE = 2 + UINT16_MAX,
    REGISTERS_IN_A_ROW = 4,
};

Text examine_bytes(const Debugger *debugger, Location location, size_t most)
{
    const Vm *vm = debugger->subject.vm;
    if (!location.is_register)
        return subject_bytes(debugger->subject, location.address, most);
    if (location.address == REGISTER_PSL)
        return text_slice((Text){(const char *)&vm->psl, sizeof vm->psl}, 0, most);
    return text_slice((Text){(const char *)vm->registers, sizeof vm->registers},
                      location.address * sizeof(uint32_t), most);
}

void examine_name(Debugger *debugger, Location location)
{
    if (!location.is_register)
        value_show_address(debugger->subject, location.address, &debugger->output);
    else
        buffer_format(&debugger->output, "%s",
                      location.address == REGISTER_PSL ? "PSL"
                                                       : value_register_names[location.address]);
}

/* An integer is shown in decimal and in a second radix, which is 16 unless 2 or 8 is asked for. */
static size_t show_datum(Debugger *debugger, const ValueType *type, Datum datum, unsigned radix)
{
    Buffer *out = &debugger->output;
    radix = radix ? radix : debugger->output_radix;
    if (!type->is_integer || (radix != 2 && radix != 8) || datum.bytes.length < type->size)
        return value_show(type, datum, out);
    uint64_t bits = value_number(text_slice(datum.bytes, 0, type->size));
    int width = 8 * (int)type->size;
    buffer_format(out, "%" PRId64 " (^", (int64_t)(bits << (64 - width)) >> (64 - width));
    if (radix == 8)
        buffer_format(out, "O%0*" PRIo64, (width + 2) / 3, bits);
    else
        for (buffer_append_byte(out, 'B'); width-- > 0;)
            buffer_append_byte(out, '0' + (bits >> width & 1));
    buffer_append_byte(out, ')');
    return type->size;
}

/* Shows a value on a line of its own, and moves the location past it. */
static bool show_value(Debugger *debugger, Location *location, unsigned length, unsigned radix)
{
    Buffer *out = &debugger->output;
    size_t line_start = out->length;
    examine_name(debugger, *location);
    buffer_format(out, ": ");
    size_t most = location->type->size ? location->type->size : LONGEST_VALUE;
    Datum datum = {debugger->subject, examine_bytes(debugger, *location, most), length};
    size_t size = show_datum(debugger, location->type, datum, radix);
    if (!size) {
        out->length = line_start;
        return location->is_register ? debugger_fail(debugger, "that value would go on past the PC")
                                     : debugger_fail(debugger, "the value at ^X%08X cannot be read",
                                                     location->address);
    }
    if (location->is_register && location->address == REGISTER_PSL) {
        buffer_append_byte(out, ' ');
        value_show_conditions(debugger->subject.vm->psl, out);
    }
    buffer_append_byte(out, '\n');
    location->address += location->is_register ? (size + 3) / 4 : size;
    debugger->next_examined = *location;
    return true;
}

static bool show_block(Debugger *debugger, Address address)
{
    Block block;
    if (!block_at(debugger->subject, address, &block) ||
        !subject_has_room(debugger->subject, address, block.layout->shortest))
        return false;
    value_show_address(debugger->subject, address, &debugger->output);
    buffer_format(&debugger->output, ": %s\n", block.layout->name);
    block_show(&block, &debugger->output);
    return true;
}

/* Shows the range FIRST:LAST. Without a type, the type of each value is guessed separately. */
static bool show_range(Debugger *debugger, Operands *operands, Location first)
{
    Location last;
    if (!expression_location(debugger, operands, &last))
        return false;
    if (first.is_register != last.is_register || last.address < first.address)
        return debugger_fail(debugger, "a range must go upwards, in the registers or in memory");
    if (last.address - first.address > MOST_ITEMS)
        return debugger_fail(debugger, "a range may cover at most %u bytes", MOST_ITEMS + 1);
    for (Location next = first; next.address - first.address <= last.address - first.address;) {
        if (!operands->type && !next.is_register)
            next.type = value_likely_type(debugger->subject, next.address);
        if (!show_value(debugger, &next, operands->length, operands->radix))
            return false;
    }
    return true;
}

/* After a comma, a register or a label is the next location, and anything else is a COUNT. */
static bool take_count(Debugger *debugger, Text *text, unsigned *count)
{
    Text rest = *text;
    return (words_take(&rest, ',') && expression_starts_with_place(debugger, rest)) ||
           expression_count(debugger, text, MOST_ITEMS, count);
}

static bool show_data(Debugger *debugger, Operands *operands)
{
    Location location;
    unsigned count = 0;
    if (!expression_location(debugger, operands, &location))
        return false;
    if (words_take(&operands->rest, ':'))
        return show_range(debugger, operands, location);
    if (!take_count(debugger, &operands->rest, &count))
        return false;
    if (location.is_register && count)
        return debugger_fail(debugger, "a register takes no COUNT; (Rn) is what it points to");
    if (!location.is_register && !operands->type && !count &&
        show_block(debugger, location.address))
        return true;

    bool is_length = location.type->takes_length && !operands->length;
    unsigned length = is_length ? count : operands->length;
    for (unsigned left = is_length || !count ? 1 : count; left; left--)
        if (!show_value(debugger, &location, length, operands->radix))
            return false;
    return true;
}

/* /INSTRUCTION or /SOURCE. As in `disassemble`, a lone number is a line and a COUNT may follow. */
static bool show_code(Debugger *debugger, Operands *operands)
{
    Text *text = &operands->rest;
    Address first = debugger->subject.vm->registers[VM_PC], last = UINT32_MAX;
    unsigned count = 1;
    bool is_range = words_span(*text, ":") < words_span(*text, ",") &&
                    expression_starts_with_place(debugger, *text);
    if (is_range) {
        count = MOST_ITEMS;
        if (!expression_value(debugger, text, &first) || !words_take(text, ':') ||
            !expression_value(debugger, text, &last))
            return false;
    } else if (text->length &&
               (!place_of_code(debugger, text, &first) || !take_count(debugger, text, &count))) {
        return false;
    }
    if (operands->qualifiers & QUALIFIER_SOURCE)
        return where_show_source(debugger, first, is_range ? last : first);
    return where_show_instructions(debugger, first, last, count);
}

/* With no operand, `examine` shows the value after the one that it showed last. */
static bool show_next(Debugger *debugger, const Operands *operands)
{
    Location next = debugger->next_examined;
    if (!next.type || (next.is_register && next.address > REGISTER_PSL))
        return debugger_fail(debugger, "a number, a symbol or a register is missing");
    next.type = operands->type ? operands->type : next.type;
    return show_value(debugger, &next, operands->length, operands->radix);
}

bool examine_memory(Debugger *debugger, Operands *operands)
{
    bool is_code = operands->qualifiers & (QUALIFIER_INSTRUCTION | QUALIFIER_SOURCE);
    if (!is_code && !operands->rest.length)
        return show_next(debugger, operands);
    do {
        if (!(is_code ? show_code : show_data)(debugger, operands))
            return false;
    } while (words_take(&operands->rest, ','));
    return expression_end(debugger, &operands->rest);
}

static void show_number(Debugger *debugger, uint32_t value, unsigned radix)
{
    Buffer *out = &debugger->output;
    Datum datum = {debugger->subject, {(const char *)&value, sizeof value}};
    show_datum(debugger, value_type(TEXT("long")), datum, radix);
    if (subject_locate(debugger->subject, value).label) {
        buffer_format(out, ", the address ");
        value_show_address(debugger->subject, value, out);
    }
    const VmsMessage *message = vms_message_find(value);
    if ((message && message->status == value) || value_linked_status(debugger->subject, value)) {
        buffer_format(out, ", the status ");
        value_show_status(debugger->subject, value, out);
    }
    buffer_append_byte(out, '\n');
}

bool examine_expression(Debugger *debugger, Operands *operands)
{
    do {
        uint32_t value;
        Text item = text_slice(operands->rest, 0, words_span(operands->rest, ","));
        operands->rest = text_slice(operands->rest, item.length, operands->rest.length);
        if (!expression_value(debugger, &item, &value) || !expression_end(debugger, &item))
            return false;
        show_number(debugger, value, operands->radix);
    } while (words_take(&operands->rest, ','));
    return true;
}

bool examine_registers(Debugger *debugger, Operands *operands)
{
    (void)operands;
    const Vm *vm = debugger->subject.vm;
    for (unsigned number = 0; number < VM_REGISTER_COUNT; number++)
        buffer_format(&debugger->output, "%-3s %08X%s", value_register_names[number],
                      vm->registers[number], (number + 1) % REGISTERS_IN_A_ROW ? "   " : "\n");
    buffer_format(&debugger->output, "PSL %08X   ", vm->psl);
    value_show_conditions(vm->psl, &debugger->output);
    buffer_append_byte(&debugger->output, '\n');
    return true;
}
