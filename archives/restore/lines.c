#include "archives/restore/lines.h"

#include <sys/param.h>

#include "base/bytes.h"
#include "rmslib/rules.h"
#include "vax/vms.h"

enum {
    LENGTH_SIZE = 2,
    END_OF_BLOCK = 0xFFFF,
    SAMPLE_SIZE = 4 << 10,
    BATCH_SIZE = 64 << 10,
    BYTES_PER_ODDITY = 16, /* text has no more than one odd byte in so many */
};

/* A print file's prefix and postfix for an ordinary line. */
#define ONE_LINE TEXT("\x01\x8D")

bool lines_next_record(RecordWalk *walk, Text *record)
{
    while (walk->offset < walk->bytes->size) {
        Text rest = spool_view(walk->bytes, walk->offset, LENGTH_SIZE + UINT16_MAX);
        size_t length = rest.length < LENGTH_SIZE ? RMS_LONGEST_RECORD : bytes_load16(rest.start);
        if (length == END_OF_BLOCK) {
            walk->offset = roundup(walk->offset + 1, RMS_BLOCK_SIZE);
            continue;
        }
        if ((walk->is_broken = LENGTH_SIZE + length > rest.length || length > RMS_LONGEST_RECORD ||
                               length < walk->attributes->control_size))
            return false;
        *record = (Text){rest.start + LENGTH_SIZE, length};
        walk->offset += LENGTH_SIZE + length + length % 2;
        return true;
    }
    return false;
}

/* Terminals' control characters, from the bell to shift-in, and escape, belong in text. */
static size_t count_oddities(Text text)
{
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++) {
        uint8_t byte = (uint8_t)text.start[i];
        count += byte < ' ' && (byte < '\a' || byte > 0x0F) && byte != '\033';
    }
    return count;
}

static bool has_text_records(Spool *bytes, const RmsAttributes *attributes)
{
    RecordWalk walk = {bytes, attributes};
    size_t total = 0, odd = 0;
    for (Text record; walk.offset < SAMPLE_SIZE && lines_next_record(&walk, &record);) {
        total += record.length;
        odd += count_oddities(text_slice(record, attributes->control_size, SIZE_MAX));
    }
    return odd <= total / BYTES_PER_ODDITY;
}

static void add_line(Buffer *batch, Text line, Spool *lines)
{
    char *place = buffer_extend(batch, line.length + 1);
    memcpy(place, line.start, line.length);
    place[line.length] = '\n';
    if (batch->length >= BATCH_SIZE) {
        spool_append(lines, buffer_text(batch));
        batch->length = 0;
    }
}

static LinesOutcome write_records(Spool *bytes, const RmsAttributes *attributes, Buffer *batch,
                                  Spool *lines)
{
    RecordWalk walk = {bytes, attributes};
    bool is_irregular = false;
    for (Text record, control = {0}; lines_next_record(&walk, &record);) {
        if (attributes->control_size && text_take(&record, attributes->control_size, &control) &&
            !text_equal(control, ONE_LINE))
            return LINES_NOT_NEEDED;
        is_irregular |= record.length && (record.start[record.length - 1] == '\r' ||
                                          memchr(record.start, '\n', record.length));
        add_line(batch, record, lines);
    }
    return walk.is_broken ? LINES_BROKEN : is_irregular ? LINES_IRREGULAR : LINES_WRITTEN;
}

/* After something that is no line, every word is tried as a length. Holes read as empty records. */
static void salvage_records(Spool *bytes, const Member *member, Buffer *batch, Spool *lines)
{
    enum {
        MOST_EMPTY_LINES = 8
    };
    size_t control_size = member->attributes.control_size, empty = 0;
    size_t longest = (member->longest_record ?: RMS_BLOCK_SIZE) + control_size;
    for (RecordWalk walk = {bytes, &member->attributes};
         walk.offset < bytes->size && !bytes->error;) {
        uint64_t start = walk.offset;
        Text record = {0};
        bool is_line = lines_next_record(&walk, &record) && record.length <= longest;
        record = text_slice(record, control_size, SIZE_MAX);
        if (!is_line || (record.length && memchr(record.start, 0, record.length))) {
            walk.offset = start + LENGTH_SIZE;
        } else if (!record.length) {
            empty++;
        } else {
            buffer_fill(batch, '\n', empty <= MOST_EMPTY_LINES ? empty : 0);
            add_line(batch, record, lines);
            empty = 0;
        }
    }
}

/* A file of these formats that holds a NUL is most likely binary, whatever its attributes say. */
static LinesOutcome write_stream(Spool *bytes, uint8_t format, Buffer *batch, Spool *lines)
{
    for (uint64_t offset = 0; offset < bytes->size && !bytes->error;) {
        Text rest = spool_view(bytes, offset, BATCH_SIZE + 1),
             piece = text_slice(rest, 0, BATCH_SIZE);
        for (size_t i = 0; i < piece.length; i++) {
            char byte = piece.start[i];
            if (!byte || (byte == '\n' && format == FAB$C_STMCR))
                return LINES_NOT_NEEDED;
            if (byte != '\r' || format == FAB$C_STMCR || i + 1 == rest.length ||
                rest.start[i + 1] != '\n')
                buffer_append_byte(batch, byte == '\r' && format == FAB$C_STMCR ? '\n' : byte);
        }
        spool_append(lines, buffer_text(batch));
        batch->length = 0;
        offset += piece.length;
    }
    return LINES_WRITTEN;
}

LinesOutcome lines_write(Spool *bytes, const Member *member, bool is_damaged, Spool *lines)
{
    const RmsAttributes *attributes = &member->attributes;
    uint8_t format = attributes->format;
    bool is_counted = attributes_make_variable_text(attributes) ||
                      (format == FAB$C_VFC && (attributes->record_attributes & FAB$M_PRN));
    if (attributes->organization != FAB$C_SEQ || !attributes_have_carriage_control(attributes))
        return LINES_NOT_NEEDED;
    Buffer batch = {0};
    LinesOutcome outcome = LINES_NOT_NEEDED;
    if (format == FAB$C_STM || format == FAB$C_STMCR)
        outcome = write_stream(bytes, format, &batch, lines);
    else if (is_counted && is_damaged)
        salvage_records(bytes, member, &batch, lines), outcome = LINES_WRITTEN;
    else if (is_counted && has_text_records(bytes, attributes))
        outcome = write_records(bytes, attributes, &batch, lines);
    spool_append(lines, buffer_text(&batch));
    buffer_free(&batch);
    return outcome;
}
