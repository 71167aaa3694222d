#include "debugger/trace_calls.h"

#include "debugger/blocks.h"
#include "runtime/rms/services.h"

enum {
    LONGEST_STRING_SHOWN = 80,
    SMALLEST_IN_HEXADECIMAL = 1 << 16,
};

/* The fields that tell most about each RMS service. RSA and ESA are those of the FAB's NAM. */
typedef struct {
    const char *service, *inputs, *outputs;
} ServiceFields;

static const ServiceFields service_fields[] = {
    {"SYS$OPEN", "FNA DNA FAC SHR FOP", "ORG RFM RAT MRS RSA"},
    {"SYS$CREATE", "FNA DNA FAC SHR FOP ORG RFM RAT MRS", "RSA"},
    {"SYS$PARSE", "FNA DNA", "ESA"},
    {"SYS$SEARCH", "ESA", "RSA"},
    {"SYS$CONNECT", "FAB KRF ROP", ""},
    {"SYS$REWIND", "KRF", ""},
    {"SYS$FIND", "RAC ROP KRF KBF", "RFA"},
    {"SYS$GET", "RAC ROP KRF KBF", "RBF RFA"},
    {"SYS$PUT", "RAC ROP RBF", "RFA"},
    {"SYS$UPDATE", "ROP RBF", ""},
    {"SYS$READ", "BKT USZ", "RSZ RBF"},
    {"SYS$WRITE", "BKT RSZ RBF", ""},
    {"SYS$SPACE", "BKT", "STV"},
    {NULL, "FNA", ""},
};

static const ServiceFields *fields_of(const Routine *routine)
{
    const ServiceFields *fields = service_fields;
    while (fields->service && strcmp(fields->service, routine->name) != 0)
        fields++;
    return fields;
}

bool trace_is_rms_service(const Routine *routine)
{
    for (const RoutineFamily *const *family = rms_families; *family; family++)
        if (routine >= (*family)->routines && routine < (*family)->routines + (*family)->count)
            return true;
    return false;
}

static void show_keyword(Block block, Text keyword, Buffer *out)
{
    const BlockField *field = block_field(&block, keyword), *nam = block_field(&block, TEXT("NAM"));
    if (!field && nam && block_at(block.subject, block_field_number(&block, nam), &block))
        field = block_field(&block, keyword);
    if (!field || block_field_is_empty(&block, field))
        return;
    buffer_format(out, " %.*s=", TEXT_ARGS(keyword));
    block_show_field(&block, field, out);
}

static void show_fields(Subject subject, Address address, const char *keywords, Buffer *out)
{
    Block block;
    if (!block_at(subject, address, &block))
        return;
    while (*keywords) {
        Text keyword = {keywords, strcspn(keywords, " ")};
        show_keyword(block, keyword, out);
        keywords += keyword.length + (keywords[keyword.length] == ' ');
    }
}

static void show_number(uint32_t value, Buffer *out)
{
    bool is_small = value < SMALLEST_IN_HEXADECIMAL || -value < SMALLEST_IN_HEXADECIMAL;
    buffer_format(out, is_small ? "%d" : "^X%08X", value);
}

/* A JSB routine's parameter is named for its register. */
static uint32_t argument(const Call *call, unsigned position, const Parameter *parameter)
{
    if (call->routine->linkage != LINKAGE_JSB)
        return call_argument(call, position);
    return call->registers[strtoul(parameter->name.start + 1, NULL, 10) % VM_REGISTER_COUNT];
}

static bool is_kind(const Parameter *parameter, const char *kind)
{
    return text_equal(parameter->kind, text_of(kind));
}

/* The type of what the argument points to; NULL if it is passed by value or is no plain value. */
static const ValueType *referenced_type(const Parameter *parameter)
{
    return is_kind(parameter, "status") || is_kind(parameter, "address")
               ? NULL
               : value_type(parameter->kind);
}

static void show_referenced(Subject subject, const ValueType *type, Address address, Buffer *out)
{
    value_show_at(subject, type, address, LONGEST_STRING_SHOWN, out);
}

static void show_input(Subject subject, const Call *call, const Parameter *parameter,
                       uint32_t value, Buffer *out)
{
    const ValueType *type = referenced_type(parameter);
    if (!parameter->kind.length)
        show_number(value, out);
    else if (is_kind(parameter, "mask"))
        buffer_format(out, "^X%X", value);
    else if (is_kind(parameter, "status"))
        value_show_status(subject, value, out);
    else if (type && value && !parameter->is_output)
        show_referenced(subject, type, value, out);
    else
        value_show_address(subject, value, out);

    if (is_kind(parameter, "fab") || is_kind(parameter, "rab"))
        show_fields(subject, value, fields_of(call->routine)->inputs, out);
}

/* Describes the argument at a position. False if it was not passed, or the routine has none
 * there. */
static bool passed_parameter(const Call *call, unsigned position, Parameter *parameter)
{
    return (position <= call->count || call->routine->linkage == LINKAGE_JSB) &&
           routine_parameter(call->routine, position, parameter);
}

void trace_show_call(Subject subject, const Call *call, Buffer *out)
{
    const char *comma = "";
    Parameter parameter;
    buffer_format(out, "%s(", call->routine->name);
    for (unsigned position = 1; passed_parameter(call, position, &parameter); position++) {
        uint32_t value = argument(call, position, &parameter);
        if (!value && !parameter.repeats && (parameter.is_optional || parameter.kind.length))
            continue;
        buffer_format(out, "%s%.*s=", comma, TEXT_ARGS(parameter.name));
        show_input(subject, call, &parameter, value, out);
        comma = ", ";
    }
    buffer_append_byte(out, ')');
}

static void show_outputs(Subject subject, const Call *call, Buffer *out)
{
    Parameter parameter;
    for (unsigned position = 1; passed_parameter(call, position, &parameter); position++) {
        const ValueType *type = referenced_type(&parameter);
        Address address = call_argument(call, position);
        if (parameter.is_output && type && address) {
            buffer_format(out, " %.*s=", TEXT_ARGS(parameter.name));
            show_referenced(subject, type, address, out);
        }
    }
}

/* Only a service is sure to return a status: a library routine's small result may be a number. */
void trace_show_result(Subject subject, const Call *call, Buffer *out)
{
    uint32_t result = call->registers[0];
    bool is_status = text_starts_with_ignoring_case(text_of(call->routine->name), TEXT("SYS$")) ||
                     (result >= SMALLEST_IN_HEXADECIMAL && vms_message_find(result));
    buffer_format(out, " = ");
    if (is_status)
        value_show_status(subject, result, out);
    else
        show_number(result, out);

    bool has_failed = is_status && !vms_succeeded(result);
    if (trace_is_rms_service(call->routine))
        show_fields(subject, call_argument(call, 1),
                    has_failed ? "STV" : fields_of(call->routine)->outputs, out);
    if (!has_failed)
        show_outputs(subject, call, out);
}
