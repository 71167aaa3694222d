#include "vax/object/writer.h"

#include "base/bytes.h"
#include "vax/object/fields.h"

enum {
    LONGEST_RECORD = 512, /* as DEC's assembler declares */
    LONGEST_IMMEDIATE = 128,
    LONGEST_SUBRECORD = 12 + OBJECT_LONGEST_NAME,
    NO_RECORD = -1,
};

static size_t record_length(const ObjectWriter *writer)
{
    return writer->out->length - writer->record_start - sizeof(uint16_t);
}

static void close_record(ObjectWriter *writer)
{
    if (writer->open_type == NO_RECORD)
        return;
    size_t length = record_length(writer);
    bytes_store16(writer->out->data + writer->record_start, length);
    buffer_fill(writer->out, 0, length % 2);
    writer->open_type = NO_RECORD;
}

static Buffer *open_record(ObjectWriter *writer, RecordType type)
{
    close_record(writer);
    writer->record_start = writer->out->length;
    writer->open_type = type;
    buffer_append_number(writer->out, 0, sizeof(uint16_t));
    buffer_append_byte(writer->out, type);
    return writer->out;
}

/* Starts a subrecord or a command of at most `size` bytes with its code. */
static Buffer *start_item(ObjectWriter *writer, RecordType type, uint8_t code, size_t size)
{
    if (writer->open_type != (int)type || record_length(writer) + size > LONGEST_RECORD)
        open_record(writer, type);
    buffer_append_byte(writer->out, code);
    return writer->out;
}

static Buffer *start_command(ObjectWriter *writer, uint8_t code, size_t operand_size)
{
    return start_item(writer, writer->command_type, code, 1 + operand_size);
}

static void put_name(Buffer *out, Text name)
{
    fields_put_counted(out, text_slice(name, 0, OBJECT_LONGEST_NAME));
}

static void put_text_header(ObjectWriter *writer, HeaderType type, Text text)
{
    if (!text.length)
        return;
    Buffer *out = open_record(writer, RECORD_HEADER);
    buffer_append_byte(out, type);
    buffer_append_text(out, text_slice(text, 0, LONGEST_RECORD - 2));
}

ObjectWriter object_begin(Buffer *out, const ObjectHeader *header)
{
    ObjectWriter writer = {out, .open_type = NO_RECORD, .command_type = RECORD_TIR};
    char date[VMS_TIME_TEXT_LENGTH + 1];
    vms_time_format(vms_time_reproducible(header->date), date);

    open_record(&writer, RECORD_HEADER);
    buffer_append_byte(out, HEADER_MAIN);
    buffer_append_byte(out, 0); /* the structure level */
    buffer_append_number(out, LONGEST_RECORD, 2);
    put_name(out, header->name);
    put_name(out, header->ident);
    buffer_append(out, date, OBJECT_DATE_LENGTH);
    buffer_fill(out, ' ', OBJECT_DATE_LENGTH); /* the date of the last patch */
    put_text_header(&writer, HEADER_LANGUAGE, header->language);
    put_text_header(&writer, HEADER_TITLE, header->title);
    return writer;
}

void object_end(ObjectWriter *writer, const ObjectEnd *end)
{
    bool is_wide = end->has_transfer && end->transfer_psect > UINT8_MAX;
    Buffer *out = open_record(writer, is_wide ? RECORD_END_WIDE : RECORD_END);
    buffer_append_byte(out, end->completion);
    if (end->has_transfer) {
        buffer_append_number(out, end->transfer_psect, is_wide ? 2 : 1);
        buffer_append_number(out, end->transfer_offset, 4);
        if (end->is_transfer_weak)
            buffer_append_byte(out, 1);
    }
    close_record(writer);
}

static Buffer *start_psect(ObjectWriter *writer, GsdType type, const ObjectPsect *psect)
{
    Buffer *out = start_item(writer, RECORD_GSD, type, LONGEST_SUBRECORD);
    buffer_append_byte(out, psect->alignment);
    buffer_append_number(out, psect->flags, 2);
    buffer_append_number(out, psect->size, 4);
    return out;
}

void object_put_psect(ObjectWriter *writer, const ObjectPsect *psect)
{
    put_name(start_psect(writer, GSD_PSECT, psect), psect->name);
}

void object_put_shared_psect(ObjectWriter *writer, const ObjectPsect *psect, uint32_t offset)
{
    Buffer *out = start_psect(writer, GSD_SHARED_PSECT, psect);
    buffer_append_number(out, offset, 4);
    put_name(out, psect->name);
}

void object_put_symbol(ObjectWriter *writer, const ObjectSymbol *symbol)
{
    static const GsdType types[2][2] = {{GSD_SYMBOL, GSD_SYMBOL_WIDE}, {GSD_ENTRY, GSD_ENTRY_WIDE}};
    bool is_defined = symbol->flags & GLOBAL_DEFINED;
    bool is_entry = is_defined && symbol->is_entry;
    bool is_wide = is_defined && symbol->psect > UINT8_MAX;
    Buffer *out = start_item(writer, RECORD_GSD, types[is_entry][is_wide], LONGEST_SUBRECORD);
    buffer_append_byte(out, 0); /* the data type: unspecified */
    buffer_append_number(out, symbol->flags, 2);
    if (is_defined) {
        buffer_append_number(out, symbol->psect, is_wide ? 2 : 1);
        buffer_append_number(out, symbol->value, 4);
    }
    if (is_entry)
        buffer_append_number(out, symbol->entry_mask, 2);
    put_name(out, symbol->name);
}

void object_put_link_option(ObjectWriter *writer, const ObjectLinkOption *option)
{
    unsigned flags =
        (option->is_selective ? OPTION_SELECTIVE : 0) | (option->is_searched ? OPTION_SEARCHED : 0);
    Buffer *out = open_record(writer, RECORD_LINK_OPTION);
    buffer_append_byte(out, option->type);
    buffer_append_number(out, flags, 2);
    buffer_append_number(out, option->file.length, 2);
    buffer_append_text(out, option->file);
    buffer_append_text(out, option->modules);
    if (option->type == OPTION_LIBRARY_MODULES)
        buffer_append_byte(out, 0); /* an empty name ends the list */
}

void object_put_location(ObjectWriter *writer, unsigned psect, uint32_t offset)
{
    object_push_address(writer, psect, offset);
    object_put_command(writer, TIR_CTL_SETRB);
}

void object_put_bytes(ObjectWriter *writer, Text bytes)
{
    for (size_t done = 0; done < bytes.length; done += LONGEST_IMMEDIATE) {
        Text piece = text_slice(bytes, done, LONGEST_IMMEDIATE);
        buffer_append_text(start_command(writer, -piece.length, piece.length), piece);
    }
}

void object_put_command(ObjectWriter *writer, TirCode code)
{
    start_command(writer, code, 0);
}

void object_redefine_symbol(ObjectWriter *writer, Text name)
{
    put_name(start_command(writer, TIR_OPR_REDEF, 1 + name.length), name);
}

static void put_number_command(ObjectWriter *writer, TirCode code, uint32_t number, size_t size)
{
    buffer_append_number(start_command(writer, code, size), number, size);
}

void object_push_number(ObjectWriter *writer, uint32_t number)
{
    if (number <= UINT8_MAX)
        put_number_command(writer, TIR_STA_UB, number, 1);
    else if (number <= UINT16_MAX)
        put_number_command(writer, TIR_STA_UW, number, 2);
    else if (number >= (uint32_t)INT8_MIN)
        put_number_command(writer, TIR_STA_SB, number, 1);
    else if (number >= (uint32_t)INT16_MIN)
        put_number_command(writer, TIR_STA_SW, number, 2);
    else
        put_number_command(writer, TIR_STA_LW, number, 4);
}

void object_push_address(ObjectWriter *writer, unsigned psect, uint32_t offset)
{
    /* The commands for a byte, a word and a longword of offset have consecutive codes. */
    unsigned rank = offset <= INT8_MAX ? 0 : offset <= INT16_MAX ? 1 : 2;
    size_t psect_size = psect > UINT8_MAX ? 2 : 1, offset_size = 1U << rank;
    unsigned first = psect_size == 2 ? TIR_STA_WPB : TIR_STA_PB;
    Buffer *out = start_command(writer, first + rank, psect_size + offset_size);
    buffer_append_number(out, psect, psect_size);
    buffer_append_number(out, offset, offset_size);
}

void object_push_symbol(ObjectWriter *writer, Text name)
{
    put_name(start_command(writer, TIR_STA_GBL, 1 + name.length), name);
}

void object_push_entry_mask(ObjectWriter *writer, Text name)
{
    put_name(start_command(writer, TIR_STA_EPM, 1 + name.length), name);
}
