#include "debugger/values.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/bytes.h"
#include "dump/disassembler.h"
#include "fields/values/number.h"
#include "runtime/text/time_text.h"
#include "vax/numbers/decimal.h"
#include "vax/numbers/float_shortest.h"
#include "vax/object/message_section.h"
#include "vax/symbols.h"
#include "vax/vms.h"
#include "vm/memory.h"

enum {
    LONGEST_VALUE = 2 + UINT16_MAX,
    LONGEST_TEXT_SHOWN = 512,
    DEFAULT_TEXT_LENGTH = 32,
    MOST_WHOLE_DIGITS = 9,
};

const char value_register_names[VM_REGISTER_COUNT][4] = {"R0", "R1", "R2", "R3", "R4",  "R5",
                                                         "R6", "R7", "R8", "R9", "R10", "R11",
                                                         "AP", "FP", "SP", "PC"};

uint64_t value_number(Text bytes)
{
    uint64_t number = 0;
    memcpy(&number, bytes.start, bytes.length < sizeof number ? bytes.length : sizeof number);
    return number;
}

/* Two statuses may differ in severity alone, as SS$_WASSET and SS$_ACCVIO do. */
static const char *exact_status_name(const char *prefix, VmsStatus status)
{
    for (size_t i = 0; i < vms_symbol_count; i++)
        if (vms_symbols[i].value == status && !strncmp(vms_symbols[i].name, prefix, strlen(prefix)))
            return vms_symbols[i].name;
    return NULL;
}

static bool find_linked_message(Subject subject, VmsStatus status, SectionMessage *message)
{
    MessageSections sections = {0};
    SUBJECT_FOR_EACH_IMAGE (image, subject)
        message_sections_of(image, &sections);
    bool is_found = false;
    ARRAY_FOR_EACH (section, &sections)
        is_found = is_found || message_section_find(*section, status, message);
    ARRAY_FREE(&sections);
    return is_found;
}

const ImageSymbol *value_linked_status(Subject subject, VmsStatus status)
{
    if (!find_linked_message(subject, status, &(SectionMessage){0}))
        return NULL;
    SUBJECT_FOR_EACH_IMAGE (image, subject)
        ARRAY_FOR_EACH (symbol, &image->symbols)
            if (symbol->kind == IMAGE_CONSTANT && symbol->value == (status & ~STS$M_CONTROL))
                return symbol;
    return NULL;
}

void value_show_status(Subject subject, VmsStatus status, Buffer *out)
{
    const ImageSymbol *linked = value_linked_status(subject, status);
    const VmsMessage *message = status ? vms_message_find(status) : NULL;
    const char *facility = vms_facility_name(status), *exact = NULL;
    char prefix[VMS_LONGEST_SYMBOL];
    if (facility) {
        snprintf(prefix, sizeof prefix, "%s$_", strcmp(facility, "SYSTEM") ? facility : "SS");
        if (!message || message->status != status)
            exact = exact_status_name(prefix, status);
    }
    if (linked)
        buffer_append_text(out, linked->name);
    else if (exact)
        buffer_format(out, "%s", exact);
    else if (facility && message)
        buffer_format(out, "%s%s", prefix, message->ident);
    else
        buffer_format(out, "^X%08X", status);
}

void value_show_address(Subject subject, uint32_t address, Buffer *out)
{
    if (!image_name_address(subject_image_at(subject, address), address, out))
        buffer_format(out, address ? "^X%08X" : "%u", address);
}

void value_show_text(Text text, size_t most, Buffer *out)
{
    buffer_append_byte(out, '"');
    for (size_t i = 0; i < text.length && i < most; i++) {
        uint8_t byte = text.start[i];
        if (byte < ' ' || byte > '~')
            buffer_format(out, "\\x%02X", byte);
        else
            buffer_format(out, byte == '"' || byte == '\\' ? "\\%c" : "%c", byte);
    }
    buffer_format(out, text.length > most ? "\"..." : "\"");
}

void value_show_conditions(uint32_t psl, Buffer *out)
{
    buffer_format(out, "%c%c%c%c", psl & VM_PSL_N ? 'N' : 'n', psl & VM_PSL_Z ? 'Z' : 'z',
                  psl & VM_PSL_V ? 'V' : 'v', psl & VM_PSL_C ? 'C' : 'c');
}

size_t value_show_instruction(Subject subject, uint32_t address, Buffer *out)
{
    Text code = subject_bytes(subject, address, LONGEST_INSTRUCTION);
    const Image *image = subject_image_at(subject, address);
    return code.length ? disassemble(code, address, disassembler_symbolizer(image), out) : 0;
}

static size_t show_octaword(const ValueType *type, Datum datum, Buffer *out)
{
    buffer_format(out, "^X%016" PRIX64 "%016" PRIX64, bytes_load64(datum.bytes.start + 8),
                  bytes_load64(datum.bytes.start));
    return type->size;
}

static size_t show_integer(const ValueType *type, Datum datum, Buffer *out)
{
    if (!type->is_integer)
        return show_octaword(type, datum, out);
    number_to_text(&(ValueForm){type}, (const uint8_t *)datum.bytes.start, out);
    buffer_format(out, " (^X%0*" PRIX64 ")", 2 * type->size,
                  value_number(text_slice(datum.bytes, 0, type->size)));
    return type->size;
}

static size_t show_float(const ValueType *type, Datum datum, Buffer *out)
{
    FloatBits value = 0;
    memcpy(&value, datum.bytes.start, type->size);
    if (float_is_reserved(type->float_type, value))
        buffer_format(out, "a reserved operand");
    else
        float_shortest_append(out, type->float_type, value, MOST_WHOLE_DIGITS);
    return type->size;
}

static size_t show_numeric(const ValueType *type, Datum datum, Buffer *out)
{
    ValueForm form = {type, datum.length ?: 1};
    size_t size = value_form_size(&form);
    if (size > datum.bytes.length)
        return 0;
    const char *fault = form.length > DECIMAL_MOST_DIGITS
                            ? "a numeric string has at most 31 digits"
                            : number_to_text(&form, (const uint8_t *)datum.bytes.start, out);
    if (fault) {
        value_show_text(text_slice(datum.bytes, 0, size), LONGEST_TEXT_SHOWN, out);
        buffer_format(out, " (%s)", fault);
    }
    return size;
}

/* Without a length, the number ends at the first nibble that is a sign. */
static size_t show_packed(const ValueType *type, Datum datum, Buffer *out)
{
    (void)type;
    const uint8_t *bytes = (const uint8_t *)datum.bytes.start;
    size_t size = decimal_packed_size(datum.length);
    while (!datum.length && size < datum.bytes.length &&
           size < decimal_packed_size(DECIMAL_MOST_DIGITS) && (bytes[size - 1] & 0xF) <= 9)
        size++;
    if (size > datum.bytes.length)
        return 0;

    unsigned sign = bytes[size - 1] & 0xF;
    bool is_valid = sign > 9;
    buffer_append_byte(out, decimal_sign_is_minus(sign) ? '-' : '+');
    for (size_t place = datum.length && datum.length % 2 == 0; place < 2 * size - 1; place++) {
        unsigned digit = bytes[place / 2] >> (place % 2 ? 0 : 4) & 0xF;
        is_valid &= digit <= 9;
        buffer_format(out, "%X", digit);
    }
    if (!is_valid)
        buffer_format(out, " (not a packed decimal)");
    return size;
}

/* Shows `length` characters that follow `skipped` bytes. */
static size_t show_characters(Datum datum, size_t skipped, size_t length, Buffer *out)
{
    if (skipped + length > datum.bytes.length)
        return 0;
    value_show_text(text_slice(datum.bytes, skipped, length),
                    datum.length ? length : LONGEST_TEXT_SHOWN, out);
    return skipped + length;
}

static size_t show_ascii(const ValueType *type, Datum datum, Buffer *out)
{
    (void)type;
    size_t usual = text_slice(datum.bytes, 0, DEFAULT_TEXT_LENGTH).length;
    return show_characters(datum, 0, datum.length ? datum.length : usual, out);
}

static size_t show_counted(const ValueType *type, Datum datum, Buffer *out)
{
    return show_characters(datum, type->count_size,
                           value_number(text_slice(datum.bytes, 0, type->count_size)), out);
}

static size_t show_asciz(const ValueType *type, Datum datum, Buffer *out)
{
    (void)type;
    return show_characters(datum, 0, strnlen(datum.bytes.start, datum.bytes.length), out) + 1;
}

static size_t show_string(const ValueType *type, Datum datum, Buffer *out)
{
    uint32_t address = bytes_load32(datum.bytes.start + DSC$A_POINTER);
    uint32_t length = bytes_load16(datum.bytes.start + DSC$W_LENGTH);
    if (datum.bytes.start[DSC$B_CLASS] == DSC$K_CLASS_VS) {
        length = value_number(subject_bytes(datum.subject, address, sizeof(uint16_t)));
        address += sizeof(uint16_t);
    }
    Text text = subject_bytes(datum.subject, address, length);
    if (text.length == length)
        value_show_text(text, datum.length ? datum.length : LONGEST_TEXT_SHOWN, out);
    else
        buffer_format(out, "(%u bytes at ^X%08X, which cannot be read)", length, address);
    return type->size;
}

static size_t show_descriptor(const ValueType *type, Datum datum, Buffer *out)
{
    const uint8_t *bytes = (const uint8_t *)datum.bytes.start;
    show_string(type, datum, out);
    buffer_format(out, " (length %u, type %u, class %u, at ", bytes_load16(bytes + DSC$W_LENGTH),
                  bytes[DSC$B_DTYPE], bytes[DSC$B_CLASS]);
    value_show_address(datum.subject, bytes_load32(bytes + DSC$A_POINTER), out);
    buffer_append_byte(out, ')');
    return type->size;
}

static size_t show_address(const ValueType *type, Datum datum, Buffer *out)
{
    value_show_address(datum.subject, bytes_load32(datum.bytes.start), out);
    return type->size;
}

static size_t show_status(const ValueType *type, Datum datum, Buffer *out)
{
    VmsStatus status = bytes_load32(datum.bytes.start);
    const VmsMessage *message = vms_message_find(status);
    SectionMessage linked;
    value_show_status(datum.subject, status, out);
    if (find_linked_message(datum.subject, status, &linked))
        buffer_format(out, " (%.*s)", TEXT_ARGS(linked.text));
    else if (message)
        buffer_format(out, " (%s)", message->text);
    return type->size;
}

static size_t show_time(const ValueType *type, Datum datum, Buffer *out)
{
    VmsTime time = (VmsTime)bytes_load64(datum.bytes.start);
    if (!time_text_format(time, false, out))
        buffer_format(out, "%" PRId64 " (not a time)", time);
    return type->size;
}

/* Returns the number of bytes that the value takes up, or 0 if there are too few. */
typedef size_t Show(const ValueType *type, Datum datum, Buffer *out);

/* For each kind that value_types has. */
static Show *const shows[] = {
    [VALUE_INTEGER] = show_integer,  [VALUE_FLOAT] = show_float,
    [VALUE_PACKED] = show_packed,    [VALUE_NUMERIC] = show_numeric,
    [VALUE_TEXT] = show_ascii,       [VALUE_COUNTED_TEXT] = show_counted,
    [VALUE_ENDED_TEXT] = show_asciz, [VALUE_TIME] = show_time,
    [VALUE_STRING] = show_string,    [VALUE_DESCRIPTOR] = show_descriptor,
    [VALUE_ADDRESS] = show_address,  [VALUE_STATUS] = show_status,
};

const ValueType *value_likely_type(Subject subject, uint32_t address)
{
    Text bytes = subject_bytes(subject, address, DSC$K_S_BLN);
    if (bytes.length == DSC$K_S_BLN && bytes.start[DSC$B_DTYPE] == DSC$K_DTYPE_T &&
        (bytes.start[DSC$B_CLASS] == DSC$K_CLASS_S || bytes.start[DSC$B_CLASS] == DSC$K_CLASS_D))
        return value_type(TEXT("descriptor"));
    return value_type(subject_has_room(subject, address, 4)   ? TEXT("long")
                      : subject_has_room(subject, address, 2) ? TEXT("word")
                                                              : TEXT("byte"));
}

size_t value_show(const ValueType *type, Datum datum, Buffer *out)
{
    if (!datum.bytes.length || datum.bytes.length < type->size)
        return 0;
    return shows[type->kind](type, datum, out);
}

size_t value_show_at(Subject subject, const ValueType *type, uint32_t address, unsigned length,
                     Buffer *out)
{
    Text bytes = subject_bytes(subject, address, type->size ? type->size : LONGEST_VALUE);
    size_t size = value_show(type, (Datum){subject, bytes, length}, out);
    if (!size)
        buffer_format(out, "(^X%08X cannot be read)", address + (uint32_t)bytes.length);
    return size;
}
