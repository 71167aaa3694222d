#include "runtime/io/file_control.h"

#include <sys/stat.h>
#include <unistd.h>

#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/text/symbol_names.h"

enum {
    ATTRIBUTE_ENTRY_SIZE = 8,
    MOST_ATTRIBUTES = 30,
};

static off_t length_of(const ChannelFile *file)
{
    struct stat status;
    return fstat(file->descriptor, &status) == 0 ? status.st_size : 0;
}

/* A block number in the record attributes has its high word first. */
static uint32_t swap_words(uint32_t number)
{
    return number << 16 | number >> 16;
}

static void describe(const ChannelFile *file, uint8_t record[FAT$C_LENGTH])
{
    off_t length = length_of(file);
    memset(record, 0, FAT$C_LENGTH);
    record[FAT$B_RTYPE] = file->record_format;
    record[FAT$B_RATTRIB] = file->record_attributes;
    bytes_store16(record + FAT$W_RSIZE, file->record_size);
    bytes_store32(record + FAT$L_HIBLK, swap_words(channel_file_blocks(file)));
    bytes_store32(record + FAT$L_EFBLK, swap_words(length / CHANNEL_BLOCK_SIZE + 1));
    bytes_store16(record + FAT$W_FFBYTE, length % CHANNEL_BLOCK_SIZE);
}

static bool is_zero_from(const ChannelFile *file, off_t offset)
{
    static const char zeros[16 * CHANNEL_BLOCK_SIZE];
    char bytes[sizeof zeros];
    ssize_t count;
    while ((count = pread(file->descriptor, bytes, sizeof bytes, offset)) > 0 &&
           memcmp(bytes, zeros, count) == 0)
        offset += count;
    return count == 0;
}

/* VMS keeps what lies between the end of file and the end of the allocation. So the host file is
 * cut short only if that loses nothing but zeros. */
static VmsStatus set_end_of_file(ChannelFile *file, const uint8_t record[FAT$C_LENGTH])
{
    uint32_t block = swap_words(bytes_load32(record + FAT$L_EFBLK));
    off_t end =
        (off_t)(block - (block > 0)) * CHANNEL_BLOCK_SIZE + bytes_load16(record + FAT$W_FFBYTE);
    file->allocated_blocks = channel_file_blocks(file);
    if (end > (off_t)file->allocated_blocks * CHANNEL_BLOCK_SIZE)
        return SS$_BADATTRIB;
    if (end == length_of(file) || !is_zero_from(file, end))
        return SS$_NORMAL;
    return ftruncate(file->descriptor, end) == 0 ? SS$_NORMAL : SS$_DRVERR;
}

static VmsStatus write_attributes(Call *call, ChannelFile *file, Text given, bool has_extended)
{
    uint8_t before[FAT$C_LENGTH], after[FAT$C_LENGTH];
    describe(file, before);
    memcpy(after, before, sizeof after);
    memcpy(after, given.start, given.length);
    if (memcmp(before, after, FAT$L_HIBLK) != 0)
        return call_unsupported(call, "changing a file's record format");
    /* After an extension the host file is not cut, since it would lose the new blocks. */
    return has_extended ? SS$_NORMAL : set_end_of_file(file, after);
}

/* False if the attribute is not one that we keep. */
static bool append_attribute(const ChannelFile *file, unsigned type, Buffer *value)
{
    const RmsHistory *history = &file->history;
    const struct {
        unsigned type, size;
        uint64_t number;
    } numbers[] = {
        {ATR$C_UCHAR, ATR$S_UCHAR, 0},
        {ATR$C_CREDATE, ATR$S_CREDATE, history->created},
        {ATR$C_REVDATE, ATR$S_REVDATE, history->revised},
        {ATR$C_EXPDATE, ATR$S_EXPDATE, history->expires},
        {ATR$C_BAKDATE, ATR$S_BAKDATE, history->backed_up},
        {ATR$C_UIC, ATR$S_UIC, history->owner},
        {ATR$C_FPRO, ATR$S_FPRO, history->protection},
    };
    if (type == ATR$C_RECATTR)
        describe(file, (uint8_t *)buffer_extend(value, FAT$C_LENGTH));
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (numbers[i].type == type)
            buffer_append_number(value, numbers[i].number, numbers[i].size);
    return value->length;
}

static VmsStatus refuse_attribute(Call *call, const IoRequest *io, unsigned type)
{
    Buffer *what = call_buffer(call);
    buffer_format(what, "%s the file attribute ",
                  io->function == IO$_ACCESS ? "reading" : "writing");
    symbol_append_name(what, "ATR$C_", type);
    return call_unsupported(call, buffer_string(what));
}

static VmsStatus follow_list(Call *call, ChannelFile *file, const IoRequest *io, bool has_extended)
{
    VmsStatus status = SS$_NORMAL;
    for (size_t i = 0; io->p5 && i < MOST_ATTRIBUTES && status == SS$_NORMAL; i++) {
        Address entry = io->p5 + i * ATTRIBUTE_ENTRY_SIZE;
        if (!guest_long(call, entry))
            break;
        uint16_t size = guest_word(call, entry + ATR$W_SIZE);
        Address buffer = guest_long(call, entry + ATR$L_ADDR);
        uint16_t type = guest_word(call, entry + ATR$W_TYPE);
        Buffer *value = call_buffer(call);
        if (!append_attribute(file, type, value) ||
            (io->function != IO$_ACCESS && type != ATR$C_RECATTR))
            return refuse_attribute(call, io, type);
        if (size > value->length)
            return SS$_BADATTRIB;
        if (io->function == IO$_ACCESS) {
            guest_write(call, buffer, value->data, size);
        } else if (file->is_writable) {
            status = write_attributes(call, file, guest_text(call, buffer, size), has_extended);
        } else {
            status = SS$_NOPRIV;
        }
    }
    return status;
}

static VmsStatus extend(Call *call, const ChannelFile *file, Address fib)
{
    uint32_t blocks = channel_file_blocks(file), added = guest_long(call, fib + FIB$L_EXSZ);
    if (!file->is_writable)
        return SS$_NOPRIV;
    if (added > INT32_MAX)
        return SS$_BADPARAM;
    guest_set_long(call, fib + FIB$L_EXVBN, blocks + 1);
    return ftruncate(file->descriptor, ((off_t)blocks + added) * CHANNEL_BLOCK_SIZE) == 0
               ? SS$_NORMAL
               : SS$_DEVICEFULL;
}

VmsStatus file_control(Call *call, ChannelFile *file, const IoRequest *io)
{
    Descriptor fib = io->p1 ? guest_descriptor(call, io->p1) : (Descriptor){0};
    unsigned control = io->function != IO$_ACCESS && fib.length >= FIB$C_EXTDATA
                           ? guest_word(call, fib.data + FIB$W_EXCTL)
                           : 0;
    if (control & FIB$M_TRUNC)
        return call_unsupported(call, "FIB$M_TRUNC");
    bool extends = io->function == IO$_MODIFY && control & FIB$M_EXTEND;
    VmsStatus status = extends ? extend(call, file, fib.data) : SS$_NORMAL;
    return status == SS$_NORMAL ? follow_list(call, file, io, extends) : status;
}
