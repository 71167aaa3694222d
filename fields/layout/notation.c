/*     layout  = { item }                                  blanks, commas or semicolons between
 *     item    = [ [NAME] ":" ] what [ "[" COUNT "]" ] [ "@" OFFSET ]
 *     what    = TYPE [ "(" LENGTH [ "," SCALE ] ")" ] [ "/" POWER_OF_TEN ]  |  "(" layout ")"
 */
#include "fields/layout/notation.h"

#include <ctype.h>

#include "base/utf8.h"
#include "fields/layout/layout.h"
#include "vax/numbers/decimal.h"

enum {
    MOST_BITS = 64,
    LARGEST_SCALE = 127,
};

typedef struct {
    ItemTree *tree;
    Text lines, rest; /* after the present line, and of it */
    Place line;
    unsigned depth;
} Reader;

static Place here(const Reader *reader)
{
    Place place = reader->line;
    place.column = (unsigned)(place.source.length - reader->rest.length + 1);
    return place;
}

#define FAIL(...) item_fail(reader->tree, here(reader), __VA_ARGS__)

static void skip(Reader *reader, const char *characters)
{
    while (reader->rest.length && reader->rest.start[0] &&
           strchr(characters, reader->rest.start[0]))
        reader->rest = text_slice(reader->rest, 1, SIZE_MAX);
}

static bool take(Reader *reader, char wanted)
{
    skip(reader, " \t");
    return reader->rest.length && reader->rest.start[0] == wanted &&
           text_take(&reader->rest, 1, &(Text){0});
}

/* Passes over separators, comments and line ends. False at the end of the text. */
static bool find_item(Reader *reader)
{
    while (skip(reader, " \t\r\f,;"),
           !reader->rest.length || take(reader, '!') || take(reader, '#')) {
        reader->rest.length = 0;
        if (!item_take_line(&reader->lines, &reader->line))
            return false;
        reader->rest = reader->line.source;
    }
    return true;
}

static Text take_word(Reader *reader)
{
    skip(reader, " \t");
    Text word = {reader->rest.start, 0};
    for (size_t length; reader->rest.length; word.length += length) {
        uint32_t character;
        length = utf8_decode(reader->rest, &character);
        if (!length || utf8_is_control(character) ||
            (character < 0x80 && !isalnum((int)character) && !strchr("_$.-", (int)character)))
            break;
        reader->rest = text_slice(reader->rest, length, SIZE_MAX);
    }
    return word;
}

static bool take_number(Reader *reader, const char *what, long lowest, long highest, long *number)
{
    skip(reader, " \t");
    Place place = here(reader);
    char *word = text_to_string(take_word(reader)), *end;
    *number = strtol(word, &end, strncmp(word, "0x", 2) ? 10 : 16);
    bool is_good = *word && !*end && *number >= lowest && *number <= highest;
    free(word);
    return is_good ||
           item_fail(reader->tree, place, "expected %s, from %ld to %ld", what, lowest, highest);
}

static bool expect(Reader *reader, char wanted)
{
    return take(reader, wanted) || FAIL("expected '%c'", wanted);
}

static bool is_decimal(const ValueType *type)
{
    return type->kind == VALUE_PACKED || type->kind == VALUE_NUMERIC;
}

static bool take_measures(Reader *reader, ValueForm *form)
{
    const ValueType *type = form->type;
    if (type->size)
        return FAIL("%s takes no length; %s[4] is four of them%s", type->name, type->name,
                    type->kind == VALUE_INTEGER ? ", and /100 after it gives two decimal places"
                                                : "");
    if (value_kind_is_text(type->kind) && take(reader, '*'))
        return expect(reader, ')');
    long length, scale = 0;
    long longest = is_decimal(type)           ? DECIMAL_MOST_DIGITS
                   : type->kind == VALUE_BITS ? MOST_BITS
                   : type->count_size         ? (1L << 8 * type->count_size) - 1
                                              : LAYOUT_LARGEST_SIZE;
    if (!take_number(reader, is_decimal(type) ? "a number of digits" : "a length", 1, longest,
                     &length) ||
        (is_decimal(type) && take(reader, ',') &&
         !take_number(reader, "a number of decimal places", -LARGEST_SCALE, LARGEST_SCALE, &scale)))
        return false;
    form->length = (unsigned)length;
    form->scale = (int)scale;
    return expect(reader, ')');
}

static bool take_divisor(Reader *reader, ValueForm *form)
{
    Place place = here(reader);
    Text word = take_word(reader);
    bool is_power = word.length && word.length <= LARGEST_SCALE && word.start[0] == '1';
    for (size_t i = 1; i < word.length; i++)
        is_power &= word.start[i] == '0';
    if (!is_power || (form->type->kind != VALUE_INTEGER && form->type->kind != VALUE_BITS))
        return item_fail(reader->tree, place,
                         "only an integer is divided, and by 10, 100 and so on");
    form->scale = (int)word.length - 1;
    return true;
}

static bool find_type(Reader *reader, Item *item, Text word, Place place)
{
    item->is_gap = text_equal_ignoring_case(word, TEXT("gap"));
    item->is_record_number = text_equal_ignoring_case(word, TEXT("record_number"));
    const ValueType *type = value_type_named(item->is_gap ? TEXT("hex") : word);
    if (item->is_record_number || (type && type->kind >= VALUE_ADDRESS))
        type = value_type_named(TEXT("ulong"));
    item->form.type = type;
    if (type && type->kind < VALUE_STRING)
        return true;
    if (type)
        return item_fail(reader->tree, place,
                         "a %s points into a program's memory; text in a record is ascii(LENGTH)",
                         type->name);
    if (!word.length)
        return item_fail(reader->tree, place, "expected a field, as in price:packed(7,2)");
    Text nearest = value_type_suggestion(word);
    return item_fail(reader->tree, place, "there is no type '%.*s'%s%.*s%s", TEXT_ARGS(word),
                     nearest.length ? "; did you mean " : "", TEXT_ARGS(nearest),
                     nearest.length ? "?" : "");
}

static bool take_type(Reader *reader, Item *item, Text word, Place place)
{
    if (!find_type(reader, item, word, place))
        return false;
    ValueForm *form = &item->form;
    if (take(reader, '(')) {
        if (!take_measures(reader, form))
            return false;
    } else if (form->type->kind == VALUE_BITS || form->type->kind == VALUE_LOGICAL) {
        form->length = 1;
    } else if (form->type->takes_length) {
        return item_fail(reader->tree, place, "%.*s needs a length, as in %.*s(8)", TEXT_ARGS(word),
                         TEXT_ARGS(word));
    }
    return !take(reader, '/') || take_divisor(reader, form);
}

static bool take_suffixes(Reader *reader, Item *item)
{
    for (long number;;) {
        if (!item->dimension_count && take(reader, '[')) {
            if (!take_number(reader, "a count", 1, LAYOUT_MOST_FIELDS, &number) ||
                !expect(reader, ']'))
                return false;
            item->dimensions[0].lowest = 1;
            item->dimensions[item->dimension_count++].count = (size_t)number;
        } else if (!item->has_offset && take(reader, '@')) {
            if (!take_number(reader, "an offset", 0, LAYOUT_LARGEST_SIZE, &number))
                return false;
            item->has_offset = true;
            item->offset = (size_t)number;
        } else {
            return true;
        }
    }
}

static bool take_items(Reader *reader, Item *group);

static bool take_item(Reader *reader, Item *item)
{
    Place place = item->place;
    Text word = take_word(reader);
    bool has_colon = take(reader, ':');
    if (has_colon) {
        item->name = text_equal(word, TEXT("_")) ? TEXT("") : word;
        skip(reader, " \t");
        place = here(reader);
        word = take_word(reader);
    }
    if (!word.length && take(reader, '(')) {
        if (reader->depth++ == ITEM_MOST_DEPTH)
            return FAIL("groups lie more than %d deep", ITEM_MOST_DEPTH);
        if (!take_items(reader, item))
            return false;
        reader->depth--;
    } else if (!has_colon && !text_equal_ignoring_case(word, TEXT("gap"))) {
        return item_fail(reader->tree, place, "expected NAME:TYPE, as in price:packed(7,2)");
    } else if (!take_type(reader, item, word, place)) {
        return false;
    }
    return take_suffixes(reader, item);
}

static bool take_items(Reader *reader, Item *group)
{
    while (find_item(reader)) {
        if (reader->depth && take(reader, ')'))
            return true;
        if (!take_item(reader, item_add(reader->tree, group, here(reader))))
            return false;
    }
    return !reader->depth || item_fail(reader->tree, group->place, "this group has no ')'");
}

bool notation_read(Text source, ItemTree *tree)
{
    return take_items(&(Reader){tree, source, TEXT("")}, &tree->root);
}
