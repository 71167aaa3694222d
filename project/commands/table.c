#include "project/commands/table.h"

#include "base/bytes.h"
#include "vax/object/fields.h"
#include "vax/object/writer.h"

#define VERSION_AND_MAGIC TEXT("\1M32CLD\n")

enum {
    LONGWORD_ALIGNMENT = 2
};

bool table_read_head(Text bytes, TableHead *head)
{
    if (bytes.length < TABLE_HEAD_SIZE ||
        !text_equal(text_slice(bytes, 0, VERSION_AND_MAGIC.length), VERSION_AND_MAGIC))
        return false;
    Fields verb = {text_slice(bytes, TABLE_VERB, TABLE_ROUTINE_COUNT - TABLE_VERB)};
    *head = (TableHead){bytes_load32(bytes.start + TABLE_IS_COMMAND), fields_counted(&verb),
                        bytes_load32(bytes.start + TABLE_ROUTINE_COUNT),
                        .text_length = bytes_load32(bytes.start + TABLE_TEXT_LENGTH)};
    head->text_offset = TABLE_HEAD_SIZE + (uint64_t)head->routine_count * sizeof(uint32_t);
    return head->text_length <= (uint32_t)READER_MOST_MEGABYTES << 20;
}

/* A definition for SET COMMAND has no object on VMS, so its name may well be that of the program's
 * own entry point. Its symbol is weak, and gives way. */
static void put_symbols(ObjectWriter *writer, const Definition *definition)
{
    bool is_for_linking =
        !definition->has_image && (definition->has_module || definition->routines.count);
    bool is_routine = false;
    ARRAY_FOR_EACH (routine, &definition->routines) {
        object_put_symbol(writer, &(ObjectSymbol){*routine});
        is_routine |= text_equal(*routine, definition->module);
    }
    uint16_t flags = GLOBAL_DEFINED | GLOBAL_RELOCATABLE | (is_for_linking ? 0 : GLOBAL_WEAK);
    if (!is_routine)
        object_put_symbol(writer, &(ObjectSymbol){definition->module, .flags = flags});
}

void table_write_object(const Definition *definition, Text text, Buffer *out)
{
    char head[TABLE_HEAD_SIZE] = {[TABLE_IS_COMMAND] = definition->has_image};
    memcpy(head, VERSION_AND_MAGIC.start, VERSION_AND_MAGIC.length);
    bytes_store32(head + TABLE_ROUTINE_COUNT, definition->routines.count);
    bytes_store32(head + TABLE_TEXT_LENGTH, text.length);
    uint32_t size = sizeof head + definition->routines.count * sizeof(uint32_t) + text.length;

    Text ident = definition->ident.length ? definition->ident : TEXT("0");
    ObjectWriter writer = object_begin(out, &(ObjectHeader){definition->module, ident,
                                                            TEXT("macro32 Command Definition"),
                                                            .date = vms_time_now()});
    object_put_psect(&writer, &(ObjectPsect){TABLE_PSECT, size, PSECT_PIC | PSECT_REL | PSECT_RD,
                                             LONGWORD_ALIGNMENT});
    put_symbols(&writer, definition);
    object_put_location(&writer, 0, 0);
    object_put_bytes(&writer, (Text){head, sizeof head});
    ARRAY_FOR_EACH (routine, &definition->routines) {
        object_push_symbol(&writer, *routine);
        object_put_command(&writer, TIR_STO_PIDR);
    }
    object_put_bytes(&writer, text);
    object_end(&writer, &(ObjectEnd){0});
}
