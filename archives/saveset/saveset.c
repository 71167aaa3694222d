/* A block holds records: a summary, and then for each file its attributes and runs of its virtual
 * blocks. A block's header names the file that goes on in it, so that data after a lost block is
 * never given to the wrong file. */
#include "archives/saveset/saveset.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "archives/saveset/mender.h"
#include "base/memory.h"
#include "vax/vms.h"
#include "vax/vms_all.h"

enum {
    RECORD_HEADER_SIZE = 16,
    RECORD_FLAG_BAD_DATA = 1, /* BACKUP could not read it from the disk */
    STRUCTURE_LEVEL_SIZE = 2,
    LONGEST_NAME_IN_HEADER = 127,
    NEAR_START = 256 << 10,
};

enum {
    RECORD_SUMMARY = 1,
    RECORD_FILE = 3,
    RECORD_VIRTUAL_BLOCKS = 4,
    RECORD_LOGICAL_BLOCKS = 6,
};

enum {
    ATTRIBUTE_GROUP_SIZE = 0x0E,
    ATTRIBUTE_NAME = 0x2A,
    ATTRIBUTE_OWNER = 0x2F,
    ATTRIBUTE_PROTECTION = 0x30,
    ATTRIBUTE_CHARACTERISTICS = 0x33,
    ATTRIBUTE_RECORD_ATTRIBUTES = 0x34,
    ATTRIBUTE_REVISION = 0x35,
    ATTRIBUTE_CREATED = 0x36,
    ATTRIBUTE_REVISED = 0x37,
    ATTRIBUTE_EXPIRES = 0x38,
    ATTRIBUTE_BACKED_UP = 0x39,
};

typedef struct {
    Receiver *receiver;
    Mender mender;
    bool has_told_of_image, has_told_of_stray;

    /* The file in hand. */
    Member member;
    Buffer name;
    bool is_open, is_wanted, is_not_backed_up;
    uint64_t received; /* where its bytes so far end */
    const char *damage;
} Saveset;

static void spoil(Saveset *saveset, const char *damage)
{
    saveset->damage = saveset->damage ?: damage;
}

/* Of any but a sequential file, all the allocated blocks are kept, whatever its end of file. */
static void end_member(Saveset *saveset)
{
    const Member *member = &saveset->member;
    bool lacks_data = member->size != MEMBER_UNKNOWN_SIZE && saveset->received < member->size;
    if (saveset->is_wanted && lacks_data && saveset->is_not_backed_up && !saveset->received)
        member_report(saveset->receiver, SEVERITY_WARNING,
                      "%.*s is marked NOBACKUP, so the saveset has none of its data",
                      TEXT_ARGS(member->name));
    else if (lacks_data)
        spoil(saveset, "its end is missing");
    if (saveset->is_wanted)
        saveset->receiver->end(saveset->receiver, saveset->damage);
    saveset->is_open = saveset->is_wanted = saveset->is_not_backed_up = false;
    saveset->received = 0;
    saveset->damage = NULL;
    member_clear(&saveset->member);
}

static void begin_member(Saveset *saveset, Text name)
{
    saveset->name.length = 0;
    buffer_append_text(&saveset->name, name);
    member_set_vms_name(&saveset->member, buffer_text(&saveset->name));
    saveset->is_open = true;
    saveset->is_wanted = saveset->receiver->begin(saveset->receiver, &saveset->member);
}

/* A size word, a type word and the value. */
static bool take_attribute(Text *rest, unsigned *type, Text *value)
{
    Text header;
    if (!text_take(rest, 2 * sizeof(uint16_t), &header))
        return false;
    *type = (unsigned)member_number(header, 2, 2);
    return *type && text_take(rest, member_number(header, 0, 2), value);
}

static void read_summary(Saveset *saveset, Text rest)
{
    unsigned type;
    for (Text value; take_attribute(&rest, &type, &value);)
        if (type == ATTRIBUTE_GROUP_SIZE)
            saveset->mender.group_size = (uint8_t)member_number(value, 0, 2);
}

static void read_file_attribute(Saveset *saveset, unsigned type, Text value)
{
    Member *member = &saveset->member;
    RmsHistory *history = &member->attributes.history;
    VmsTime *const dates[] = {&history->created, &history->revised, &history->expires,
                              &history->backed_up};
    uint64_t number = member_number(value, 0, value.length);
    if (type >= ATTRIBUTE_CREATED && type <= ATTRIBUTE_BACKED_UP)
        *dates[type - ATTRIBUTE_CREATED] = (VmsTime)number;
    else if (type == ATTRIBUTE_RECORD_ATTRIBUTES)
        member_set_record_attributes(member, value);
    else if (type == ATTRIBUTE_PROTECTION)
        member_set_protection(member, (uint16_t)number);
    else if (type == ATTRIBUTE_OWNER)
        history->owner = (uint32_t)number;
    else if (type == ATTRIBUTE_REVISION)
        history->revision = (uint16_t)number;
    if (type == ATTRIBUTE_CHARACTERISTICS) {
        member->is_folder = number & FCH$M_DIRECTORY;
        saveset->is_not_backed_up = number & FCH$M_NOBACKUP;
    }
}

static void read_file(Saveset *saveset, Text rest)
{
    end_member(saveset);
    unsigned type;
    Text name = TEXT("");
    for (Text value; take_attribute(&rest, &type, &value);) {
        if (type == ATTRIBUTE_NAME)
            name = value;
        read_file_attribute(saveset, type, value);
    }
    begin_member(saveset, name);
}

static Text name_in_header(const Saveset *saveset)
{
    Text header = buffer_text(&saveset->mender.block.bytes);
    size_t length = (uint8_t)header.start[BLOCK_FILE_NAME];
    return text_slice(header, BLOCK_FILE_NAME + 1, length <= LONGEST_NAME_IN_HEADER ? length : 0);
}

/* The header has enough of the attributes to read the records by. */
static void begin_from_header(Saveset *saveset)
{
    const char *header = saveset->mender.block.bytes.data;
    char area[FAT$C_LENGTH] = {0};
    memcpy(area + FAT$B_RTYPE, header + BLOCK_FILE_TYPES, sizeof(uint32_t));
    memcpy(area + FAT$B_BKTSIZE, header + BLOCK_FILE_BUCKET_SIZE, sizeof(uint32_t));
    member_set_record_attributes(&saveset->member, (Text){area, sizeof area});
    saveset->member.mode &= S_IRWXU;
    spoil(saveset, "its start is missing");
    begin_member(saveset, name_in_header(saveset));
}

static void read_blocks(Saveset *saveset, uint32_t first, uint32_t flags, Text bytes)
{
    if (!saveset->is_open && bytes.length && name_in_header(saveset).length)
        begin_from_header(saveset);
    if (!saveset->is_open && bytes.length && !saveset->has_told_of_stray) {
        member_report(saveset->receiver, SEVERITY_ERROR,
                      "there is data of a file whose name is lost");
        saveset->has_told_of_stray = true;
    }
    if (!saveset->is_wanted || !bytes.length)
        return;
    const Member *member = &saveset->member;
    uint64_t offset = (uint64_t)(first - 1) * RMS_BLOCK_SIZE;
    bool is_sequential = member->attributes.organization == FAB$C_SEQ;
    if (is_sequential && offset >= member->size && !saveset->mender.is_doubtful)
        return;
    if (bytes.length % RMS_BLOCK_SIZE && offset + bytes.length < member->size &&
        !saveset->mender.is_doubtful)
        spoil(saveset,
              "its blocks are not whole; compressed and encrypted savesets are not implemented");
    if (flags & RECORD_FLAG_BAD_DATA)
        spoil(saveset, "BACKUP could not read part of it from the disk");
    if (offset != saveset->received)
        spoil(saveset, "some of its blocks are missing");
    if (offset < saveset->received || (offset != saveset->received && saveset->mender.is_doubtful))
        return;
    if (is_sequential)
        bytes = text_slice(bytes, 0, offset < member->size ? member->size - offset : 0);
    saveset->receiver->write(saveset->receiver, offset, bytes);
    saveset->received = offset + bytes.length;
}

static void read_record(Saveset *saveset, Text header, Text body)
{
    unsigned type = (unsigned)member_number(header, 2, 2);
    Text attributes = text_slice(body, STRUCTURE_LEVEL_SIZE, SIZE_MAX);
    if (type == RECORD_SUMMARY)
        read_summary(saveset, attributes);
    if (type == RECORD_FILE)
        read_file(saveset, attributes);
    if (type == RECORD_VIRTUAL_BLOCKS)
        read_blocks(saveset, (uint32_t)member_number(header, 8, 4),
                    (uint32_t)member_number(header, 4, 4), body);
    if (saveset->mender.is_doubtful &&
        (type == RECORD_FILE || (type == RECORD_VIRTUAL_BLOCKS && body.length)))
        saveset->damage = "part of it lies in a damaged block";
    if (type == RECORD_LOGICAL_BLOCKS && !saveset->has_told_of_image) {
        member_report(saveset->receiver, SEVERITY_ERROR,
                      "it has a disk's blocks, as BACKUP/PHYSICAL saves them; unpacking those is "
                      "not implemented");
        saveset->has_told_of_image = true;
    }
}

/* False if a record runs past the end of the block. */
static bool read_records(Saveset *saveset)
{
    Text rest = text_slice(buffer_text(&saveset->mender.block.bytes), BLOCK_HEADER_SIZE, SIZE_MAX);
    for (Text header;
         !saveset->receiver->has_stopped && text_take(&rest, RECORD_HEADER_SIZE, &header);) {
        size_t size = member_number(header, 0, 2);
        if (size > rest.length && !saveset->mender.is_doubtful) {
            member_report(saveset->receiver, SEVERITY_ERROR,
                          "a record runs past the end of block %u", saveset->mender.expected - 1);
            return false;
        }
        read_record(saveset, header, text_slice(rest, 0, size));
        rest = text_slice(rest, size, SIZE_MAX);
    }
    return true;
}

static void read_blocks_of_saveset(Saveset *saveset)
{
    Receiver *receiver = saveset->receiver;
    Mender *mender = &saveset->mender;
    for (bool was_sound = true; !receiver->has_stopped && mender_next(mender);) {
        Text name = text_slice(buffer_text(&saveset->name), 0, LONGEST_NAME_IN_HEADER);
        Text named = name_in_header(saveset);
        if ((mender->follows_loss || (!was_sound && named.length)) && !text_equal(name, named))
            end_member(saveset);
        was_sound = read_records(saveset) && !mender->is_doubtful;
        if (receiver->tell)
            receiver->tell(receiver, mender->reader.position, mender->reader.medium->size);
    }
    if (mender->follows_loss && saveset->member.size == MEMBER_UNKNOWN_SIZE)
        spoil(saveset, "its end may be missing");
    end_member(saveset);
}

static void read_saveset(BlockReader *reader, Receiver *receiver)
{
    Saveset *saveset = memory_allocate(sizeof *saveset);
    saveset->receiver = receiver;
    saveset->mender = mender_begin(*reader, receiver);
    member_clear(&saveset->member);
    read_blocks_of_saveset(saveset);
    reader->position = saveset->mender.reader.position;
    buffer_free(&saveset->mender.block.bytes);
    buffer_free(&saveset->member.path);
    buffer_free(&saveset->name);
    free(saveset);
}

bool saveset_is_near_start(Medium *medium)
{
    BlockReader reader = {medium, .has_checksums = true};
    return block_find_header(&reader, 0, NEAR_START) < medium->size;
}

/* Reads a tape's file up to its first block of a saveset, or else to its end. */
static bool has_saveset_block(BlockReader *reader, Block *block)
{
    for (BlockReader ahead = *reader;; *reader = ahead) {
        block_next(&ahead, block);
        if (block->kind != BLOCK_DAMAGED || block->number)
            return block->kind <= BLOCK_DAMAGED;
    }
}

/* The label HDR1 has the name of the tape's file that follows, and EOV1 ends a full tape. */
static void read_label(Text label, Buffer *name, Receiver *receiver)
{
    enum {
        NAME_AT = 4,
        NAME_SIZE = 17,
    };
    if (text_starts_with_ignoring_case(label, TEXT("HDR1"))) {
        name->length = 0;
        buffer_append_text(name, text_trim(text_slice(label, NAME_AT, NAME_SIZE)));
    }
    if (text_starts_with_ignoring_case(label, TEXT("EOV1")))
        member_report(receiver, SEVERITY_ERROR,
                      "%s goes on in another volume; joining volumes is not implemented",
                      buffer_string(name));
}

void saveset_read(Medium *medium, bool is_tape, Receiver *receiver)
{
    BlockReader reader = {medium, is_tape};
    Block block = {0};
    Buffer name = {0};
    bool has_any = false;
    while (!receiver->has_stopped) {
        BlockReader ahead = reader;
        block_next(&ahead, &block);
        if (block.kind == BLOCK_END)
            break;
        if (block.kind == BLOCK_LABEL)
            read_label(buffer_text(&block.bytes), &name, receiver);
        if (block.kind == BLOCK_LABEL || block.kind == BLOCK_TAPE_MARK) {
            reader.position = ahead.position;
            continue;
        }
        ahead = reader;
        if (has_saveset_block(&ahead, &block)) {
            read_saveset(&reader, receiver);
        } else {
            member_report(receiver, SEVERITY_ERROR, "%s is no saveset, and is left out",
                          name.length ? buffer_string(&name) : "a part of the file");
            reader.position = ahead.position;
        }
        has_any = true;
    }
    if (!has_any)
        member_report(receiver, SEVERITY_ERROR, "it holds no saveset");
    buffer_free(&block.bytes);
    buffer_free(&name);
}
