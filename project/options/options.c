#include "project/options/options.h"

#include <sys/param.h>

#include "project/options/syntax.h"

enum {
    MOST_CLUSTERS = 250,
    MOST_SYMBOLS = 10000, /* of SYMBOL options, and of UNIVERSAL options */
    LONGEST_IMAGE_NAME = 39,
    LONGEST_IDENT = 15,
    LARGEST_MINOR_ID = 0xFFFFFF,
    MOST_STACK_PAGES = (64 << 20) / IMAGE_PAGE,
    ANY_NUMBER = UINT8_MAX,
};

/* Takes the first value, and those that follow it. */
typedef void OptionTaker(OptionsFile *file, const Item *value);

static bool is_left_out(const Item *item)
{
    return !item || (!item->word.text.length && !item->is_quoted && !item->values);
}

static bool check_plain(OptionsFile *file, const Item *item, const char *what)
{
    if (item->qualifiers)
        return reader_error(&file->reader, item->qualifiers->word, "SYNTAX",
                            "%s takes no qualifier", what);
    return (!item->values && !is_left_out(item)) ||
           reader_error(&file->reader, item->word, "SYNTAX", "expected %s", what);
}

bool options_name(OptionsFile *file, const Item *item, size_t longest, const char *what, Text *name)
{
    bool keeps_case = item->is_quoted || file->keeps_case;
    *name = keeps_case ? item->word.text : reader_upper(&file->reader, item->word).text;
    return check_plain(file, item, what) &&
           reader_check_length(&file->reader, item->word, longest, what) &&
           (object_is_name(*name) ||
            reader_error(&file->reader, item->word, "SYNTAX", "expected %s", what));
}

/* Decimal, or with %D, %O or %X in front. */
static bool take_number(OptionsFile *file, const Item *item, uint32_t largest, uint32_t *number)
{
    static const struct {
        const char *prefix;
        unsigned radix;
    } radixes[] = {{"%X", 16}, {"%O", 8}, {"%D", 10}, {"", 10}};
    size_t row = 0;
    while (!text_starts_with_ignoring_case(item->word.text, text_of(radixes[row].prefix)))
        row++;
    Text digits = text_slice(item->word.text, strlen(radixes[row].prefix), SIZE_MAX);
    return check_plain(file, item, "a number") &&
           reader_number(&file->reader, item->word, digits, radixes[row].radix, number) &&
           (*number <= largest || reader_error(&file->reader, item->word, "NUMBER",
                                               "this number may be at most %u", largest));
}

static uint32_t take_address(OptionsFile *file, const Item *item)
{
    uint32_t address = 0;
    if (!take_number(file, item, UINT32_MAX, &address))
        return 0;
    if (address >= IMAGE_LIMIT)
        return reader_error(&file->reader, item->word, "NUMBER",
                            "an image must lie below %%X%X, so it cannot be based here",
                            IMAGE_LIMIT);
    if (!address)
        reader_warning(&file->reader, item->word, NULL,
                       "the first page is never mapped, so the linker chooses the address");
    return roundup(address, IMAGE_PAGE);
}

static bool take_yes_or_no(OptionsFile *file, const Item *item)
{
    static const char *const answers[] = {"YES", "NO"};
    return check_plain(file, item, "YES or NO") &&
           reader_keyword(&file->reader, item->word, KEYWORDS(answers), "YES or NO") == answers;
}

/* DEFAULT_CLUSTER after a report. */
static unsigned enter_cluster(OptionsFile *file, const Item *item)
{
    Text name;
    if (!options_name(file, item, OBJECT_LONGEST_NAME, "a cluster's name", &name))
        return DEFAULT_CLUSTER;
    unsigned cluster =
        plan_enter_cluster(file->plan, name, reader_place(&file->reader, item->word));
    if (cluster > MOST_CLUSTERS) {
        file->plan->clusters.count--;
        return reader_error(&file->reader, item->word, "LIMIT",
                            "an image may have at most %d clusters", MOST_CLUSTERS);
    }
    file->plan->clusters.items[cluster - 1].is_protected |= file->is_protecting;
    return cluster;
}

/* NULL after a report. */
static PlanPsect *enter_psect(OptionsFile *file, const Item *item)
{
    Text name;
    return options_name(file, item, OBJECT_LONGEST_NAME, "a psect's name", &name)
               ? plan_enter_psect(file->plan, name)
               : NULL;
}

/* CLUSTER=name[,base[,page fault cluster[,file...]]] */
static void take_cluster(OptionsFile *file, const Item *value)
{
    unsigned number = enter_cluster(file, value);
    if (number == DEFAULT_CLUSTER)
        return;
    PlanCluster *cluster = &file->plan->clusters.items[number - 1];
    const Item *base = value->next, *pages = base ? base->next : NULL;
    uint32_t count;
    if (!is_left_out(base))
        cluster->base = take_address(file, base);
    if (!is_left_out(pages) && take_number(file, pages, UINT8_MAX, &count))
        cluster->fault_pages = count;
    if (pages && pages->next && (!is_left_out(pages->next) || pages->next->next))
        options_take_files(file, pages->next, number);
}

/* COLLECT=cluster[/ATTRIBUTES=...],psect... The attributes are for Alpha's drivers. */
static void take_collect(OptionsFile *file, const Item *value)
{
    static const char *const names[] = {"ATTRIBUTES"};
    for (const Item *qualifier = value->qualifiers; qualifier; qualifier = qualifier->next)
        reader_keyword(&file->reader, qualifier->word, KEYWORDS(names), "a qualifier of COLLECT");
    unsigned cluster =
        enter_cluster(file, &(Item){value->word, value->is_quoted, NULL, value->values});
    for (const Item *item = value->next; item && cluster; item = item->next) {
        PlanPsect *psect = enter_psect(file, item);
        if (psect && psect->cluster && psect->cluster != cluster)
            reader_warning(&file->reader, item->word, "MULCLUOPT",
                           "this psect is collected already, and stays in cluster %.*s",
                           TEXT_ARGS(file->plan->clusters.items[psect->cluster - 1].name));
        else if (psect)
            psect->cluster = cluster;
    }
}

static const struct Attribute {
    const char *name;
    uint16_t set, cleared;
    uint8_t alignment;
    bool is_solitary;
} attributes[] = {
    {"PIC", PSECT_PIC},
    {"NOPIC", 0, PSECT_PIC},
    {"LIB", PSECT_LIB},
    {"USR", 0, PSECT_LIB},
    {"OVR", PSECT_OVR},
    {"CON", 0, PSECT_OVR},
    {"REL", PSECT_REL},
    {"ABS", 0, PSECT_REL},
    {"GBL", PSECT_GBL},
    {"LCL", 0, PSECT_GBL},
    {"SHR", PSECT_SHR},
    {"NOSHR", 0, PSECT_SHR},
    {"EXE", PSECT_EXE},
    {"NOEXE", 0, PSECT_EXE},
    {"RD", PSECT_RD},
    {"NORD", 0, PSECT_RD},
    {"WRT", PSECT_WRT},
    {"NOWRT", 0, PSECT_WRT},
    {"VEC", PSECT_VEC},
    {"NOVEC", 0, PSECT_VEC},
    {"BYTE", .alignment = 0},
    {"WORD", .alignment = 1},
    {"LONG", .alignment = 2},
    {"QUAD", .alignment = 3},
    {"OCTA", .alignment = 4},
    {"HEXA", .alignment = 5},
    {"PAGE", .alignment = 9},
    {"SOLITARY", .is_solitary = true},
    {"MOD"},
    {"NOMOD"},
};

static void take_attribute(OptionsFile *file, PlanPsect *psect, const Item *item)
{
    enum {
        ALPHA_LARGEST_ALIGNMENT = 16
    };
    uint32_t alignment;
    if (!check_plain(file, item, "an attribute"))
        return;
    if (item->word.text.length && *item->word.text.start <= '9') {
        if (take_number(file, item, ALPHA_LARGEST_ALIGNMENT, &alignment))
            psect->alignment = MIN(alignment, OBJECT_LARGEST_ALIGNMENT);
        return;
    }
    const struct Attribute *attribute =
        reader_keyword(&file->reader, item->word, KEYWORDS(attributes), "an attribute of a psect");
    if (!attribute)
        return;
    psect->set = (psect->set & ~attribute->cleared) | attribute->set;
    psect->cleared |= attribute->cleared;
    psect->alignment = MAX(psect->alignment, attribute->alignment);
    psect->is_solitary |= attribute->is_solitary;
}

static void take_psect_attributes(OptionsFile *file, const Item *value)
{
    PlanPsect *psect = enter_psect(file, value);
    for (const Item *item = value->next; item && psect; item = item->next)
        take_attribute(file, psect, item);
}

static bool take_symbol_name(OptionsFile *file, const Item *item, size_t count, PlanSymbol *symbol)
{
    *symbol = (PlanSymbol){.place = reader_place(&file->reader, item->word)};
    return options_name(file, item, OBJECT_LONGEST_NAME, "a symbol", &symbol->name) &&
           (count < MOST_SYMBOLS ||
            reader_error(&file->reader, item->word, "LIMIT",
                         "this option may be given for at most %d symbols", MOST_SYMBOLS));
}

static void take_symbol(OptionsFile *file, const Item *value)
{
    PlanSymbol symbol;
    Item number = *value->next;
    bool is_negative = text_starts_with_ignoring_case(number.word.text, TEXT("-"));
    number.word.text = text_slice(number.word.text, is_negative, SIZE_MAX);
    if (!take_symbol_name(file, value, file->plan->symbols.count, &symbol) ||
        !take_number(file, &number, UINT32_MAX, &symbol.value))
        return;
    symbol.value = is_negative ? -symbol.value : symbol.value;
    ARRAY_FOR_EACH (earlier, &file->plan->symbols)
        if (earlier->value != symbol.value && text_equal(earlier->name, symbol.name)) {
            reader_error(&file->reader, value->word, "MULDEF", "%s:%u has given %.*s another value",
                         earlier->place.file, earlier->place.line, TEXT_ARGS(symbol.name));
            return;
        }
    ARRAY_PUSH(&file->plan->symbols, symbol);
}

static void take_universal(OptionsFile *file, const Item *value)
{
    PlanSymbol symbol;
    for (const Item *item = value; item; item = item->next)
        if (text_equal(item->word.text, TEXT("*")))
            file->plan->are_all_universal = true;
        else if (take_symbol_name(file, item, file->plan->universals.count, &symbol))
            ARRAY_PUSH(&file->plan->universals, symbol);
        else
            return;
}

/* GSMATCH=control,major,minor */
static void take_match(OptionsFile *file, const Item *value)
{
    static const char *const controls[] = {[MATCH_ALWAYS] = "ALWAYS",
                                           [MATCH_EQUAL] = "EQUAL",
                                           [MATCH_LESS_OR_EQUAL] = "LEQUAL",
                                           [MATCH_NEVER] = "NEVER"};
    const char *const *control = reader_keyword(&file->reader, value->word, KEYWORDS(controls),
                                                "EQUAL, LEQUAL, ALWAYS or NEVER");
    uint32_t major, minor;
    if (control && take_number(file, value->next, UINT8_MAX, &major) &&
        take_number(file, value->next->next, LARGEST_MINOR_ID, &minor))
        file->plan->match = (PlanMatch){true, control - controls, major, minor};
}

static void take_base(OptionsFile *file, const Item *value)
{
    file->plan->base = take_address(file, value);
}

static void take_identification(OptionsFile *file, const Item *value)
{
    Text ident = TEXT("");
    if (!(value->is_quoted && !value->word.text.length) &&
        !options_name(file, value, UINT8_MAX, "an identification", &ident))
        return;
    if (ident.length > LONGEST_IDENT)
        reader_warning(&file->reader, value->word, "TOOLONG",
                       "only the first %d characters are kept", LONGEST_IDENT);
    file->plan->ident = text_slice(ident, 0, LONGEST_IDENT);
}

static void take_name(OptionsFile *file, const Item *value)
{
    options_name(file, value, LONGEST_IMAGE_NAME, "an image's name", &file->plan->name);
}

static void take_stack(OptionsFile *file, const Item *value)
{
    if (take_number(file, value, UINT32_MAX, &file->plan->stack_pages) &&
        file->plan->stack_pages > MOST_STACK_PAGES)
        reader_warning(&file->reader, value->word, NULL,
                       "the stack grows as it is used, but only to %d pages", MOST_STACK_PAGES);
}

static void take_case(OptionsFile *file, const Item *value)
{
    file->keeps_case = take_yes_or_no(file, value);
}

static void take_protect(OptionsFile *file, const Item *value)
{
    file->is_protecting = take_yes_or_no(file, value);
}

static void take_related(OptionsFile *file, const Item *value)
{
    file->ignores_related = !take_yes_or_no(file, value);
}

/* For the options that tune VMS's paging and quotas, whose first value is a number. */
static void check_number(OptionsFile *file, const Item *value)
{
    take_number(file, value, UINT32_MAX, &(uint32_t){0});
}

/* Those without a function are for Alpha and Itanium. */
static const struct Option {
    const char *name;
    OptionTaker *take;
    uint8_t fewest, most;
    const char *form;
} options[] = {
    {"BASE", take_base, 1, 1, "address"},
    {"BUILD_IDENT", NULL, 1, 1, "text"},
    {"CASE_SENSITIVE", take_case, 1, 1, "YES or NO"},
    {"CHANNELS", check_number, 1, 1, "count"},
    {"CLUSTER", take_cluster, 1, ANY_NUMBER, "name,base,pages,file..."},
    {"COLLECT", take_collect, 2, ANY_NUMBER, "cluster,psect..."},
    {"DZRO_MIN", check_number, 1, 1, "pages"},
    {"GSMATCH", take_match, 3, 3, "LEQUAL,major,minor"},
    {"IDENTIFICATION", take_identification, 1, 1, "text"},
    {"IOSEGMENT", check_number, 1, 2, "pages,P0BUFS"},
    {"ISD_MAX", check_number, 1, 1, "count"},
    {"NAME", take_name, 1, 1, "name"},
    {"PROTECT", take_protect, 1, 1, "YES or NO"},
    {"PSECT_ATTRIBUTES", take_psect_attributes, 2, ANY_NUMBER, "psect,attribute..."},
    {"RMS_RELATED_CONTEXT", take_related, 1, 1, "YES or NO"},
    {"SHL_EXTRA", check_number, 1, 1, "count"},
    {"STACK", take_stack, 1, 1, "pages"},
    {"SYMBOL", take_symbol, 2, 2, "name,value"},
    {"SYMBOL_TABLE", NULL, 1, 1, "GLOBALS or UNIVERSALS"},
    {"SYMBOL_VECTOR", NULL, 1, ANY_NUMBER, "(name=PROCEDURE...)"},
    {"UNIVERSAL", take_universal, 1, ANY_NUMBER, "symbol..."},
    {"UNSUPPORTED", check_number, 1, 1, "number"},
};

void options_take_option(OptionsFile *file, Word option, const Item *values)
{
    /* The VAX's linker had no other option that these letters could abbreviate. */
    static const char *const older[] = {"SYMBOL", "UNIVERSAL", "BASE"};
    const char *const *short_for = keywords_find(KEYWORDS(older), option.text);
    if (short_for && option.text.length > 1)
        option.text = text_of(*short_for);
    const struct Option *row =
        reader_keyword(&file->reader, option, KEYWORDS(options), "an option");
    if (!row)
        return;
    size_t count = 0;
    for (const Item *item = values; item; item = item->next)
        count++;
    if (count < row->fewest || (count > row->most && row->most != ANY_NUMBER))
        reader_error(&file->reader, option, "SYNTAX", "the form of this option is %s=%s", row->name,
                     row->form);
    else if (row->take)
        row->take(file, values);
}

bool options_read(const char *path, Text bytes, Diagnostics *diagnostics, LinkPlan *plan,
                  ListedFiles *files)
{
    OptionsFile file = {{path, diagnostics, &plan->arena}, .plan = plan, .files = files};
    if (!plan->path)
        plan->path = path;
    if (!reader_begin(&file.reader, bytes))
        return false;
    options_parse_file(&file);
    return !file.reader.errors;
}
