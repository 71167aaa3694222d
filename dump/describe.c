#include "dump/describe.h"

#include "vax/vectors.h"

void describe_text(Text text, size_t width, Buffer *out)
{
    for (size_t i = 0; i < text.length; i++)
        buffer_append_byte(out, text.start[i] >= ' ' && text.start[i] <= '~' ? text.start[i] : '.');
    if (text.length < width)
        buffer_fill(out, ' ', width - text.length);
}

void describe_psect_flags(unsigned flags, Buffer *out)
{
    /* For each psect flag, its name when clear and when set. */
    static const char *const words[][2] = {
        {"NOPIC", "PIC"}, {"USR", "LIB"},   {"CON", "OVR"}, {"ABS", "REL"},   {"LCL", "GBL"},
        {"NOSHR", "SHR"}, {"NOEXE", "EXE"}, {"NORD", "RD"}, {"NOWRT", "WRT"}, {"NOVEC", "VEC"},
    };
    for (size_t bit = 0; bit < COUNT_OF(words); bit++)
        buffer_format(out, "%s%s", bit ? "," : "", words[bit][flags >> bit & 1]);
}

void describe_date(VmsTime date, Buffer *out)
{
    const VmsTime last_date = VMS_TICKS_PER_DAY * 2973484; /* the end of the year 9999 */
    char text[VMS_TIME_TEXT_LENGTH + 1];
    vms_time_format(date >= 0 && date < last_date ? date : 0, text);
    buffer_append(out, text, OBJECT_DATE_LENGTH);
}

static void describe_version(ImageVersion version, Buffer *out)
{
    static const char *const controls[] = {"ALWAYS", "EQUAL", "LEQUAL", "NEVER"};
    buffer_format(out, ", GSMATCH=%s,%u,%u", controls[version.control], image_major(version),
                  image_minor(version));
}

void describe_image(const Image *image, Buffer *out)
{
    buffer_append_text(out, TEXT("Image "));
    describe_text(image->name, 0, out);
    buffer_append_text(out, TEXT(", linked "));
    describe_date(image->linked, out);
    if (image->transfer) {
        buffer_format(out, "\nTransfer address %08X ", image->transfer);
        if (!image_name_address(image, image->transfer, out))
            out->length--;
    } else {
        buffer_append_text(out, TEXT("\nNo transfer address"));
    }
    buffer_append_byte(out, '\n');
    if (image->initializer)
        buffer_format(out, "Initialization address %08X\n", image->initializer);
    if (image->is_vms) {
        buffer_format(out, "VAX/VMS %s image, ident \"",
                      image->is_shareable ? "shareable" : "executable");
        describe_text(image->ident, 0, out);
        buffer_append_text(out, TEXT("\""));
        if (image->is_shareable)
            describe_version(image->version, out);
        buffer_append_byte(out, '\n');
    }
    ARRAY_FOR_EACH (need, &image->needs) {
        buffer_format(out, "Needs %.*s", TEXT_ARGS(need->name));
        describe_version(need->version, out);
        buffer_append_text(out, vector_library(need->name) ? TEXT(" (built in)\n") : TEXT("\n"));
    }
    ARRAY_FOR_EACH (segment, &image->segments)
        buffer_format(out, "Segment %08X %08X %s\n", segment->address,
                      segment->address + segment->size - 1,
                      segment->is_writable ? "writable" : "read-only");
}
