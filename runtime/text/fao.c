/* A directive is `!`, an optional repeat count and `(`, an optional width, and a code. */
#include "runtime/text/fao.h"

#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/core/state.h"
#include "runtime/text/time_text.h"
#include "vax/vms.h"

enum {
    NO_NUMBER = -1,
    NUMBER_FROM_PARAMETER = -2,
    LARGEST_NUMBER = GUEST_LONGEST_STRING + 1, /* any greater width or count overflows as surely */
    UIC_GROUP_BITS = 0x3FFF,
    UIC_FORMAT_SHIFT = 30,
};

typedef struct {
    int repeat, width;
    bool is_indirect;
    char code, detail; /* `U` and `L` for !UL */
} Directive;

typedef struct {
    Call *call;
    Text control; /* what is left of it */
    Address first_parameter;
    size_t position, available; /* among the parameters */
    Buffer *output;
    size_t start; /* of our text in the output */
    uint64_t last_number;
    size_t field_end; /* of an open !n< */
    bool is_in_field;
    bool case_matched, is_skipping; /* inside !n%C ... !%F */
} Formatter;

static char peek(const Text *control)
{
    return control->length ? control->start[0] : '\0';
}

static char take(Text *control)
{
    char c = peek(control);
    *control = text_slice(*control, 1, control->length);
    return c;
}

static bool accept(Text *control, char c)
{
    return peek(control) == c && take(control);
}

static int parse_number(Text *control)
{
    if (accept(control, '#'))
        return NUMBER_FROM_PARAMETER;
    int number = NO_NUMBER;
    while (peek(control) >= '0' && peek(control) <= '9') {
        number = (number == NO_NUMBER ? 0 : number * 10) + take(control) - '0';
        number = number < LARGEST_NUMBER ? number : LARGEST_NUMBER;
    }
    return number;
}

/* Reads what follows a `!`. */
static bool parse_directive(Text *control, Directive *directive)
{
    *directive = (Directive){.repeat = 1, .width = parse_number(control)};
    bool is_repeated = directive->width != NO_NUMBER && accept(control, '(');
    if (is_repeated) {
        directive->repeat = directive->width;
        directive->width = parse_number(control);
    }
    directive->is_indirect = accept(control, '@');
    directive->code = take(control);
    if (!directive->code)
        return false;
    if (strchr("AOXZUS%*", directive->code)) {
        if (!control->length)
            return false;
        directive->detail = take(control);
    }
    return !is_repeated || accept(control, ')');
}

/* Takes the text up to the next `!`, and that too. */
static Text take_literal(Text *control, bool *is_before_directive)
{
    const char *mark = memchr(control->start, '!', control->length);
    Text literal = {control->start, mark ? (size_t)(mark - control->start) : control->length};
    *control = text_slice(*control, literal.length + 1, control->length);
    *is_before_directive = mark;
    return literal;
}

static int parameters_taken(const Directive *directive)
{
    switch (directive->code) {
    case 'A':
        return directive->detail == 'D' || directive->detail == 'F' ? 2 : 1;
    case '%':
        return directive->detail && strchr("DTUI", directive->detail);
    case '-':
        return -1;
    default:
        return strchr("OXZUS+", directive->code) != NULL;
    }
}

size_t fao_parameter_count(Text control)
{
    int64_t count = 0;
    while (control.length) {
        bool has_directive;
        Directive directive;
        take_literal(&control, &has_directive);
        if (has_directive && parse_directive(&control, &directive))
            count += (directive.width == NUMBER_FROM_PARAMETER) +
                     (int64_t)directive.repeat * parameters_taken(&directive);
    }
    return count > 0 ? count : 0;
}

static uint32_t next_parameter(Formatter *formatter)
{
    size_t position = formatter->position++;
    if (position >= formatter->available)
        return 0;
    return guest_long(formatter->call, formatter->first_parameter + 4 * position);
}

static void resolve_number(Formatter *formatter, int *number)
{
    if (*number == NUMBER_FROM_PARAMETER) {
        int32_t value = (int32_t)next_parameter(formatter);
        *number = value < 0 ? 0 : value < LARGEST_NUMBER ? value : LARGEST_NUMBER;
    }
}

/* Cuts the output short, or pads it with blanks, to end at this length. */
static void fit(Buffer *output, size_t length)
{
    if (length > output->length)
        buffer_fill(output, ' ', length - output->length);
    output->length = length;
}

static Text zero_terminated(Call *call, Address address)
{
    size_t length = 0;
    while (length < LARGEST_NUMBER && guest_byte(call, address + length))
        length++;
    return guest_text(call, address, length);
}

static Address string_address(Call *call, Address descriptor)
{
    const Hosting *hosting = call->runtime->hosting;
    return hosting ? hosting->string_address(call, descriptor)
                   : guest_long(call, descriptor + DSC$A_POINTER);
}

static bool insert_string(Formatter *formatter, char kind)
{
    Call *call = formatter->call;
    uint32_t parameter = next_parameter(formatter);
    Text text;
    if (kind == 'C')
        text = guest_text(call, parameter + 1, guest_byte(call, parameter));
    else if (kind == 'D' || kind == 'F')
        text = guest_text(call, next_parameter(formatter), parameter & UINT16_MAX);
    else if (kind == 'S')
        text = guest_text(call, string_address(call, parameter),
                          guest_word(call, parameter + DSC$W_LENGTH));
    else if (kind == 'Z')
        text = zero_terminated(call, parameter);
    else
        return false;

    Buffer *output = formatter->output;
    buffer_append_text(output, text);
    if (kind == 'F')
        for (size_t i = output->length - text.length; i < output->length; i++)
            if ((uint8_t)output->data[i] < ' ' || (uint8_t)output->data[i] > '~')
                output->data[i] = '.';
    return true;
}

/* In bytes; 0 if the letter names no size. */
static unsigned number_size(char letter)
{
    static const char letters[] = "BWLAIHJQ";
    static const uint8_t sizes[] = {1, 2, 4, 4, 4, 4, 4, 8};
    const char *found = letter ? strchr(letters, letter) : NULL;
    return found ? sizes[found - letters] : 0;
}

static uint64_t take_number(Formatter *formatter, const Directive *directive, unsigned size)
{
    uint32_t parameter = next_parameter(formatter);
    uint64_t value = (uint64_t)(int32_t)parameter;
    if (directive->is_indirect)
        memcpy(&value, guest_readable(formatter->call, parameter, size), size);
    unsigned unused_bits = 64 - 8 * size;
    value <<= unused_bits;
    return directive->code == 'S' ? (uint64_t)((int64_t)value >> unused_bits)
                                  : value >> unused_bits;
}

/* Writes backwards from `end`, and returns the text. */
static Text spell_number(char *end, uint64_t value, char code, unsigned size)
{
    bool is_negative = code == 'S' && (int64_t)value < 0;
    unsigned digit_bits = code == 'X' ? 4 : code == 'O' ? 3 : 0;
    int fewest_digits = digit_bits ? (8 * size + digit_bits - 1) / digit_bits : 1;
    char *start = end;
    for (value = is_negative ? -value : value; value || end - start < fewest_digits;) {
        *--start = "0123456789ABCDEF"[digit_bits ? value & ((1 << digit_bits) - 1) : value % 10];
        value = digit_bits ? value >> digit_bits : value / 10;
    }
    if (is_negative)
        *--start = '-';
    return (Text){start, end - start};
}

static bool insert_number(Formatter *formatter, const Directive *directive)
{
    unsigned size = number_size(directive->detail);
    if (!size)
        return false;
    char room[24];
    formatter->last_number = take_number(formatter, directive, size);
    Text digits = spell_number(room + sizeof room, formatter->last_number, directive->code, size);

    size_t width = directive->width == NO_NUMBER ? digits.length : (size_t)directive->width;
    if (width >= digits.length) {
        buffer_fill(formatter->output, directive->code == 'Z' ? '0' : ' ', width - digits.length);
        buffer_append_text(formatter->output, digits);
    } else if (directive->code == 'X' || directive->code == 'O') {
        buffer_append_text(formatter->output, text_slice(digits, digits.length - width, width));
    } else {
        buffer_fill(formatter->output, '*', width);
    }
    return true;
}

static void insert_plural(Formatter *formatter)
{
    const Buffer *output = formatter->output;
    char before = output->length > formatter->start ? output->data[output->length - 1] : '\0';
    if (formatter->last_number != 1)
        buffer_append_byte(formatter->output, before >= 'A' && before <= 'Z' ? 'S' : 's');
}

static bool insert_special(Formatter *formatter, char kind)
{
    if (kind == 'S') {
        insert_plural(formatter);
        return true;
    }
    uint32_t parameter = next_parameter(formatter);
    if (kind == 'D' || kind == 'T') {
        VmsTime time = parameter ? (VmsTime)guest_quad(formatter->call, parameter) : vms_time_now();
        return time_text_format(time, kind == 'T', formatter->output);
    }
    if (kind == 'I' && parameter >> UIC_FORMAT_SHIFT)
        buffer_format(formatter->output, "%%X%08X", parameter);
    else
        buffer_format(formatter->output, "[%o,%o]", parameter >> 16 & UIC_GROUP_BITS,
                      parameter & UINT16_MAX);
    return kind == 'U' || kind == 'I';
}

/* The directives whose text is left-justified in the width. */
static bool insert_text(Formatter *formatter, const Directive *directive)
{
    size_t start = formatter->output->length;
    bool is_valid = directive->code == 'A' ? insert_string(formatter, directive->detail)
                                           : insert_special(formatter, directive->detail);
    if (directive->width != NO_NUMBER)
        fit(formatter->output, start + directive->width);
    return is_valid;
}

static bool apply(Formatter *formatter, const Directive *directive)
{
    Buffer *output = formatter->output;
    switch (directive->code) {
    case 'A':
    case '%':
        return insert_text(formatter, directive);
    case 'O':
    case 'X':
    case 'Z':
    case 'U':
    case 'S':
        return insert_number(formatter, directive);
    case '/':
        buffer_append_text(output, TEXT("\r\n"));
        return true;
    case '_':
        buffer_append_byte(output, '\t');
        return true;
    case '^':
        buffer_append_byte(output, '\f');
        return true;
    case '!':
        buffer_append_byte(output, '!');
        return true;
    case '*':
        if (directive->width != NO_NUMBER)
            buffer_fill(output, directive->detail, directive->width);
        return directive->width != NO_NUMBER;
    case '<':
        formatter->field_end = output->length + directive->width;
        return formatter->is_in_field = directive->width != NO_NUMBER;
    case '>':
        if (!formatter->is_in_field)
            return false;
        fit(output, formatter->field_end);
        formatter->is_in_field = false;
        return true;
    case '-':
        formatter->position -= formatter->position > 0;
        return true;
    case '+':
        formatter->position++;
        return true;
    default:
        return false;
    }
}

/* Follows !n%C, !%E and !%F. False for any other directive. */
static bool choose_case(Formatter *formatter, const Directive *directive)
{
    char kind = directive->code == '%' ? directive->detail : '\0';
    if (kind == 'C' || kind == 'E') {
        formatter->is_skipping =
            formatter->case_matched ||
            (kind == 'C' && formatter->last_number != (uint64_t)directive->width);
        formatter->case_matched |= !formatter->is_skipping;
    } else if (kind == 'F') {
        formatter->case_matched = formatter->is_skipping = false;
    }
    return kind == 'C' || kind == 'E' || kind == 'F';
}

static bool has_overflowed(const Formatter *formatter)
{
    return formatter->output->length - formatter->start > GUEST_LONGEST_STRING;
}

static bool follow_directive(Formatter *formatter)
{
    Directive directive;
    if (!parse_directive(&formatter->control, &directive))
        return false;
    if (choose_case(formatter, &directive) || formatter->is_skipping)
        return true;
    resolve_number(formatter, &directive.repeat);
    resolve_number(formatter, &directive.width);
    for (int i = 0; i < directive.repeat && !has_overflowed(formatter); i++)
        if (!apply(formatter, &directive))
            return false;
    return true;
}

VmsStatus fao_format(Call *call, Text control, Address *parameters, size_t available,
                     Buffer *output)
{
    Formatter formatter = {call,   control,       *parameters, .available = available,
                           output, output->length};
    VmsStatus status = SS$_NORMAL;
    while (formatter.control.length && status == SS$_NORMAL) {
        bool has_directive;
        Text literal = take_literal(&formatter.control, &has_directive);
        if (!formatter.is_skipping)
            buffer_append_text(output, literal);
        if (has_directive && !follow_directive(&formatter))
            status = SS$_BADPARAM;
        if (has_overflowed(&formatter)) {
            output->length = formatter.start + GUEST_LONGEST_STRING;
            status = SS$_BUFFEROVF;
        }
    }
    *parameters += 4 * formatter.position;
    return status;
}
