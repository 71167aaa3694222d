#include "rmslib/fdl/values.h"

#include <ctype.h>
#include <stdlib.h>

void fdl_fail(FdlReader *reader, Text at, const char *format, ...)
{
    Place place = reader->line;
    place.column = (unsigned)(at.start - place.source.start) + 1;
    va_list arguments;
    va_start(arguments, format);
    diagnostics_report_list(reader->diagnostics, SEVERITY_ERROR, place, NULL, format, arguments);
    va_end(arguments);
    reader->errors++;
}

bool fdl_parse_number(Text text, uint64_t *number)
{
    *number = 0;
    for (size_t i = 0; i < text.length; i++) {
        if (!isdigit((uint8_t)text.start[i]) || *number > UINT32_MAX)
            return false;
        *number = *number * 10 + (uint64_t)(text.start[i] - '0');
    }
    return text.length;
}

/* A quote inside the string is written twice. The caller frees the result. */
static Buffer unquote(Text value)
{
    Buffer string = {0};
    bool is_quoted = value.length >= 2 && fdl_is_quote(value.start[0]) &&
                     value.start[value.length - 1] == value.start[0];
    Text inner = is_quoted ? text_slice(value, 1, value.length - 2) : value;
    for (size_t i = 0; i < inner.length; i += is_quoted && inner.start[i] == value.start[0] ? 2 : 1)
        buffer_append_byte(&string, (uint8_t)inner.start[i]);
    return string;
}

static void set_number(FdlReader *reader, const FdlAttribute *attribute, Text value)
{
    const Field *field = &attribute->field;
    uint64_t number;
    if (attribute->kind == FDL_CHARACTER && value.length == 3 && fdl_is_quote(value.start[0]))
        rules_store(field, reader->target, (uint8_t)value.start[1]);
    else if (!fdl_parse_number(value, &number) || !rules_store(field, reader->target, number))
        fdl_fail(reader, value, "%s takes a number from 0 to %llu", field->name,
                 (1ULL << 8 * field->size) - 1);
}

static void set_bits(FdlReader *reader, const FdlAttribute *attribute, unsigned code)
{
    uint64_t others =
        attribute->bits ? rules_load(&attribute->field, reader->target) & ~attribute->bits : 0;
    rules_store(&attribute->field, reader->target, others | code);
}

static void set_keyword(FdlReader *reader, const FdlAttribute *attribute, Text value)
{
    const FdlKeyword *keyword = fdl_keyword_find(attribute->keywords, value);
    if (keyword) {
        set_bits(reader, attribute, keyword->code);
        return;
    }
    Buffer choices = fdl_keyword_list(attribute->keywords);
    fdl_fail(reader, value, "%s takes one of: %s", attribute->field.name, buffer_string(&choices));
    buffer_free(&choices);
}

/* A YES/NO attribute without a value means YES. */
static void set_switch(FdlReader *reader, const FdlAttribute *attribute, Text value)
{
    static const FdlKeyword switches[] = {{"yes", 1}, {"true", 1}, {"no", 0}, {"false", 0}, {0}};
    const FdlKeyword *keyword = value.length ? fdl_keyword_find(switches, value) : switches;
    if (keyword)
        set_bits(reader, attribute,
                 keyword->code == (attribute->kind == FDL_SETS) ? attribute->bits : 0);
    else
        fdl_fail(reader, value, "%s takes yes or no", attribute->field.name);
}

static void set_name(FdlReader *reader, const Field *field, Text value)
{
    Buffer name = unquote(value);
    char *target = (char *)reader->target + field->offset;
    memset(target, 0, field->size);
    if (name.length <= field->size)
        memcpy(target, buffer_string(&name), name.length);
    else
        fdl_fail(reader, value, "%s takes at most %zu characters", field->name, field->size);
    buffer_free(&name);
}

static void set_weights(FdlReader *reader, Text value)
{
    RmsKey *key = reader->target;
    bool is_valid = value.length == 2 * sizeof key->weights;
    for (size_t i = 0; i < sizeof key->weights && is_valid; i++) {
        char digits[] = {value.start[2 * i], value.start[2 * i + 1], 0};
        is_valid = isxdigit((uint8_t)digits[0]) && isxdigit((uint8_t)digits[1]);
        key->weights[i] = (uint8_t)strtoul(digits, NULL, 16);
    }
    reader->has_weights[key - reader->definition->keys] = true;
    if (!is_valid)
        fdl_fail(reader, value,
                 "COLLATING_WEIGHTS takes two hexadecimal digits for each of 256 characters");
}

static void set_date(FdlReader *reader, const Field *field, Text value)
{
    Buffer text = unquote(value);
    struct tm date = {0};
    const char *rest = strptime(buffer_string(&text), " %d-%b-%Y", &date);
    if (rest && *rest)
        rest = strptime(rest + 1, " %H:%M", &date);
    if (rest && *rest == ':')
        rest = strptime(rest, ":%S", &date);
    uint64_t hundredths = 0;
    bool is_valid = rest && (!*rest || (*rest == '.' && strlen(rest) == 3 &&
                                        fdl_parse_number(text_of(rest + 1), &hundredths)));
    struct tm normal = date; /* it makes 31-FEB a day in March */
    timegm(&normal);
    VmsTime time = is_valid && normal.tm_mon == date.tm_mon ? vms_time_join(date) : -1;
    if (time >= 0)
        rules_store(field, reader->target,
                    (uint64_t)time + hundredths * (VMS_TICKS_PER_SECOND / 100));
    else
        fdl_fail(reader, value, "%s takes a date such as \"9-AUG-1994 12:00:00.00\"", field->name);
    buffer_free(&text);
}

/* As (system:RWED, owner:RWED, group:RE, world:). What is not granted is denied. */
static void set_protection(FdlReader *reader, Text value)
{
    static const char classes[] = "SOGW", rights[] = "RWED";
    unsigned denied = UINT16_MAX;
    const char *class = NULL;
    bool is_in_rights = false, is_valid = value.length;
    for (size_t i = 0; i < value.length && is_valid; i++) {
        char c = text_upper(value.start[i]);
        if (c == ',' || c == ':' || c == '=') {
            is_in_rights = c != ',';
            class = is_in_rights ? class : NULL;
        } else if (is_in_rights && isalpha((uint8_t)c)) {
            const char *right = strchr(rights, c);
            is_valid = right && class;
            denied &= is_valid ? ~(1U << (4 * (class - classes) + (right - rights))) : 0;
        } else if (!class && isalpha((uint8_t)c)) {
            is_valid = (class = strchr(classes, c)) != NULL;
        }
    }
    reader->definition->attributes.history.has_protection = true;
    reader->definition->attributes.history.protection = (uint16_t)denied;
    if (!is_valid)
        fdl_fail(reader, value,
                 "PROTECTION takes a list such as (system:RWED, owner:RWED, group:RE, world:)");
}

void fdl_set_attribute(FdlReader *reader, const FdlAttribute *attribute, Text value)
{
    switch (attribute->kind) {
    case FDL_IGNORED:
        break;
    case FDL_NUMBER:
    case FDL_CHARACTER:
        set_number(reader, attribute, value);
        break;
    case FDL_KEYWORD:
        set_keyword(reader, attribute, value);
        break;
    case FDL_SETS:
    case FDL_CLEARS:
        set_switch(reader, attribute, value);
        break;
    case FDL_NAME:
        set_name(reader, &attribute->field, value);
        break;
    case FDL_WEIGHTS:
        set_weights(reader, value);
        break;
    case FDL_DATE:
        set_date(reader, &attribute->field, value);
        break;
    case FDL_PROTECTION:
        set_protection(reader, value);
        break;
    }
}
