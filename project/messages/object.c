#include "project/messages/object.h"

#include <sys/param.h>

#include "base/bytes.h"
#include "vax/object/fields.h"
#include "vax/object/message_section.h"
#include "vax/object/writer.h"
#include "vax/vms_all.h"

enum {
    INDEX_ENTRY_SIZE = 8,
    INDEX_MOST_ENTRIES = (MIDX$C_BKTSIZ - MIDX$C_ENTRIES) / INDEX_ENTRY_SIZE,
    LONGWORD_ALIGNMENT = 2,
    MESSAGE_PSECT = PSECT_PIC | PSECT_REL | PSECT_RD | PSECT_VEC,
};

/* The linker sorts the psects by name, which joins the modules' offsets into one vector. */
enum {
    VECTOR_HEAD,
    VECTOR_OFFSETS,
    VECTOR_END,
    SECTION,
    PSECT_COUNT
};

static const char *const psect_names[][PSECT_COUNT] = {
    {"MSG$AAAAAAAAAAA", "MSG$AAAAAAAAAAB", "MSG$AAAAAAAAAAC", "MSG$SECTION"},
    {"MSGPTR$AAAAAAAA", "MSGPTR$AAAAAAAB", "MSGPTR$AAAAAAAC", "MSGPTR$SECTION"},
};

/* Appends an index of the messages, and any below it. Until the records are placed their offsets
 * are zero, but the size is right. */
static void append_index(Buffer *section, Message *const *messages, size_t count)
{
    size_t span = 1; /* how many messages an entry stands for */
    while (span * INDEX_MOST_ENTRIES < count)
        span *= INDEX_MOST_ENTRIES;
    size_t start = section->length, size = MIDX$C_ENTRIES + howmany(count, span) * INDEX_ENTRY_SIZE;
    buffer_fill(section, 0, size);
    bytes_store16(section->data + start + MIDX$W_SIZE, size);
    section->data[start + MIDX$B_SANITY] = MIDX$C_SANITY;
    for (size_t first = 0, entry = start + MIDX$C_ENTRIES; first < count;
         first += span, entry += INDEX_ENTRY_SIZE) {
        size_t taken = MIN(span, count - first);
        bytes_store32(section->data + entry, messages[first + taken - 1]->key);
        bytes_store32(section->data + entry + sizeof(uint32_t),
                      span == 1 ? messages[first]->offset : section->length + 1);
        if (span > 1)
            append_index(section, messages + first, taken);
    }
}

static void append_record(Buffer *section, Message *message)
{
    message->offset = section->length;
    buffer_fill(section, 0, MREC$C_FIXEDLEN);
    fields_put_counted(section, message->ident);
    fields_put_counted(section, message->text);
    buffer_fill(section, 0, section->length % 2);
    char *record = section->data + message->offset;
    bytes_store16(record + MREC$W_SIZE, section->length - message->offset);
    record[MREC$B_FAOCNT] = (char)message->fao_count;
    record[MREC$B_USERVAL] = (char)message->user_value;
    record[MREC$B_LANG] = (char)message->language;
}

static void append_facilities(Buffer *section, const MessageFile *file)
{
    size_t start = section->length;
    buffer_fill(section, 0, sizeof(uint16_t));
    ARRAY_FOR_EACH (facility, &file->facilities) {
        buffer_append_number(section, facility->number, sizeof(uint16_t));
        fields_put_counted(section, facility->name);
    }
    bytes_store16(section->data + start, section->length - start - sizeof(uint16_t));
}

static int compare_keys(const void *left, const void *right)
{
    const Message *a = *(Message *const *)left, *b = *(Message *const *)right;
    return (a->key > b->key) - (a->key < b->key);
}

/* The second pass has the offsets of the records for the index. */
static void make_text_section(Buffer *section, const MessageFile *file)
{
    ARRAY(Message *) sorted = {0};
    for (Message *message = file->messages; message; message = message->hh.next)
        ARRAY_PUSH(&sorted, message);
    ARRAY_SORT(&sorted, compare_keys);
    for (int pass = 1; pass <= 2; pass++) {
        section->length = 0;
        buffer_fill(section, 0, MSC$C_LENGTH);
        bytes_store32(section->data + MSC$L_INDEX_OFF, section->length);
        append_index(section, sorted.items, sorted.count);
        bytes_store32(section->data + MSC$L_TEXT_OFF, section->length);
        ARRAY_FOR_EACH (message, &sorted)
            append_record(section, *message);
    }
    bytes_store32(section->data + MSC$L_FAC_OFF, section->length);
    append_facilities(section, file);
    ARRAY_FREE(&sorted);
}

static void make_pointer_section(Buffer *section, Text message_file)
{
    buffer_fill(section, 0, MSC$B_INDNAMLEN);
    section->data[MSC$B_TYPE] = MSC$C_IND;
    fields_put_counted(section, message_file);
}

static void put_section(ObjectWriter *writer, Text section, bool is_pointer)
{
    const ObjectPsect psects[PSECT_COUNT] = {
        [VECTOR_HEAD] = {.size = MESSAGE_VECTOR_HEAD.length, PSECT_OVR, LONGWORD_ALIGNMENT},
        [VECTOR_OFFSETS] = {.size = sizeof(uint32_t), 0, LONGWORD_ALIGNMENT},
        [VECTOR_END] = {.size = sizeof(uint32_t), PSECT_OVR, LONGWORD_ALIGNMENT},
        [SECTION] = {.size = section.length},
    };
    for (unsigned i = 0; i < PSECT_COUNT; i++) {
        ObjectPsect psect = psects[i];
        psect.name = text_of(psect_names[is_pointer][i]);
        psect.flags |= MESSAGE_PSECT | (is_pointer ? PSECT_WRT : 0);
        object_put_psect(writer, &psect);
    }
    object_put_location(writer, VECTOR_HEAD, 0);
    object_put_bytes(writer, MESSAGE_VECTOR_HEAD);
    object_put_location(writer, VECTOR_OFFSETS, 0);
    object_push_address(writer, SECTION, 0);
    object_push_address(writer, VECTOR_OFFSETS, 0);
    object_put_command(writer, TIR_OPR_SUB);
    object_put_command(writer, TIR_STO_L);
    object_put_location(writer, VECTOR_END, 0);
    object_put_bytes(writer, TEXT("\0\0\0\0"));
    object_put_location(writer, SECTION, 0);
    object_put_bytes(writer, section);
}

void message_object_write(MessageFile *file, Text message_file, Buffer *out)
{
    Buffer section = {0};
    if (message_file.length)
        make_pointer_section(&section, message_file);
    else
        make_text_section(&section, file);
    bytes_store16(section.data + MSC$W_SANITY, MSC$C_SANITY);
    bytes_store32(section.data + MSC$L_SIZE, section.length);

    ObjectWriter writer = object_begin(
        out, &(ObjectHeader){file->module, file->ident.length ? file->ident : TEXT("0"),
                             TEXT("macro32 Message"), file->title, vms_time_now()});
    put_section(&writer, buffer_text(&section), message_file.length);
    for (const MessageSymbol *symbol = file->symbols; symbol; symbol = symbol->hh.next)
        object_put_symbol(&writer, &(ObjectSymbol){symbol->name, symbol->value, GLOBAL_DEFINED});
    object_end(&writer, &(ObjectEnd){0});
    buffer_free(&section);
}
