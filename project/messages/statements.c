#include "project/messages/statements.h"

#include <ctype.h>

#include "vax/object/language.h"
#include "vax/vms_all.h"

enum {
    LARGEST_FACILITY = 2047,
    CUSTOMER_FACILITY = STS$M_CUST_DEF >> STS$V_FAC_NO,
    LARGEST_MESSAGE_NUMBER = 4095,
    MOST_FACILITIES = 1000,
    LONGEST_TEXT = 255,
};

static const QualifierRule facility_qualifiers[] = {
    {"PREFIX", QUALIFIER_PREFIX, TAKES_NAME},
    {"SHARED", QUALIFIER_SHARED},
    {"SYSTEM", QUALIFIER_SYSTEM},
    {"MACRO", QUALIFIER_MACRO, TAKES_NAME}, /* names the macro of an SDL file; no effect */
};

enum {
    SEVERITY_COUNT = 6 /* the first rows below */
};

static const QualifierRule message_qualifiers[] = {
    {"SUCCESS", QUALIFIER_SEVERITY, .severity = STS$K_SUCCESS},
    {"INFORMATIONAL", QUALIFIER_SEVERITY, .severity = STS$K_INFO},
    {"WARNING", QUALIFIER_SEVERITY, .severity = STS$K_WARNING},
    {"ERROR", QUALIFIER_SEVERITY, .severity = STS$K_ERROR},
    {"SEVERE", QUALIFIER_SEVERITY, .severity = STS$K_SEVERE},
    {"FATAL", QUALIFIER_SEVERITY, .severity = STS$K_SEVERE},
    {"FAO_COUNT", QUALIFIER_FAO_COUNT, TAKES_NUMBER},
    {"IDENTIFICATION", QUALIFIER_IDENTIFICATION, TAKES_NAME},
    {"USER_VALUE", QUALIFIER_USER_VALUE, TAKES_NUMBER},
    {"LANGUAGE", QUALIFIER_LANGUAGE, TAKES_NAME},
};

const QualifierRule *statements_find_qualifier(MessageFile *file, Word name)
{
    return file->is_facility_line
               ? reader_keyword(&file->reader, name, KEYWORDS(facility_qualifiers),
                                "a qualifier of .FACILITY")
               : reader_keyword(&file->reader, name, KEYWORDS(message_qualifiers),
                                "a qualifier of a message");
}

static bool check_range(MessageFile *file, Operand operand, uint32_t largest, const char *what)
{
    return operand.number <= largest ||
           reader_error(&file->reader, operand.start, "BADVALUE", "%s is from 0 to %u, not %d",
                        what, largest, (int32_t)operand.number);
}

void statements_qualifier(MessageFile *file, const QualifierRule *rule, Operand value)
{
    static const char *const languages[] = {
        [MREC$C_ENGLISH] = "ENGLISH", [MREC$C_GERMAN] = "GERMAN", [MREC$C_FRENCH] = "FRENCH"};
    Qualifier *qualifier = &file->qualifiers[rule->kind];
    if (qualifier->rule && qualifier->rule->severity != rule->severity)
        reader_error(&file->reader, value.start, "CONFQUAL", "the message is /%s already",
                     qualifier->rule->name);
    if (rule->takes == TAKES_NUMBER)
        check_range(file, value, UINT8_MAX, rule->name);
    if (rule->takes == TAKES_NAME)
        reader_check_length(&file->reader, value.start, OBJECT_LONGEST_NAME, "a name");
    if (rule->kind == QUALIFIER_LANGUAGE) {
        const char *const *language =
            reader_keyword(&file->reader, value.start, KEYWORDS(languages), "a known language");
        value.number = language ? language - languages : 0;
    }
    *qualifier = (Qualifier){rule, value};
}

static MessageSymbol *find_symbol(const MessageFile *file, Text name)
{
    MessageSymbol *symbol;
    HASH_FIND(hh, file->symbols, name.start, name.length, symbol);
    return symbol;
}

Operand statements_operand(MessageFile *file, Word word)
{
    Operand operand = {.start = word};
    const MessageSymbol *symbol = find_symbol(file, word.text);
    if (isdigit((uint8_t)*word.text.start))
        reader_number(&file->reader, word, word.text, 10, &operand.number);
    else if (symbol)
        operand.number = symbol->value;
    else
        reader_error(&file->reader, word, "UNDEFSYM", "%.*s has not been defined above",
                     TEXT_ARGS(word.text));
    return operand;
}

static uint32_t shift(uint32_t value, int32_t count)
{
    if (count >= 0)
        return count < 32 ? value << count : 0;
    return (int32_t)value >> (count > -32 ? -count : 31);
}

Operand statements_apply(MessageFile *file, Operand left, char operation, Operand right)
{
    uint32_t a = left.number, b = right.number;
    if (operation == '/' && !b)
        reader_error(&file->reader, right.start, "BADVALUE", "this divides by zero");
    else
        left.number = operation == '+'   ? a + b
                      : operation == '-' ? a - b
                      : operation == '*' ? a * b
                      : operation == '/' ? (uint32_t)((int64_t)(int32_t)a / (int32_t)b)
                                         : shift(a, (int32_t)b);
    return left;
}

static Text join(MessageFile *file, Text first, Text second)
{
    char *name = memory_format("%.*s%.*s", TEXT_ARGS(first), TEXT_ARGS(second));
    Text joined = arena_copy_text(file->reader.arena, text_of(name));
    free(name);
    return joined;
}

/* A symbol may be given the same value twice, as a facility's is when its list goes on. */
static void define(MessageFile *file, Word name, uint32_t value)
{
    MessageSymbol *symbol = find_symbol(file, name.text);
    if (name.text.length > OBJECT_LONGEST_NAME)
        reader_error(&file->reader, name, "SYMTOOLNG",
                     "the symbol %.*s is longer than %d characters", TEXT_ARGS(name.text),
                     OBJECT_LONGEST_NAME);
    else if (symbol && symbol->value != value)
        reader_error(&file->reader, name, "DUPSYM", "%.*s is defined already, as ^X%X",
                     TEXT_ARGS(name.text), symbol->value);
    else if (!symbol) {
        symbol = ARENA_NEW(file->reader.arena, MessageSymbol);
        *symbol = (MessageSymbol){name.text, value};
        HASH_ADD_KEYPTR(hh, file->symbols, name.text.start, name.text.length, symbol);
    }
    ARRAY_PUSH(&file->values, (ListedValue){name.offset, value});
}

void statements_title(MessageFile *file, Word module, Word title)
{
    if (reader_check_length(&file->reader, module, OBJECT_LONGEST_NAME, "a module's name"))
        file->module = module.text;
    file->title = text_trim(title.text);
}

void statements_ident(MessageFile *file, Word ident)
{
    if (reader_check_length(&file->reader, ident, OBJECT_LONGEST_NAME, "an identification"))
        file->ident = ident.text;
}

static void add_facility(MessageFile *file, Word name, uint16_t number)
{
    ARRAY_FOR_EACH (facility, &file->facilities) {
        if (facility->number != number)
            continue;
        if (!text_equal(facility->name, name.text))
            reader_warning(&file->reader, name, "CONFFAC",
                           "facility %.*s has this number already, and its name is shown",
                           TEXT_ARGS(facility->name));
        return;
    }
    if (file->facilities.count == MOST_FACILITIES)
        reader_error(&file->reader, name, "LIMIT", "a file may have at most %d facilities",
                     MOST_FACILITIES);
    else
        ARRAY_PUSH(&file->facilities, (Facility){name.text, number});
}

void statements_facility(MessageFile *file, Word name, Operand number)
{
    const Qualifier *given = file->qualifiers;
    check_range(file, number, LARGEST_FACILITY, "a facility's number");
    uint16_t facility =
        (number.number & LARGEST_FACILITY) | (given[QUALIFIER_SYSTEM].rule ? 0 : CUSTOMER_FACILITY);
    define(file, (Word){join(file, name.text, TEXT("$_FACILITY")), name.offset}, facility);
    add_facility(file, name, facility);

    file->prefix =
        given[QUALIFIER_PREFIX].rule
            ? given[QUALIFIER_PREFIX].value.start.text
            : join(file, name.text, given[QUALIFIER_SYSTEM].rule ? TEXT("$_") : TEXT("_"));
    file->prefix = text_slice(file->prefix, 0, OBJECT_LONGEST_NAME);
    file->facility_bits =
        (uint32_t)facility << STS$V_FAC_NO | (given[QUALIFIER_SHARED].rule ? 0 : STS$M_FAC_SP);
    file->next_number = 1;
    file->has_severity = false;
}

void statements_severity(MessageFile *file, Word name)
{
    const QualifierRule *rule = reader_keyword(
        &file->reader, name,
        (Keywords){message_qualifiers, SEVERITY_COUNT, sizeof *message_qualifiers}, "a severity");
    file->severity = rule ? rule->severity : STS$K_ERROR;
    file->has_severity = true;
}

void statements_literal(MessageFile *file, Word name, uint32_t value)
{
    define(file, name, value);
    file->next_literal = value + 1;
}

static uint8_t severity_of(MessageFile *file, Word name)
{
    const QualifierRule *own = file->qualifiers[QUALIFIER_SEVERITY].rule;
    if (own)
        return own->severity;
    if (file->has_severity)
        return file->severity;
    reader_warning(&file->reader, name, "NOSEVER",
                   "no .SEVERITY or qualifier gives this message a severity, so it is an error");
    return STS$K_ERROR;
}

void statements_message(MessageFile *file, Word name, Word text)
{
    if (!file->is_in_facility) {
        reader_error(&file->reader, name, "NOFACIL", "a message must come after a .FACILITY");
        return;
    }
    uint32_t number = file->next_number++;
    if (!check_range(file, (Operand){number, name}, LARGEST_MESSAGE_NUMBER, "a message's number") ||
        !reader_check_length(&file->reader, text, LONGEST_TEXT, "a message's text"))
        return;
    uint32_t key = file->facility_bits | number << STS$V_CODE;
    define(file, (Word){join(file, file->prefix, name.text), name.offset},
           key | severity_of(file, name));

    Message *message;
    HASH_FIND(hh, file->messages, &key, sizeof key, message);
    if (message) {
        reader_warning(&file->reader, name, "DUPMSG",
                       "%.*s has this number already, and its text is shown",
                       TEXT_ARGS(message->ident));
        return;
    }
    const Qualifier *given = file->qualifiers, *ident = &given[QUALIFIER_IDENTIFICATION];
    message = ARENA_NEW(file->reader.arena, Message);
    *message = (Message){key,
                         ident->rule ? ident->value.start.text : name.text,
                         text.text,
                         given[QUALIFIER_FAO_COUNT].value.number,
                         given[QUALIFIER_USER_VALUE].value.number,
                         given[QUALIFIER_LANGUAGE].value.number};
    HASH_ADD(hh, file->messages, key, sizeof key, message);
}
