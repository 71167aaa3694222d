#include "debugger/expression.h"

#include <ctype.h>

#include "base/suggest.h"
#include "runtime/core/state.h"
#include "vax/symbols.h"

enum {
    DEEPEST_NESTING = 100
};

/* How an expression is being read. */
typedef struct {
    Debugger *debugger;
    unsigned radix, depth;
    bool takes_contents; /* of labels: see expression_comparand */
    bool is_trial;
} Reading;

bool expression_end(Debugger *debugger, const Text *text)
{
    Text rest = text_trim(*text);
    return !rest.length || debugger_fail(debugger, "unexpected '%.*s'", TEXT_ARGS(rest));
}

static bool find_register(Text name, uint32_t *number)
{
    static const char *const numbered[] = {"R12", "R13", "R14", "R15"};
    words_take(&name, '%');
    *number = REGISTER_PSL;
    if (text_equal_ignoring_case(name, TEXT("PSL")))
        return true;
    for (*number = 0; *number < VM_REGISTER_COUNT; ++*number)
        if (text_equal_ignoring_case(name, text_of(value_register_names[*number])) ||
            (*number >= VM_AP &&
             text_equal_ignoring_case(name, text_of(numbered[*number - VM_AP]))))
            return true;
    return false;
}

static uint32_t register_value(const Debugger *debugger, unsigned number)
{
    return value_number(examine_bytes(debugger, (Location){true, number}, sizeof(uint32_t)));
}

static bool number_value(Debugger *debugger, Text word, unsigned radix, uint32_t *value)
{
    return words_number(word, radix, value) ||
           debugger_fail(debugger, "'%.*s' is not a 32-bit number in radix %u", TEXT_ARGS(word),
                         radix);
}

static bool reject_symbol(Debugger *debugger, Text name)
{
    Suggestion suggestion = {.typed = name};
    char upper[VMS_LONGEST_SYMBOL + 1];
    Text wanted = text_copy_upper(text_slice(name, 0, VMS_LONGEST_SYMBOL), upper);
    if (debugger->runtime && debugger->runtime->hooks->find_routine(wanted))
        return debugger_fail(debugger, "the program does not refer to %.*s", TEXT_ARGS(name));
    SUBJECT_FOR_EACH_IMAGE (image, debugger->subject)
        ARRAY_FOR_EACH (symbol, &image->symbols)
            suggest_consider(&suggestion, symbol->name);
    if (!suggestion.best.length)
        return debugger_fail(debugger, "there is no symbol %.*s", TEXT_ARGS(name));
    return debugger_fail(debugger, "there is no symbol %.*s; did you mean %.*s?", TEXT_ARGS(name),
                         TEXT_ARGS(suggestion.best));
}

static const ImageSymbol *own_symbol(const Debugger *debugger, Text name)
{
    return subject_find_symbol(debugger->subject, name, debugger->here);
}

static bool fetch(Reading reading, unsigned size, uint32_t *value)
{
    Text bytes = subject_bytes(reading.debugger->subject, *value, size);
    if (bytes.length < size && !reading.is_trial)
        return debugger_fail(reading.debugger, "^X%08X cannot be read", *value);
    *value = value_number(bytes);
    return true;
}

static bool term_value(Reading reading, Text *text, uint32_t *value);
static bool sum_value(Reading reading, Text *text, uint32_t *value);

/* A byte or a word is extended with zeros, as the VMS debugger takes .BYTE and .WORD for unsigned.
 */
static bool label_contents(Reading reading, Text *text, uint32_t *value)
{
    unsigned size = value_likely_type(reading.debugger->subject, *value)->size;
    size = size < sizeof *value ? size : sizeof *value;
    uint32_t index = 0;
    if (words_take(text, '[') &&
        !(sum_value(reading, text, &index) &&
          (words_take(text, ']') || debugger_fail(reading.debugger, "a ']' is missing"))))
        return false;
    *value += index * size;
    return fetch(reading, size, value);
}

static bool symbol_value(Reading reading, Text name, Text *text, uint32_t *value)
{
    const ImageSymbol *own = own_symbol(reading.debugger, name);
    char upper[VMS_LONGEST_SYMBOL + 1];
    const VmsSymbol *system =
        vms_symbol_find(text_copy_upper(text_slice(name, 0, sizeof upper), upper));
    Address routine = subject_routine_address(reading.debugger->subject, name);
    if (!own && !routine && !system)
        return reject_symbol(reading.debugger, name);
    *value = own ? own->value : routine ? routine : system->value;
    bool is_label = own && (own->kind == IMAGE_LABEL || own->kind == IMAGE_LOCAL_LABEL);
    return !is_label || !reading.takes_contents || label_contents(reading, text, value);
}

/* By the name of its file or of its module. */
static const ImageSource *find_source(const Image *image, Text name)
{
    const ImageSource *source = image_find_source(image, name);
    for (size_t i = 0; !source && i < image->lines.count; i++) {
        ImagePlace place = image_locate(image, image->lines.items[i].address);
        if (place.module && text_equal_ignoring_case(place.module->name, name))
            source = place.source;
    }
    return source;
}

bool expression_source(Debugger *debugger, Text name, const ImageSource **source)
{
    *source = name.length               ? NULL
              : debugger->listed_source ? debugger->listed_source
                                        : subject_locate(debugger->subject, debugger->here).source;
    SUBJECT_FOR_EACH_IMAGE (image, debugger->subject)
        if (!*source && name.length)
            *source = find_source(image, name);
    if (*source)
        return true;
    return name.length ? debugger_fail(debugger, "the program has no source %.*s", TEXT_ARGS(name))
                       : debugger_fail(debugger, "no source is current: use FILE:LINE");
}

bool expression_line(Debugger *debugger, Text file, uint32_t number, Address *address)
{
    const ImageSource *source;
    if (!expression_source(debugger, file, &source))
        return false;
    const ImageLine *line = NULL;
    SUBJECT_FOR_EACH_IMAGE (image, debugger->subject)
        ARRAY_FOR_EACH (own, &image->sources)
            if (own == source)
                line = image_find_line(image, source, number);
    if (!line)
        return debugger_fail(debugger, "%s has no code from line %u on", source->name.start,
                             number);
    *address = line->address;
    return true;
}

bool expression_decimal(Debugger *debugger, Text *text, uint32_t *number)
{
    return number_value(debugger, words_next(text), 10, number);
}

/* The built-in symbols of the VMS debugger that give the radix of the next number. 0 for others. */
static unsigned radix_named(Text word)
{
    static const struct {
        const char *name;
        unsigned radix;
    } operators[] = {{"%BIN", 2}, {"%OCT", 8}, {"%DEC", 10}, {"%HEX", 16}};
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (text_equal_ignoring_case(word, text_of(operators[i].name)))
            return operators[i].radix;
    return 0;
}

/* The longword at the address that the next term gives. */
static bool pointed_to(Reading reading, Text *text, uint32_t *value)
{
    reading.takes_contents = false;
    return term_value(reading, text, value) && fetch(reading, sizeof *value, value);
}

/* A dot before a register or a label asks for its contents, as in the VMS debugger. */
static bool dotted_value(Reading reading, Text name, uint32_t *value)
{
    uint32_t number;
    if (!find_register(name, &number))
        return pointed_to(reading, &name, value);
    *value = register_value(reading.debugger, number);
    return true;
}

static bool word_value(Reading reading, Text *text, uint32_t *value)
{
    Debugger *debugger = reading.debugger;
    Text word = words_next(text);
    uint32_t number = VM_PC;
    if (!word.length)
        return expression_end(debugger, text) &&
               debugger_fail(debugger, "a number, a symbol or a register is missing");
    if (text_equal(word, TEXT(".")) || find_register(word, &number)) {
        *value = register_value(debugger, number);
        return true;
    }
    if (text_ends_with_ignoring_case(word, TEXT("%LINE"))) {
        const char *backslash = memchr(word.start, '\\', word.length);
        Text module = text_slice(word, 0, backslash ? backslash - word.start : 0);
        return expression_decimal(debugger, text, &number) &&
               expression_line(debugger, module, number, value);
    }
    if (radix_named(word))
        return number_value(debugger, words_next(text), radix_named(word), value);
    if (text_starts_with_ignoring_case(word, TEXT("0x")))
        return number_value(debugger, text_slice(word, 2, word.length), 16, value);
    if (isdigit((uint8_t)*word.start) && !text_ends_with_ignoring_case(word, TEXT("$")))
        return number_value(debugger, word, reading.radix, value);
    if (*word.start == '.' && !own_symbol(debugger, word))
        return dotted_value(reading, text_slice(word, 1, word.length), value);
    return symbol_value(reading, word, text, value);
}

static bool radix_value(Reading reading, Text *text, uint32_t *value)
{
    unsigned radix = words_take(text, 'X')   ? 16
                     : words_take(text, 'D') ? 10
                     : words_take(text, 'O') ? 8
                     : words_take(text, 'B') ? 2
                                             : 0;
    return radix ? number_value(reading.debugger, words_next(text), radix, value)
                 : debugger_fail(reading.debugger, "^ must be followed by X, D, O or B");
}

static bool term_value(Reading reading, Text *text, uint32_t *value)
{
    if (reading.depth++ == DEEPEST_NESTING)
        return debugger_fail(reading.debugger, "the expression is nested more than %u deep",
                             DEEPEST_NESTING);
    if (words_take(text, '-'))
        return term_value(reading, text, value) && (*value = -*value, true);
    if (words_take(text, '@'))
        return pointed_to(reading, text, value);
    if (words_take(text, '<'))
        return sum_value(reading, text, value) &&
               (words_take(text, '>') || debugger_fail(reading.debugger, "a '>' is missing"));
    return (words_take(text, '^') ? radix_value : word_value)(reading, text, value);
}

/* 0 if no operator is next. != and && belong to conditions. */
static char take_operator(Text *text)
{
    if (text_starts_with_ignoring_case(text_trim(*text), TEXT("!=")) ||
        text_starts_with_ignoring_case(text_trim(*text), TEXT("&&")))
        return 0;
    const char *operation = "+-*/&!";
    while (*operation && !words_take(text, *operation))
        operation++;
    return *operation;
}

static bool sum_value(Reading reading, Text *text, uint32_t *value)
{
    reading.takes_contents &= !words_take(text, '#');
    if (!term_value(reading, text, value))
        return false;
    for (char operation; (operation = take_operator(text));) {
        uint32_t term = 0;
        if (!term_value(reading, text, &term))
            return false;
        if (operation == '/' && !term && !reading.is_trial)
            return debugger_fail(reading.debugger, "division by zero");
        *value = operation == '+'   ? *value + term
                 : operation == '-' ? *value - term
                 : operation == '*' ? *value * term
                 : operation == '&' ? *value & term
                 : operation == '!' ? *value | term
                 : term             ? (uint32_t)((int64_t)(int32_t)*value / (int32_t)term)
                                    : 0;
    }
    return true;
}

bool expression_value(Debugger *debugger, Text *text, uint32_t *value)
{
    return sum_value((Reading){debugger, debugger->input_radix}, text, value);
}

/* Adds the register of "4(AP)", whose opening parenthesis has been taken. */
static bool add_base(Debugger *debugger, Text *text, Address *address)
{
    uint32_t base = 0;
    if (!find_register(words_next(text), &base) || !words_take(text, ')'))
        return debugger_fail(debugger, "parentheses must hold a register, as in 4(AP)");
    *address += register_value(debugger, base);
    return true;
}

bool expression_comparand(Debugger *debugger, Text *text, bool is_trial, uint32_t *value)
{
    Reading reading = {debugger, debugger->input_radix, .is_trial = true};
    Text start = *text;
    if (!sum_value(reading, text, value))
        return false;
    bool has_base = words_take(text, '(');
    reading.takes_contents = !has_base;
    reading.is_trial = is_trial;
    *text = start;
    if (!sum_value(reading, text, value))
        return false;
    return !has_base || (words_take(text, '(') && add_base(debugger, text, value) &&
                         fetch(reading, sizeof *value, value));
}

bool expression_address(Debugger *debugger, Text *text, Address *address)
{
    *address = 0;
    if (words_take(text, '('))
        return add_base(debugger, text, address);
    return expression_value(debugger, text, address) &&
           (!words_take(text, '(') || add_base(debugger, text, address));
}

static bool base_location(Debugger *debugger, Text *text, Location *location)
{
    bool is_deferred = words_take(text, '@');
    Text rest = *text;
    if (find_register(words_next(&rest), &location->address) && !words_take(&rest, '+') &&
        !words_take(&rest, '-')) {
        *text = rest;
        location->is_register = !is_deferred;
        if (is_deferred)
            location->address = register_value(debugger, location->address);
        return true;
    }
    return expression_address(debugger, text, &location->address) &&
           (!is_deferred || fetch((Reading){debugger}, sizeof(Address), &location->address));
}

bool expression_location(Debugger *debugger, Operands *operands, Location *location)
{
    Text *text = &operands->rest;
    *location = (Location){0};
    if (!base_location(debugger, text, location))
        return false;
    location->type = operands->type ? operands->type
                     : location->is_register
                         ? value_type(TEXT("long"))
                         : value_likely_type(debugger->subject, location->address);
    if (location->is_register || !words_take(text, '['))
        return true;

    uint32_t index = 0;
    if (!expression_value(debugger, text, &index))
        return false;
    location->address += index * (location->type->size ? location->type->size : 1);
    return words_take(text, ']') || debugger_fail(debugger, "a ']' is missing");
}

bool expression_starts_with_place(const Debugger *debugger, Text text)
{
    if (words_take(&text, '(') || words_take(&text, '@'))
        return true;
    Text word = words_next(&text);
    const ImageSymbol *symbol = own_symbol(debugger, word);
    return find_register(word, &(uint32_t){0}) || (symbol && symbol->kind != IMAGE_CONSTANT) ||
           (word.length && strchr(".%", *word.start)) || words_take(&text, '(');
}

bool expression_count(Debugger *debugger, Text *text, unsigned most, unsigned *count)
{
    words_take(text, ',');
    if (!text_trim(*text).length)
        return true;
    if (!sum_value((Reading){debugger, .radix = 10}, text, count) ||
        !expression_end(debugger, text))
        return false;
    return (*count >= 1 && *count <= most) ||
           debugger_fail(debugger, "the number must be from 1 to %u", most);
}
