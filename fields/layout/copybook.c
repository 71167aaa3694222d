/* Each data description entry becomes an item, under the nearest before it with a lower level
 * number. Whether it is a group shows only at the next entry, so its type is settled then. */
#include "fields/layout/copybook.h"

#include <ctype.h>
#include <sys/param.h>

#include "fields/layout/cobol_words.h"
#include "fields/layout/layout.h"
#include "fields/layout/picture.h"
#include "vax/numbers/decimal.h"

enum {
    HIGHEST_LEVEL = 49,
    LEVEL_RENAMES = 66,
    LEVEL_INDEPENDENT = 77,
    LEVEL_CONSTANT = 78,
    LEVEL_CONDITION = 88,
    LARGEST_SCALE = 127,
};

typedef struct {
    const char *word;
    const char *type; /* if it needs no picture */
    bool is_binary, is_packed;
} Usage;

static const Usage usages[] = {
    {"DISPLAY"},
    {"COMP", .is_binary = true},
    {"COMPUTATIONAL", .is_binary = true},
    {"BINARY", .is_binary = true},
    {"COMP-5", .is_binary = true},
    {"COMPUTATIONAL-5", .is_binary = true},
    {"COMP-3", .is_packed = true},
    {"COMPUTATIONAL-3", .is_packed = true},
    {"PACKED-DECIMAL", .is_packed = true},
    {"COMP-1", "float"},
    {"COMPUTATIONAL-1", "float"},
    {"COMP-2", "d_float"},
    {"COMPUTATIONAL-2", "d_float"},
    {"BINARY-SHORT", "word"},
    {"BINARY-LONG", "long"},
    {"BINARY-DOUBLE", "quad"},
    {"INDEX", "long"},
    {"POINTER", "ulong"},
};

/* An entry hands its usage, sign and SYNCHRONIZED down to those under it. */
typedef struct {
    Item *item;
    long level;
    const Usage *usage;
    bool has_sign_first, has_separate_sign, is_synchronized, is_edited;
    Picture picture; /* of no length if there is none */
} Entry;

typedef struct {
    ItemTree *tree;
    CobolWords words;
    size_t at;
    Entry
        open[HIGHEST_LEVEL + 2]; /* the root, and the entries that may yet get others under them */
    size_t depth;
} Reader;

static CobolWord peek(const Reader *reader)
{
    if (reader->at < reader->words.count)
        return reader->words.items[reader->at];
    return (CobolWord){TEXT("."), ARRAY_LAST(&reader->words)->place};
}

#define FAIL(...) item_fail(reader->tree, peek(reader).place, __VA_ARGS__)

static bool is(const Reader *reader, const char *word)
{
    return text_equal_ignoring_case(peek(reader).text, text_of(word));
}

static bool take(Reader *reader, const char *word)
{
    bool is_there = is(reader, word);
    reader->at += is_there;
    return is_there;
}

/* Any word but the period. */
static bool take_word(Reader *reader, const char *what, Text *word)
{
    *word = peek(reader).text;
    if (is(reader, "."))
        return FAIL("expected %s", what);
    reader->at++;
    return true;
}

/* -1 if it is none. */
static long number_of(Text word)
{
    long number = 0;
    for (size_t i = 0; i < word.length; i++) {
        if (!isdigit((uint8_t)word.start[i]) || number > LAYOUT_LARGEST_SIZE)
            return -1;
        number = number * 10 + (word.start[i] - '0');
    }
    return number;
}

static const Usage *find_usage(const Reader *reader)
{
    for (size_t i = 0; i < COUNT_OF(usages); i++)
        if (is(reader, usages[i].word))
            return &usages[i];
    return NULL;
}

static bool starts_clause(const Reader *reader);

/* For a clause that has no effect on the layout. A missing period must not hide the next entry. */
static bool skip_operands(Reader *reader, Entry *entry)
{
    (void)entry;
    take(reader, "IS");
    for (size_t first = reader->at; !is(reader, ".") && !starts_clause(reader); reader->at++)
        if (reader->at > first && number_of(peek(reader).text) > 0)
            return FAIL("the entry before this has no period");
    return true;
}

static bool read_picture(Reader *reader, Entry *entry)
{
    take(reader, "IS");
    if (!picture_read(peek(reader).text, &entry->picture) || is(reader, "."))
        return FAIL("this is no PICTURE that VAX COBOL has");
    reader->at++;
    return true;
}

static bool read_usage(Reader *reader, Entry *entry)
{
    take(reader, "IS");
    if (!(entry->usage = find_usage(reader)))
        return FAIL("the usage %.*s is not implemented", TEXT_ARGS(peek(reader).text));
    reader->at++;
    return true;
}

static bool read_sign(Reader *reader, Entry *entry)
{
    take(reader, "IS");
    entry->has_sign_first = take(reader, "LEADING");
    if (!entry->has_sign_first && !take(reader, "TRAILING"))
        return FAIL("expected LEADING or TRAILING");
    entry->has_separate_sign = take(reader, "SEPARATE");
    take(reader, "CHARACTER");
    return true;
}

static bool read_synchronized(Reader *reader, Entry *entry)
{
    entry->is_synchronized = true;
    return skip_operands(reader, entry);
}

static bool read_redefines(Reader *reader, Entry *entry)
{
    const Item *group = reader->open[reader->depth - 1].item;
    entry->item->is_alternative = true;
    const Item *original = NULL;
    for (const Item *item = group->first; item != entry->item; item = item->next)
        if (text_equal_ignoring_case(item->name, peek(reader).text))
            original = item;
        else if (!item->is_alternative)
            original = NULL;
    if (!original && reader->depth > 1)
        return FAIL("REDEFINES must name the item before it at the same level");
    return take_word(reader, "a name", &(Text){0});
}

static bool read_occurs(Reader *reader, Entry *entry)
{
    Item *item = entry->item;
    long count = number_of(peek(reader).text);
    reader->at += count >= 0;
    if (count >= 0 && take(reader, "TO"))
        reader->at += (count = number_of(peek(reader).text)) >= 0;
    if (count < 1)
        return FAIL("OCCURS needs a count above zero");
    item->dimensions[0].lowest = 1;
    item->dimensions[0].count = (size_t)count;
    item->dimension_count = 1;
    take(reader, "TIMES");
    return true;
}

static bool read_depending(Reader *reader, Entry *entry)
{
    if (!entry->item->dimension_count)
        return FAIL("DEPENDING ON needs OCCURS before it");
    take(reader, "ON");
    return take_word(reader, "a name", &entry->item->count_name) && skip_operands(reader, entry);
}

/* Such an item is edited, and so text. */
static bool read_blank(Reader *reader, Entry *entry)
{
    entry->is_edited = true;
    return skip_operands(reader, entry);
}

typedef struct {
    const char *word;
    bool (*read)(Reader *reader, Entry *entry);
    bool is_operand; /* the word is left for `read` */
} Clause;

static const Clause clauses[] = {
    {"PIC", read_picture},         {"PICTURE", read_picture},
    {"USAGE", read_usage},         {"SIGN", read_sign},
    {"LEADING", read_sign, true},  {"TRAILING", read_sign, true},
    {"SYNC", read_synchronized},   {"SYNCHRONIZED", read_synchronized},
    {"REDEFINES", read_redefines}, {"OCCURS", read_occurs},
    {"DEPENDING", read_depending}, {"BLANK", read_blank},
    {"VALUE", skip_operands},      {"VALUES", skip_operands},
    {"JUST", skip_operands},       {"JUSTIFIED", skip_operands},
    {"ASCENDING", skip_operands},  {"DESCENDING", skip_operands},
    {"INDEXED", skip_operands},    {"EXTERNAL", skip_operands},
    {"GLOBAL", skip_operands},
};

static const Clause *find_clause(const Reader *reader)
{
    static const Clause bare_usage = {"", read_usage, true};
    for (size_t i = 0; i < COUNT_OF(clauses); i++)
        if (is(reader, clauses[i].word))
            return &clauses[i];
    return find_usage(reader) ? &bare_usage : NULL;
}

static bool starts_clause(const Reader *reader)
{
    return find_clause(reader);
}

static const char *type_of_number(const Entry *entry)
{
    static const char *const integers[][2] = {
        {"uword", "word"}, {"ulong", "long"}, {"uquad", "quad"}, {"uocta", "octa"}};
    static const char *const strings[][2] = {{"overpunch", "left_overpunch"},
                                             {"right_separate", "left_separate"}};
    size_t digits = entry->picture.length;
    bool has_sign = entry->picture.has_sign;
    if (entry->usage->is_binary)
        return integers[(digits > 4) + (digits > 9) + (digits > 18)][has_sign];
    if (entry->usage->is_packed)
        return has_sign ? "packed" : "upacked";
    return has_sign ? strings[entry->has_separate_sign][entry->has_sign_first] : "numeric";
}

static const char *settle_form(const Reader *reader, const Entry *entry, ValueForm *form)
{
    const Picture *picture = &entry->picture;
    const char *type = entry->usage->type;
    if (type) {
        bool is_g = reader->tree->has_g_floating && strcmp(type, "d_float") == 0;
        *form = item_form(is_g ? "g_float" : type, 0);
        return picture->length ? "this usage takes no PICTURE" : NULL;
    }
    if (!picture->length)
        return "this item has no PICTURE, and nothing under it";
    if (!picture->is_numeric || entry->is_edited) {
        *form = item_form("ascii", (unsigned)picture->length);
        return entry->usage == usages ? NULL : "this usage needs a numeric PICTURE";
    }
    if (picture->length > DECIMAL_MOST_DIGITS || labs(picture->scale) > LARGEST_SCALE)
        return "a number has at most 31 digits";
    *form = item_form(type_of_number(entry), (unsigned)picture->length);
    form->scale = (int)picture->scale;
    return NULL;
}

/* A group lies on the strictest boundary of the items in it. */
static bool close_entry(Reader *reader)
{
    const Entry *entry = &reader->open[reader->depth--];
    Item *item = entry->item, *group = reader->open[reader->depth].item;
    const char *fault = !item->first            ? settle_form(reader, entry, &item->form)
                        : entry->picture.length ? "an item with a PICTURE has none under it"
                                                : NULL;
    if (fault)
        return item_fail(reader->tree, item->place, "%s", fault);
    if (!item->first && entry->is_synchronized)
        item->alignment = item->form.type->size;
    group->alignment = MAX(group->alignment, item->alignment);
    return true;
}

static bool read_entry(Reader *reader, long level)
{
    while (reader->open[reader->depth].level >= level)
        if (!close_entry(reader))
            return false;
    Entry *entry = &reader->open[++reader->depth];
    *entry = entry[-1];
    entry->item = item_add(reader->tree, entry[-1].item, peek(reader).place);
    entry->level = level;
    entry->picture = (Picture){0};
    reader->at++;
    if (!take(reader, "FILLER") && !starts_clause(reader) && !is(reader, "."))
        take_word(reader, "a name", &entry->item->name);
    for (size_t i = 0; i < entry->item->name.length; i++)
        if (!isgraph((uint8_t)entry->item->name.start[i]))
            return item_fail(reader->tree, entry->item->place, "a COBOL name is written in ASCII");
    while (take(reader, "IS"), !take(reader, ".")) {
        const Clause *clause = find_clause(reader);
        if (!clause)
            return number_of(peek(reader).text) > 0
                       ? FAIL("the entry before this has no period")
                       : FAIL("the clause or usage %.*s is not implemented",
                              TEXT_ARGS(peek(reader).text));
        reader->at += !clause->is_operand;
        if (!clause->read(reader, entry))
            return false;
    }
    return true;
}

static bool is_level(long level)
{
    return (level >= 1 && level <= HIGHEST_LEVEL) || level == LEVEL_INDEPENDENT;
}

/* Headers and file descriptions are passed over, and so is all that a program has before its data
 * division. The records of its files, if it has any, are all that is read of it. */
static bool read_sentence(Reader *reader)
{
    static const char *const passed[] = {"FD",      "SD", "DATA", "FILE", "WORKING-STORAGE",
                                         "LINKAGE", "."};
    long level = number_of(peek(reader).text);
    bool is_storage = is(reader, "WORKING-STORAGE") || is(reader, "LINKAGE");
    if (is_level(level))
        return read_entry(reader, level == LEVEL_INDEPENDENT ? 1 : level);
    if (is(reader, "PROCEDURE") || (is_storage && reader->tree->root.first)) {
        reader->at = reader->words.count;
        return true;
    }
    bool is_passed = level == LEVEL_RENAMES || level == LEVEL_CONSTANT || level == LEVEL_CONDITION;
    for (size_t i = 0; i < COUNT_OF(passed); i++)
        is_passed |= is(reader, passed[i]);
    if (!is_passed)
        return is(reader, "COPY") ? FAIL("COPY is not implemented; put the text in its place")
                                  : FAIL("expected a level number");
    while (!take(reader, "."))
        reader->at++;
    return true;
}

static size_t find_data_division(const CobolWords *words)
{
    for (size_t i = 0; i + 1 < words->count; i++)
        if (text_equal_ignoring_case(words->items[i].text, TEXT("DATA")) &&
            text_equal_ignoring_case(words->items[i + 1].text, TEXT("DIVISION")))
            return i;
    return 0;
}

/* A copybook of lower levels alone is one record. */
bool copybook_read(Text source, ItemTree *tree)
{
    Reader reader = {tree, cobol_words_read(source, &tree->arena),
                     .open = {{&tree->root, 0, usages}}};
    reader.at = find_data_division(&reader.words);
    tree->shortens_names = true;
    bool is_read = true;
    while (is_read && reader.at < reader.words.count) {
        is_read = read_sentence(&reader);
        tree->has_records |= reader.depth && reader.open[1].level == 1;
    }
    while (is_read && reader.depth)
        is_read = close_entry(&reader);
    ARRAY_FREE(&reader.words);
    return is_read;
}

bool copybook_recognise(Text source)
{
    static const char *const openings[] = {"FD",      "SD",  "FILE", "WORKING-STORAGE",
                                           "LINKAGE", "COPY"};
    Arena arena = {0};
    Reader reader = {.words = cobol_words_read(source, &arena)};
    bool is_cobol =
        reader.words.count > 1 && (number_of(peek(&reader).text) > 0 || is(&reader, "DATA") ||
                                   find_data_division(&reader.words));
    for (size_t i = 0; i < COUNT_OF(openings) && reader.words.count > 1; i++)
        is_cobol |= is(&reader, openings[i]);
    is_cobol = is_cobol && reader.words.items[1].text.start[0] != ':';
    ARRAY_FREE(&reader.words);
    arena_free(&arena);
    return is_cobol;
}
