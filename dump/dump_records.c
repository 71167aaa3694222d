/* Shows an object module's records, a line for each subrecord or command. */
#include "dump/describe.h"
#include "dump/disassembler.h"
#include "dump/dump.h"
#include "vax/object/reader.h"

enum {
    BYTES_PER_ROW = 16
};

static const char *const record_names[] = {
    [RECORD_HEADER] = "HDR",      [RECORD_GSD] = "GSD",       [RECORD_TIR] = "TIR",
    [RECORD_END] = "EOM",         [RECORD_DEBUG] = "DBG",     [RECORD_TRACEBACK] = "TBT",
    [RECORD_LINK_OPTION] = "LNK", [RECORD_END_WIDE] = "EOMW",
};

static const char *const header_names[] = {"MHD", "LNM", "SRC", "TTL", "CPR", "MTC", "GTX"};

static const char *const subrecord_names[] = {"PSC",  "SYM",  "EPM",  "PRO", "SYMW", "EPMW",
                                              "PROW", "IDC",  "ENV",  "LSY", "LEPM", "LPRO",
                                              "SPSC", "SYMV", "EPMV", "PROV"};

typedef struct {
    Buffer *out;
    unsigned psects, environments; /* so far */
} RecordDump;

static void put_word(Buffer *out, const char *word)
{
    buffer_format(out, "    %-10s", word);
}

static void put_quoted(Buffer *out, const char *before, Text text)
{
    buffer_format(out, "%s\"", before);
    describe_text(text, 0, out);
    buffer_append_byte(out, '"');
}

static void put_hexadecimal(Buffer *out, Text bytes)
{
    for (size_t i = 0; i < bytes.length; i++)
        buffer_format(out, "%s%02X", i ? " " : "", (uint8_t)bytes.start[i]);
}

static void put_title(RecordDump *dump, const ObjectItem *item)
{
    put_word(dump->out, header_names[HEADER_MAIN]);
    buffer_format(dump->out, "module %.*s", TEXT_ARGS(item->title.name));
    put_quoted(dump->out, ", ident ", item->title.ident);
    put_quoted(dump->out, ", created ", item->title.date);
}

static void put_remark(RecordDump *dump, const ObjectItem *item)
{
    put_word(dump->out, item->code < COUNT_OF(header_names) ? header_names[item->code] : "other");
    put_quoted(dump->out, "", item->text);
}

static void put_psect(RecordDump *dump, const ObjectItem *item)
{
    const ObjectPsect *psect = &item->psect;
    buffer_format(dump->out, "psect %u \"%.*s\", %u bytes, aligned to %u, ", dump->psects++,
                  TEXT_ARGS(psect->name), psect->size, 1U << psect->alignment);
    describe_psect_flags(psect->flags, dump->out);
}

static void put_symbol(RecordDump *dump, const ObjectItem *item)
{
    const ObjectSymbol *symbol = &item->symbol;
    Buffer *out = dump->out;
    buffer_append_text(out, symbol->name);
    if (!(symbol->flags & GLOBAL_DEFINED))
        buffer_append_text(out, TEXT(" is referred to"));
    else if (symbol->flags & GLOBAL_RELOCATABLE)
        buffer_format(out, " = psect %u + ^X%X", symbol->psect, symbol->value);
    else
        buffer_format(out, " = ^X%X", symbol->value);
    if (symbol->is_entry) {
        buffer_append_text(out, TEXT(", mask "));
        disassemble_mask(symbol->entry_mask, out);
    }
    if (item->formals.length) {
        buffer_append_text(out, TEXT(", arguments "));
        put_hexadecimal(out, item->formals);
    }
    if (item->scope.is_local)
        buffer_format(out, ", in environment %u", item->scope.environment);
    buffer_format(out, "%s%s", symbol->flags & GLOBAL_WEAK ? ", weak" : "",
                  symbol->flags & GLOBAL_UNIVERSAL ? ", universal" : "");
}

static void put_environment(RecordDump *dump, const ObjectItem *item)
{
    const ObjectEnvironment *environment = &item->environment;
    buffer_format(dump->out, "environment %u %.*s is %s", dump->environments++,
                  TEXT_ARGS(environment->name),
                  environment->is_defined ? "defined" : "referred to");
    if (environment->is_nested)
        buffer_format(dump->out, ", in environment %u", environment->parent);
}

static void put_ident_check(RecordDump *dump, const ObjectItem *item)
{
    const ObjectIdentCheck *check = &item->check;
    buffer_format(dump->out, "%.*s %.*s has ident ", TEXT_ARGS(check->object),
                  TEXT_ARGS(check->entity));
    if (check->is_binary)
        buffer_format(dump->out, "%u", fields_long(&(Fields){check->ident}));
    else
        put_quoted(dump->out, "", check->ident);
}

static void put_link_option(RecordDump *dump, const ObjectItem *item)
{
    static const char *const names[] = {"OLB", "SHR", "OLI", "OBJ", "SHA"};
    put_word(dump->out, names[item->option.type]);
    put_quoted(dump->out, "", item->option.file);
    Fields modules = {item->option.modules};
    for (Text name; (name = fields_counted(&modules)).length;)
        put_quoted(dump->out, ", module ", name);
}

static void put_bytes(RecordDump *dump, const ObjectItem *item)
{
    for (size_t done = 0; done < item->text.length; done += BYTES_PER_ROW) {
        Text row = text_slice(item->text, done, BYTES_PER_ROW);
        buffer_fill(dump->out, '\n', done > 0);
        put_word(dump->out, done ? "" : "STO_IMM");
        put_hexadecimal(dump->out, row);
        buffer_fill(dump->out, ' ', 3 * (BYTES_PER_ROW - row.length) + 2);
        buffer_append_byte(dump->out, '|');
        describe_text(row, 0, dump->out);
        buffer_append_byte(dump->out, '|');
    }
}

static void put_command(RecordDump *dump, const ObjectItem *item)
{
    const TirCommand *command = &item->command;
    const char *operands = command->definition->operands;
    const uint32_t *number = command->numbers;
    buffer_format(dump->out, "    %-*s", *operands ? 10 : 0, command->definition->name);
    for (const char *letter = operands; *letter; letter++) {
        if (letter > operands)
            buffer_append_text(dump->out, TEXT(", "));
        if (*letter == 'n')
            buffer_append_text(dump->out, command->name);
        else if (*letter == 'r')
            put_hexadecimal(dump->out, command->bytes);
        else
            buffer_format(dump->out, "%d", (int32_t)*number++);
    }
}

static void put_end(RecordDump *dump, const ObjectItem *item)
{
    static const char *const completions[] = {"success", "warnings", "errors", "aborted"};
    const ObjectEnd *end = &item->end;
    buffer_format(dump->out, "    %s",
                  end->completion < COUNT_OF(completions) ? completions[end->completion]
                                                          : "failure");
    if (end->has_transfer)
        buffer_format(dump->out, ", %stransfer to psect %u + ^X%X",
                      end->is_transfer_weak ? "weak " : "", end->transfer_psect,
                      end->transfer_offset);
}

static void (*const item_writers[])(RecordDump *dump, const ObjectItem *item) = {
    [OBJECT_TITLE] = put_title,
    [OBJECT_REMARK] = put_remark,
    [OBJECT_PSECT] = put_psect,
    [OBJECT_SYMBOL] = put_symbol,
    [OBJECT_ENVIRONMENT] = put_environment,
    [OBJECT_IDENT_CHECK] = put_ident_check,
    [OBJECT_LINK_OPTION] = put_link_option,
    [OBJECT_BYTES] = put_bytes,
    [OBJECT_COMMAND] = put_command,
    [OBJECT_END] = put_end,
};

void dump_records(Text module, Buffer *out)
{
    RecordDump dump = {out};
    ObjectReader reader = {module};
    unsigned shown = 0;
    for (ObjectItem item; object_next(&reader, &item); shown = reader.record_number) {
        if (reader.record_number != shown)
            buffer_format(out, "Record %u: %s\n", reader.record_number,
                          record_names[reader.record_type]);
        if (reader.record_type == RECORD_GSD)
            put_word(out, subrecord_names[item.code]);
        item_writers[item.kind](&dump, &item);
        buffer_append_byte(out, '\n');
    }
}
