#include "dump/describe.h"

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
    ARRAY_FOR_EACH (segment, &image->segments)
        buffer_format(out, "Segment %08X %08X %s\n", segment->address,
                      segment->address + segment->size - 1,
                      segment->is_writable ? "writable" : "read-only");
}
