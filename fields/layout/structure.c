/* Each outermost STRUCTURE is a record of the tree. A field of a structure's type is a group that
 * shares the structure's items. Outside structures, only PARAMETER and OPTIONS statements and
 * directives are read. */
#include "fields/layout/structure.h"

#include "fields/layout/fortran_source.h"
#include "fields/layout/layout.h"

typedef struct {
    const char *word;
    unsigned size;        /* if none is given */
    const char *types[5]; /* for 1, 2, 4, 8 and 16 bytes */
    bool is_complex;
    bool follows_i4; /* with /NOI4, it has 2 bytes if no size is given */
} FortranType;

#define REALS                                                                                      \
    {                                                                                              \
        NULL, NULL, "float", "d_float", "h_float"                                                  \
    }

static const FortranType fortran_types[] = {
    {"BYTE", 1, {"byte"}},
    {"INTEGER", 4, {"byte", "word", "long", "quad"}, .follows_i4 = true},
    {"LOGICAL", 4, {"logical", "logical", "logical", "logical"}, .follows_i4 = true},
    {"REAL", 4, REALS},
    {"DOUBLEPRECISION", 8, REALS},
    {"COMPLEX", 8, REALS, true},
    {"DOUBLECOMPLEX", 16, REALS, true},
    {"CHARACTER", 1},
};

typedef enum {
    BLOCK_STRUCTURE,
    BLOCK_UNION,
    BLOCK_MAP,
} BlockKind;

static const char *const block_words[] = {"STRUCTURE", "UNION", "MAP"};

typedef struct {
    BlockKind kind;
    Item *item;
    Text fields; /* of a structure within another: the list after its name */
} Block;

typedef struct {
    ItemTree *tree;
    FortranParameters parameters;
    ARRAY(Item *) structures; /* that have ended */
    ARRAY(Block) open;
    Text rest;
    Place place;

    bool has_g_floating, has_short_integers; /* by OPTIONS, until the routine's END */
    bool aligns_fields;                      /* by a directive */
} Reader;

#define FAIL(...) item_fail(reader->tree, reader->place, __VA_ARGS__)

static bool take(Reader *reader, const char *word)
{
    return fortran_take(&reader->rest, word);
}

static bool fail_at_integer(Reader *reader, Text start)
{
    return FAIL("expected a whole number, or a PARAMETER that is one, at '%.*s'",
                TEXT_ARGS(text_slice(start, 0, 20)));
}

static bool take_integer(Reader *reader, long *value)
{
    Text start = reader->rest;
    return fortran_take_integer(&reader->rest, &reader->parameters, value) ||
           fail_at_integer(reader, start);
}

static bool take_size(Reader *reader, long *size)
{
    Text start = reader->rest;
    return !take(reader, "*") || fortran_take_primary(&reader->rest, &reader->parameters, size) ||
           fail_at_integer(reader, start);
}

/* Those that are not integers are of no use here. */
static void read_parameters(Reader *reader)
{
    take(reader, "(");
    do {
        FortranParameter parameter = {fortran_take_name(&reader->rest)};
        if (parameter.name.length && take(reader, "=") &&
            fortran_take_integer(&reader->rest, &reader->parameters, &parameter.value) &&
            (!reader->rest.length || reader->rest.start[0] == ',' || reader->rest.start[0] == ')'))
            ARRAY_PUSH(&reader->parameters, parameter);
        fortran_skip_to(&reader->rest, ",");
    } while (take(reader, ","));
}

static bool take_dimensions(Reader *reader, Item *item)
{
    if (!take(reader, "("))
        return true;
    do {
        long lowest = 1, highest;
        if (!take_integer(reader, &highest) ||
            (take(reader, ":") && (lowest = highest, !take_integer(reader, &highest))))
            return false;
        if (highest < lowest || item->dimension_count == ITEM_MOST_DIMENSIONS)
            return FAIL("an array has up to seven dimensions, each with at least one element");
        item->dimensions[item->dimension_count].lowest = lowest;
        item->dimensions[item->dimension_count++].count = (size_t)(highest - lowest + 1);
    } while (take(reader, ","));
    return take(reader, ")") || FAIL("expected ')' after an array's bounds");
}

/* A name or %FILL, and its bounds. NULL after a report. */
static Item *take_field(Reader *reader)
{
    Item *item = item_add(reader->tree, ARRAY_LAST(&reader->open)->item, reader->place);
    item->is_gap = take(reader, "%FILL");
    if (!item->is_gap && !(item->name = fortran_take_name(&reader->rest)).length)
        return FAIL("expected a field's name"), NULL;
    return take_dimensions(reader, item) ? item : NULL;
}

static bool expect_end(Reader *reader)
{
    return !reader->rest.length || FAIL("'%.*s' is not understood here", TEXT_ARGS(reader->rest));
}

static bool give_type(Reader *reader, Item *item, const FortranType *type, long size)
{
    bool is_character = !type->types[0] && !type->types[2];
    long part = type->is_complex && size % 2 == 0 ? size / 2 : type->is_complex ? 0 : size;
    const char *name = is_character && size > 0 && size <= LAYOUT_LARGEST_SIZE ? "ascii" : NULL;
    for (size_t i = 0; i < COUNT_OF(type->types) && !is_character; i++)
        if (part == 1L << i)
            name = type->types[i];
    if (!name)
        return FAIL("there is no %s*%ld", type->word, size);
    if (reader->has_g_floating && strcmp(name, "d_float") == 0)
        name = "g_float";
    ValueForm form = item_form(name, (unsigned)part);
    if (!type->is_complex)
        item->form = form;
    for (int i = 0; i < 2 && type->is_complex; i++) {
        Item *half = item_add(reader->tree, item, reader->place);
        half->name = i ? TEXT("im") : TEXT("re");
        half->form = form;
    }
    return true;
}

/* Fortran 90 writes INTEGER(KIND=2) and CHARACTER(LEN=8). A kind is the size of one part. */
static bool take_type_size(Reader *reader, const FortranType *type, long *size)
{
    *size = type->follows_i4 && reader->has_short_integers ? 2 : type->size;
    if (!take(reader, "("))
        return take_size(reader, size);
    if (!take(reader, "KIND="))
        take(reader, "LEN=");
    if (!take_integer(reader, size))
        return false;
    *size *= type->is_complex ? 2 : 1;
    return take(reader, ")") || FAIL("expected ')' after the kind");
}

static bool read_declaration(Reader *reader, const FortranType *type)
{
    long usual;
    if (!take_type_size(reader, type, &usual))
        return false;
    if (!take(reader, "::"))
        take(reader, ",");
    do {
        long size = usual;
        Item *item = take_field(reader);
        if (!item || !take_size(reader, &size) ||
            (!item->dimension_count && !take_dimensions(reader, item)) ||
            !give_type(reader, item, type, size))
            return false;
        if (take(reader, "/")) { /* initial values */
            fortran_skip_to(&reader->rest, "/");
            take(reader, "/");
        }
    } while (take(reader, ","));
    return expect_end(reader);
}

/* A list of fields of a structure's type, up to the end or the next structure's name. */
static bool read_fields_of(Reader *reader, const Item *structure)
{
    do {
        Item *item = take_field(reader);
        if (!item)
            return false;
        item->first = structure->first;
    } while (take(reader, ",") && !text_starts_with_ignoring_case(reader->rest, TEXT("/")));
    return true;
}

static Text take_structure_name(Reader *reader)
{
    Text name = take(reader, "/") ? fortran_take_name(&reader->rest) : TEXT("");
    return name.length && take(reader, "/") ? name : TEXT("");
}

static bool read_record(Reader *reader)
{
    do {
        Text name = take_structure_name(reader);
        const Item *structure = NULL;
        ARRAY_FOR_EACH (known, &reader->structures)
            if (name.length && text_equal_ignoring_case((*known)->name, name))
                structure = *known;
        if (!structure)
            return FAIL("no STRUCTURE /%.*s/ comes before this", TEXT_ARGS(name));
        if (!read_fields_of(reader, structure))
            return false;
    } while (reader->rest.length);
    return true;
}

static bool begin_block(Reader *reader, BlockKind kind)
{
    Block *outer = reader->open.count ? ARRAY_LAST(&reader->open) : NULL;
    Block block = {kind};
    if (reader->aligns_fields)
        return FAIL("a directive aligns these fields, which is not implemented; remove it, and put "
                    "%%FILL where it leaves gaps");
    if (kind == BLOCK_STRUCTURE) {
        Item *group = outer ? ARENA_NEW(&reader->tree->arena, Item) : &reader->tree->root;
        block.item = item_add(reader->tree, group, reader->place);
        block.item->name = take_structure_name(reader);
        block.fields = reader->rest;
    } else {
        block.item = item_add(reader->tree, outer->item, reader->place);
        block.item->is_alternative = kind == BLOCK_MAP && outer->item->first != block.item;
    }
    ARRAY_PUSH(&reader->open, block);
    return (kind == BLOCK_STRUCTURE && outer) || expect_end(reader);
}

/* The last structure is the usual record, as the others are mostly its parts. */
static bool end_block(Reader *reader)
{
    Block block = reader->open.items[--reader->open.count];
    if (!take(reader, block_words[block.kind]))
        return FAIL("expected END %s", block_words[block.kind]);
    if (block.kind != BLOCK_STRUCTURE)
        return true;
    ARRAY_PUSH(&reader->structures, block.item);
    if (!reader->open.count) {
        reader->tree->usual_record = block.item;
        return true;
    }
    reader->rest = block.fields;
    reader->place = block.item->place;
    return read_fields_of(reader, block.item) && expect_end(reader);
}

static bool mentions(const Reader *reader, const char *word)
{
    for (Text rest = reader->rest; rest.length; rest = text_slice(rest, 1, SIZE_MAX))
        if (text_starts_with_ignoring_case(rest, text_of(word)))
            return true;
    return false;
}

/* Whether a directive's /ALIGN is about records, and does not pack them. */
static bool aligns_records(const Reader *reader)
{
    if (mentions(reader, "RECORDS") || mentions(reader, "STRUCTURES"))
        return !mentions(reader, "RECORDS=PACKED") && !mentions(reader, "STRUCTURES=PACKED") &&
               !mentions(reader, "NORECORDS");
    return !mentions(reader, "COMMONS") && !mentions(reader, "PACKED") && !mentions(reader, "NONE");
}

static bool read_directive(Reader *reader)
{
    if (take(reader, "OPTIONS") && mentions(reader, "/ALIGN"))
        reader->aligns_fields = aligns_records(reader);
    else if (take(reader, "PACK"))
        reader->aligns_fields = reader->rest.length && !text_equal(reader->rest, TEXT(":1"));
    else if (take(reader, "ENDOPTIONS"))
        reader->aligns_fields = false;
    else if (take(reader, "IF") && reader->open.count)
        return FAIL("conditional directives are not implemented; keep only the fields that count");
    return true;
}

static bool read_outer_statement(Reader *reader)
{
    if (text_starts_with_ignoring_case(reader->rest, TEXT("STRUCTURE/")))
        return take(reader, "STRUCTURE") && begin_block(reader, BLOCK_STRUCTURE);
    if (text_starts_with_ignoring_case(reader->rest, TEXT("OPTIONS/"))) {
        reader->has_g_floating =
            mentions(reader, "/G_") || (reader->has_g_floating && !mentions(reader, "/NOG_"));
        reader->has_short_integers = mentions(reader, "/NOI4");
    } else if (text_equal_ignoring_case(reader->rest, TEXT("END"))) {
        reader->has_g_floating = reader->tree->has_g_floating;
        reader->has_short_integers = false;
    }
    return true;
}

static bool read_statement(Reader *reader)
{
    if (take(reader, FORTRAN_DIRECTIVE))
        return read_directive(reader);
    if (take(reader, "PARAMETER"))
        return read_parameters(reader), true;
    if (!reader->open.count)
        return read_outer_statement(reader);
    if (take(reader, "END"))
        return end_block(reader);
    if (ARRAY_LAST(&reader->open)->kind == BLOCK_UNION)
        return take(reader, "MAP") ? begin_block(reader, BLOCK_MAP)
                                   : FAIL("a UNION holds only MAPs");
    if (take(reader, "STRUCTURE"))
        return begin_block(reader, BLOCK_STRUCTURE);
    if (take(reader, "UNION"))
        return begin_block(reader, BLOCK_UNION);
    if (take(reader, "RECORD"))
        return read_record(reader);
    for (size_t i = 0; i < COUNT_OF(fortran_types); i++)
        if (take(reader, fortran_types[i].word))
            return read_declaration(reader, &fortran_types[i]);
    return take(reader, "INCLUDE") ? FAIL("INCLUDE is not implemented; put the text in its place")
                                   : FAIL("this is no declaration of a field");
}

bool structure_read(Text source, ItemTree *tree)
{
    Reader reader = {tree, .has_g_floating = tree->has_g_floating};
    FortranStatements statements = fortran_source_read(source, &tree->arena);
    tree->has_records = true;
    bool is_read = true;
    for (size_t i = 0; i < statements.count && is_read; i++) {
        reader.rest = statements.items[i].text;
        reader.place = statements.items[i].place;
        is_read = read_statement(&reader);
    }
    if (is_read && reader.open.count)
        is_read = item_fail(tree, ARRAY_LAST(&reader.open)->item->place, "this has no END %s",
                            block_words[ARRAY_LAST(&reader.open)->kind]);
    ARRAY_FREE(&statements);
    ARRAY_FREE(&reader.parameters);
    ARRAY_FREE(&reader.structures);
    ARRAY_FREE(&reader.open);
    return is_read;
}

bool structure_recognise(Text source)
{
    Arena arena = {0};
    FortranStatements statements = fortran_source_read(source, &arena);
    bool has_structure = false;
    ARRAY_FOR_EACH (statement, &statements)
        has_structure |= text_starts_with_ignoring_case(statement->text, TEXT("STRUCTURE/"));
    ARRAY_FREE(&statements);
    arena_free(&arena);
    return has_structure;
}
