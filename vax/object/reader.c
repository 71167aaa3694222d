#include "vax/object/reader.h"

#include "base/bytes.h"
#include "vax/counted_records.h"

static const TirDefinition commands[] = {
#define TIR(name, code, operands, stack) [code] = {#name, operands, stack},
#include "vax/object/commands.def"
};

/* The subrecords that define or refer to a symbol differ only in which fields they have. */
typedef struct {
    uint8_t psect_size;
    bool has_mask, has_formals, is_local, has_vector;
} SymbolLayout;

static const SymbolLayout symbol_layouts[] = {
    [GSD_SYMBOL] = {1},
    [GSD_ENTRY] = {1, .has_mask = true},
    [GSD_PROCEDURE] = {1, .has_mask = true, .has_formals = true},
    [GSD_SYMBOL_WIDE] = {2},
    [GSD_ENTRY_WIDE] = {2, .has_mask = true},
    [GSD_PROCEDURE_WIDE] = {2, .has_mask = true, .has_formals = true},
    [GSD_LOCAL_SYMBOL] = {2, .is_local = true},
    [GSD_LOCAL_ENTRY] = {2, .has_mask = true, .is_local = true},
    [GSD_LOCAL_PROCEDURE] = {2, .has_mask = true, .has_formals = true, .is_local = true},
    [GSD_SYMBOL_VECTORED] = {1, .has_vector = true},
    [GSD_ENTRY_VECTORED] = {1, .has_mask = true, .has_vector = true},
    [GSD_PROCEDURE_VECTORED] = {1, .has_mask = true, .has_formals = true, .has_vector = true},
};

static bool fail(ObjectReader *reader, const char *mistake)
{
    if (!reader->mistake)
        reader->mistake = mistake;
    return false;
}

static Text read_printable(ObjectReader *reader)
{
    Text text = fields_counted(&reader->record);
    if (text.length && !object_is_name(text))
        fail(reader, "a name in it has a control character");
    return text;
}

static Text read_name(ObjectReader *reader)
{
    Text name = read_printable(reader);
    if (!reader->record.is_short && (!name.length || name.length > OBJECT_LONGEST_NAME))
        fail(reader, "a name in it does not have 1 to 31 characters");
    return name;
}

static Text read_rest(Fields *fields)
{
    return fields_bytes(fields, fields->rest.length);
}

static void read_header(ObjectReader *reader, ObjectItem *item)
{
    Fields *fields = &reader->record;
    item->code = fields_byte(fields);
    if (item->code != HEADER_MAIN) {
        item->kind = OBJECT_REMARK;
        item->text = read_rest(fields);
        return;
    }
    item->kind = OBJECT_TITLE;
    if (fields_byte(fields) != 0)
        fail(reader, "its structure level is not that of a VAX object");
    fields_word(fields); /* the longest record */
    item->title.name = read_name(reader);
    item->title.ident = fields_counted(fields);
    item->title.date = text_slice(read_rest(fields), 0, OBJECT_DATE_LENGTH);
}

static void read_psect(ObjectReader *reader, ObjectItem *item)
{
    Fields *fields = &reader->record;
    item->kind = OBJECT_PSECT;
    item->psect.alignment = fields_byte(fields);
    item->psect.flags = fields_word(fields);
    item->psect.size = fields_long(fields);
    if (item->code == GSD_SHARED_PSECT)
        item->psect_offset = fields_long(fields);
    item->psect.name = read_name(reader);
    if (item->psect.alignment > OBJECT_LARGEST_ALIGNMENT)
        fail(reader, "a psect in it is aligned to more than a page");
}

static Text read_formals(Fields *fields)
{
    fields_byte(fields); /* the fewest arguments */
    unsigned count = fields_byte(fields);
    Text formals = fields->rest;
    for (unsigned i = 0; i < count; i++) {
        fields_byte(fields);
        fields_counted(fields);
    }
    return text_slice(formals, 0, formals.length - fields->rest.length);
}

static void read_symbol(ObjectReader *reader, ObjectItem *item, const SymbolLayout *layout)
{
    Fields *fields = &reader->record;
    ObjectSymbol *symbol = &item->symbol;
    item->kind = OBJECT_SYMBOL;
    fields_byte(fields); /* the data type */
    *symbol = (ObjectSymbol){.flags = fields_word(fields), .is_entry = layout->has_mask};
    item->scope = (ObjectScope){layout->is_local, layout->is_local ? fields_word(fields) : 0};
    if (layout->has_mask)
        symbol->flags |= GLOBAL_DEFINED;
    if (symbol->flags & GLOBAL_DEFINED) {
        symbol->psect = fields_number(fields, layout->psect_size);
        symbol->value = fields_long(fields);
        if (layout->has_vector)
            fields_long(fields);
    }
    if (layout->has_mask)
        symbol->entry_mask = fields_word(fields);
    symbol->name = read_name(reader);
    item->formals = layout->has_formals ? read_formals(fields) : TEXT("");
}

static void read_ident_check(ObjectReader *reader, ObjectItem *item)
{
    unsigned flags = fields_word(&reader->record);
    item->kind = OBJECT_IDENT_CHECK;
    item->check = (ObjectIdentCheck){
        .is_binary = flags & 1, .must_equal = (flags >> 1 & 3) == 1, .severity = flags >> 3 & 7};
    item->check.entity = read_printable(reader);
    item->check.ident = fields_counted(&reader->record);
    item->check.object = read_printable(reader);
}

static void read_environment(ObjectReader *reader, ObjectItem *item)
{
    unsigned flags = fields_word(&reader->record);
    item->kind = OBJECT_ENVIRONMENT;
    item->environment = (ObjectEnvironment){.is_defined = flags & 1, .is_nested = flags & 2};
    item->environment.parent = fields_word(&reader->record);
    item->environment.name = read_name(reader);
}

static void read_subrecord(ObjectReader *reader, ObjectItem *item)
{
    item->code = fields_byte(&reader->record);
    if (item->code == GSD_PSECT || item->code == GSD_SHARED_PSECT)
        read_psect(reader, item);
    else if (item->code == GSD_IDENT_CHECK)
        read_ident_check(reader, item);
    else if (item->code == GSD_ENVIRONMENT)
        read_environment(reader, item);
    else if (item->code < COUNT_OF(symbol_layouts))
        read_symbol(reader, item, &symbol_layouts[item->code]);
    else
        fail(reader, "it has a GSD subrecord of an unknown type");
}

static uint32_t read_number(Fields *fields, char letter)
{
    switch (letter) {
    case 'b':
        return fields_byte(fields);
    case 'B':
        return (int32_t)(int8_t)fields_byte(fields);
    case 'w':
        return fields_word(fields);
    case 'W':
        return (int16_t)fields_word(fields);
    default:
        return fields_long(fields);
    }
}

static void read_command(ObjectReader *reader, ObjectItem *item)
{
    Fields *fields = &reader->record;
    unsigned code = fields_byte(fields);
    if (code > INT8_MAX) {
        item->kind = OBJECT_BYTES;
        item->text = fields_bytes(fields, 256 - code);
        return;
    }
    if (code >= COUNT_OF(commands) || !commands[code].name) {
        fail(reader, "it has a TIR command with an unknown code");
        return;
    }
    item->kind = OBJECT_COMMAND;
    item->command = (TirCommand){code, &commands[code]};
    uint32_t *number = item->command.numbers;
    for (const char *letter = commands[code].operands; *letter; letter++) {
        if (*letter == 'n')
            item->command.name = read_name(reader);
        else if (*letter == 'r')
            item->command.bytes = fields_counted(fields);
        else
            *number++ = read_number(fields, *letter);
    }
}

static void read_link_option(ObjectReader *reader, ObjectItem *item)
{
    Fields *fields = &reader->record;
    item->kind = OBJECT_LINK_OPTION;
    item->option.type = fields_byte(fields);
    unsigned flags = fields_word(fields);
    item->option.is_selective = flags & OPTION_SELECTIVE;
    item->option.is_searched = flags & OPTION_SEARCHED;
    item->option.file = fields_bytes(fields, fields_word(fields));
    item->option.modules = read_rest(fields);
    if (item->option.type > OPTION_SHARED_IMAGE)
        fail(reader, "it is a link option of an unknown type");
}

static void read_end(ObjectReader *reader, ObjectItem *item)
{
    Fields *fields = &reader->record;
    item->kind = OBJECT_END;
    item->end = (ObjectEnd){fields_byte(fields)};
    if (fields->rest.length) {
        item->end.has_transfer = true;
        item->end.transfer_psect = fields_number(fields, reader->record_type == RECORD_END ? 1 : 2);
        item->end.transfer_offset = fields_long(fields);
        item->end.is_transfer_weak = fields->rest.length && fields_byte(fields) & 1;
    }
    read_rest(fields);
    reader->is_in_module = false;
}

typedef void ItemReader(ObjectReader *reader, ObjectItem *item);

static ItemReader *const item_readers[] = {
    [RECORD_HEADER] = read_header,
    [RECORD_GSD] = read_subrecord,
    [RECORD_TIR] = read_command,
    [RECORD_END] = read_end,
    [RECORD_DEBUG] = read_command,
    [RECORD_TRACEBACK] = read_command,
    [RECORD_LINK_OPTION] = read_link_option,
    [RECORD_END_WIDE] = read_end,
};

static bool is_main_header(Text record)
{
    return record.length >= 2 && record.start[0] == RECORD_HEADER && record.start[1] == HEADER_MAIN;
}

/* A source in VFC records may start with the same two zeros, but then text follows where an object
 * has its structure level. */
bool object_recognize(Text bytes)
{
    Fields fields = {bytes};
    unsigned length = fields_word(&fields);
    return length > OBJECT_DATE_LENGTH && length < COUNTED_BLOCK_SIZE &&
           is_main_header(fields.rest) &&
           (fields.rest.length == 2 || (uint8_t)fields.rest.start[2] < '\t');
}

/* Skips empty records, since the zeros that fill a file's last block read as such. */
bool object_next_record(ObjectReader *reader, Text *record)
{
    CountedRecord next;
    while (!reader->mistake && counted_next_record(reader->file, &reader->position, &next)) {
        if (!next.count)
            continue;
        reader->record_start = next.start;
        reader->record_number++;
        *record = next.data;
        return record->length == next.count || fail(reader, "the file ends in the middle of it");
    }
    return false;
}

static bool start_record(ObjectReader *reader)
{
    Text record;
    if (!object_next_record(reader, &record))
        return reader->is_in_module && fail(reader, "the file ends after it, within a module");
    reader->record = (Fields){record};
    reader->record_type = fields_byte(&reader->record);
    if (reader->record_type >= COUNT_OF(item_readers))
        return fail(reader, "its type is unknown");
    if (is_main_header(record) == reader->is_in_module)
        return fail(reader, reader->is_in_module ? "it starts a module within a module"
                                                 : "it should be a module header");
    reader->is_in_module = true;
    if (reader->skips_commands && item_readers[reader->record_type] == read_command)
        read_rest(&reader->record);
    return true;
}

bool object_next(ObjectReader *reader, ObjectItem *item)
{
    while (!reader->record.rest.length)
        if (!start_record(reader))
            return false;
    item_readers[reader->record_type](reader, item);
    if (reader->record.is_short)
        fail(reader, "it ends in the middle of a field");
    return !reader->mistake;
}

bool object_next_module(ObjectReader *reader, ObjectModule *module)
{
    size_t start = 0;
    for (ObjectItem item; object_next(reader, &item);) {
        if (item.kind == OBJECT_TITLE) {
            module->title = item.title;
            start = reader->record_start;
        } else if (item.kind == OBJECT_END) {
            module->bytes = text_slice(reader->file, start, reader->position - start);
            return true;
        }
    }
    return false;
}
