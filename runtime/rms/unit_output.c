/* $PUT and $WRITE on a unit record device, with carriage control. */
#include "runtime/rms/mailbox.h"
#include "runtime/rms/pending.h"
#include "runtime/rms/rab.h"
#include "runtime/rms/stream.h"

enum {
    PRINT_IS_CHARACTER = 0x80, /* in a print control byte; without it the byte counts lines */
    PRINT_CHARACTER_KIND = 0xE0,
    PRINT_CHARACTER = 0x1F,
    PRINT_IS_CHANNEL = 0xC0, /* of a printer's format unit; any other device advances one line */
    PRINT_CHANNEL_KIND = 0xF0,
};

/* VMS starts a line with a line feed and ends it with a return. Linux has one character, at the
 * end, so a leading line feed is dropped and the return becomes that character. */

static void append_fortran(Buffer *line, Text record)
{
    char control = record.length ? record.start[0] : ' ';
    if (control == '0' || control == '1')
        buffer_append_byte(line, control == '0' ? '\n' : '\f');
    buffer_append_text(line, text_slice(record, 1, SIZE_MAX));
    if (control != '$' && control != '\0')
        buffer_append_byte(line, '\n');
}

static void append_print_control(Buffer *line, uint8_t control, bool is_leading)
{
    char character = (char)(control & PRINT_CHARACTER);
    if ((control & PRINT_CHANNEL_KIND) == PRINT_IS_CHANNEL)
        control = 1;
    if (!(control & PRINT_IS_CHARACTER))
        buffer_fill(line, '\n', control - (control && is_leading));
    else if ((control & PRINT_CHARACTER_KIND) == PRINT_IS_CHARACTER &&
             !(is_leading && character == '\n'))
        buffer_append_byte(line, character == '\r' && !is_leading ? '\n' : (uint8_t)character);
}

static void append_printed(Service *service, Buffer *line, Text record)
{
    static const uint8_t single_space[] = {1, PRINT_IS_CHARACTER | '\r'};
    Address header = rab_header_address(service);
    const uint8_t *control = header ? service_readable(service, header, 2, RMS$_RHB) : single_space;
    append_print_control(line, control[0], true);
    buffer_append_text(line, record);
    append_print_control(line, control[1], false);
}

/* A program may frame a line itself with LF and CR, as C's run-time library does on a terminal. The
 * line feed is needed only if the record before has left its line unfinished. */
static bool is_framed_line(Text record)
{
    return record.length >= 2 && record.start[0] == '\n' && record.start[record.length - 1] == '\r';
}

static void append_framed_line(Buffer *line, Text record, bool is_at_line_start)
{
    while (record.start[record.length - 1] == '\r')
        record.length--;
    buffer_append_text(line, text_slice(record, is_at_line_start, SIZE_MAX));
    buffer_append_byte(line, '\n');
}

static VmsStatus send(Service *service, Stream *stream, Text bytes)
{
    Unit *unit = &stream->file->unit;
    if (!unit_is_standard(unit))
        pending_hold(service, stream);
    VmsStatus status = unit_send(service->call, unit, bytes);
    service_resume(service);
    return status;
}

VmsStatus unit_put(Service *service, Stream *stream)
{
    if (service->block[RAB$B_RAC] != RAB$C_SEQ)
        return RMS$_RAC;
    if (stream->file->mailbox)
        return mailbox_put(service, stream);
    Text record = rab_record(service);
    Unit *unit = &stream->file->unit;
    Buffer *line = &unit->line;
    bool is_at_line_start = !line->length || line->data[line->length - 1] == '\n';
    bool ends_lines = unit->attributes & FAB$M_CR || unit->format >= FAB$C_STM;
    line->length = 0;
    if (unit->attributes & FAB$M_FTN) {
        append_fortran(line, record);
    } else if (unit->attributes & FAB$M_PRN) {
        append_printed(service, line, record);
    } else if (!ends_lines && is_framed_line(record)) {
        append_framed_line(line, record, is_at_line_start);
    } else {
        buffer_append_text(line, record);
        if (ends_lines)
            buffer_append_byte(line, '\n');
    }
    return send(service, stream, buffer_text(line));
}

VmsStatus unit_write(Service *service, Stream *stream)
{
    return stream->file->mailbox ? mailbox_put(service, stream)
                                 : send(service, stream, rab_record(service));
}
