/* Writes FDL, laid out as ANALYZE/RMS_FILE does. What has its default and no effect is left out. */
#include "rmslib/fdl/fdl.h"

#include "base/memory.h"
#include "rmslib/key.h"
#include "vax/vms.h"

static void write_word(Buffer *out, const char *name, const char *word)
{
    buffer_format(out, "\t%-23s %s\n", name, word);
}

static void write_number(Buffer *out, const char *name, uint32_t number)
{
    buffer_format(out, "\t%-23s %u\n", name, number);
}

static void write_unless_zero(Buffer *out, const char *name, uint32_t number)
{
    if (number)
        write_number(out, name, number);
}

static void write_switch(Buffer *out, const char *name, bool is_on)
{
    write_word(out, name, is_on ? "yes" : "no");
}

static void write_name(Buffer *out, const char *attribute, const char name[RMS_NAME_SIZE])
{
    char printable[RMS_NAME_SIZE];
    for (size_t i = 0; i < sizeof printable; i++)
        printable[i] = (uint8_t)name[i] < ' ' ? ' ' : name[i];
    Text text = text_trim((Text){printable, strnlen(name, RMS_NAME_SIZE)});
    if (!text.length)
        return;
    buffer_format(out, "\t%-23s \"", attribute);
    for (size_t i = 0; i < text.length; i++)
        buffer_fill(out, text.start[i], text.start[i] == '"' ? 2 : 1);
    buffer_format(out, "\"\n");
}

static void write_protection(Buffer *out, unsigned denied)
{
    static const char *const classes[] = {"system", "owner", "group", "world"};
    buffer_format(out, "\t%-23s (", "PROTECTION");
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        buffer_format(out, "%s%s:", i ? ", " : "", classes[i]);
        for (const char *right = "RWED"; *right; right++, denied >>= 1)
            if (!(denied & 1))
                buffer_append_byte(out, (uint8_t)*right);
    }
    buffer_format(out, ")\n");
}

static void write_area(Buffer *out, size_t number, RmsArea area)
{
    buffer_format(out, "\nAREA %zu\n", number);
    write_number(out, "ALLOCATION", area.allocation);
    write_number(out, "BUCKET_SIZE", area.bucket_size);
    write_number(out, "EXTENSION", area.extension);
}

static void write_key(Buffer *out, size_t number, const RmsKey *key)
{
    buffer_format(out, "\nKEY %zu\n", number);
    write_switch(out, "CHANGES", key->flags & XAB$M_CHG);
    if (key_type(key->type)->kind == KEY_COLLATED) {
        write_name(out, "COLLATING_SEQUENCE", key->collation_name);
        buffer_format(out, "\t%-23s ", "COLLATING_WEIGHTS");
        for (size_t i = 0; i < sizeof key->weights; i++)
            buffer_format(out, "%02X", key->weights[i]);
        buffer_append_byte(out, '\n');
    }
    write_unless_zero(out, "DATA_AREA", key->data_area);
    write_switch(out, "DUPLICATES", key->flags & XAB$M_DUP);
    write_unless_zero(out, "INDEX_AREA", key->index_area);
    write_unless_zero(out, "LEVEL1_INDEX_AREA", key->lowest_index_area);
    write_name(out, "NAME", key->name);
    write_switch(out, "NULL_KEY", key->flags & XAB$M_NUL);
    if (key->flags & XAB$M_NUL)
        write_number(out, "NULL_VALUE", key->null_value);
    for (size_t i = 0; i < rms_key_segments(key); i++) {
        buffer_format(out, "\tSEG%zu_%-18s %u\n", i, "LENGTH", key->sizes[i]);
        buffer_format(out, "\tSEG%zu_%-18s %u\n", i, "POSITION", key->positions[i]);
    }
    write_word(out, "TYPE", fdl_keyword_name(fdl_key_types, key->type));
}

void fdl_write(Buffer *out, const RmsAttributes *attributes)
{
    buffer_format(out, "FILE\n");
    write_unless_zero(out, "ALLOCATION", attributes->allocation);
    if (attributes->contiguity & RMS_BEST_TRY)
        write_switch(out, "BEST_TRY_CONTIGUOUS", true);
    write_unless_zero(out, "BUCKET_SIZE", attributes->bucket_size);
    if (attributes->contiguity & RMS_CONTIGUOUS)
        write_switch(out, "CONTIGUOUS", true);
    write_unless_zero(out, "EXTENSION", attributes->extension);
    write_unless_zero(out, "GLOBAL_BUFFER_COUNT", attributes->global_buffers);
    write_unless_zero(out, "MAX_RECORD_NUMBER", attributes->last_number);
    write_word(out, "ORGANIZATION", fdl_keyword_name(fdl_organizations, attributes->organization));
    if (attributes->history.has_protection)
        write_protection(out, attributes->history.protection);

    unsigned bits = attributes->record_attributes;
    buffer_format(out, "\nRECORD\n");
    write_switch(out, "BLOCK_SPAN", !(bits & FAB$M_BLK));
    write_word(out, "CARRIAGE_CONTROL",
               fdl_keyword_name(fdl_carriage_controls, bits & (FAB$M_CR | FAB$M_FTN | FAB$M_PRN)));
    write_unless_zero(out, "CONTROL_FIELD_SIZE", attributes->control_size);
    write_word(out, "FORMAT", fdl_keyword_name(fdl_formats, attributes->format));
    if (bits & FAB$M_MSB)
        write_switch(out, "MSB_RECORD_LENGTH", true);
    write_number(out, "SIZE", attributes->record_size);

    for (size_t number = 0; attributes->key_count && number < attributes->area_count; number++)
        write_area(out, number, rms_area(attributes, (uint8_t)number));
    for (size_t number = 0; number < attributes->key_count; number++)
        write_key(out, number, &attributes->keys[number]);
}
