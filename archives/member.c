#include "archives/member.h"

#include <limits.h>
#include <sys/stat.h>

#include "rmslib/names/folder.h"
#include "rmslib/names/syntax.h"
#include "vax/vms.h"
#include "vax/vms_all.h"

#define LEAVES_FOLDER "its name leads out of the current folder"

void member_report(Receiver *receiver, Severity severity, const char *format, ...)
{
    if (receiver->interrupt)
        receiver->interrupt(receiver);
    va_list arguments;
    va_start(arguments, format);
    diagnostics_report_list(receiver->diagnostics, severity, (Place){receiver->archive}, NULL,
                            format, arguments);
    va_end(arguments);
}

void member_clear(Member *member)
{
    member->path.length = 0;
    *member = (Member){.path = member->path, .size = MEMBER_UNKNOWN_SIZE, .mode = DEFFILEMODE};
}

/* A control character in a name would act on the terminal of whoever lists it. */
static void add_step(Member *member, Text step)
{
    if (text_equal(step, TEXT("..")))
        member->refusal = LEAVES_FOLDER;
    if (!step.length || text_equal(step, TEXT(".")) || member->refusal)
        return;
    buffer_fill(&member->path, '/', member->path.length > 0);
    for (size_t i = 0; i < step.length; i++) {
        uint8_t byte = (uint8_t)step.start[i];
        buffer_append_byte(&member->path, byte < ' ' || byte == 0x7F || byte == '/' ? '_' : byte);
    }
}

static void finish_path(Member *member)
{
    if (!member->refusal && !member->path.length && !member->is_folder)
        member->refusal = "it has no name";
    if (!member->refusal && member->path.length >= PATH_MAX - NAME_MAX)
        member->refusal = "its name is too long";
    buffer_string(&member->path);
}

/* Takes all before the first of the marks that has no ^ before it, and the mark. */
static Text take_until(Text *text, const char *marks)
{
    size_t at = 0;
    while (at < text->length && (!text->start[at] || !strchr(marks, text->start[at])))
        at += text->start[at] == '^' ? 2 : 1;
    Text taken = text_slice(*text, 0, at);
    *text = text_slice(*text, at + 1, SIZE_MAX);
    return taken;
}

/* A name in capitals gets lower case, as a program's new files do. ODS-5's mixed case stays. */
static void add_vms_step(Member *member, Text step)
{
    Buffer host = {0};
    syntax_append_unescaped(&host, step);
    bool has_lower_case = false;
    for (size_t i = 0; i < host.length; i++)
        has_lower_case |= host.data[i] != text_upper(host.data[i]);
    for (size_t i = 0; i < host.length && !has_lower_case; i++)
        host.data[i] = text_lower(host.data[i]);
    add_step(member, buffer_text(&host));
    buffer_free(&host);
}

static Text without_version(Member *member, Text file)
{
    HostName split = host_name_split(file);
    member->version = split.version;
    file = split.stem;
    file.length -= file.length > 1 && file.start[file.length - 1] == '.' &&
                   file.start[file.length - 2] != '.' && file.start[file.length - 2] != '^';
    return file;
}

void member_set_vms_name(Member *member, Text name)
{
    member->name = name;
    Text rest = name, device = take_until(&rest, "[<");
    if (device.length == name.length)
        rest = name;
    for (Text levels = device.length < name.length ? take_until(&rest, "]>") : TEXT("");
         levels.length;) {
        Text level = take_until(&levels, ".");
        if (text_equal(level, TEXT("-")))
            member->refusal = LEAVES_FOLDER;
        if (member->path.length || !text_equal(level, TEXT("000000")))
            add_vms_step(member, level);
    }
    rest = without_version(member, rest);
    if (member->is_folder && text_ends_with_ignoring_case(rest, TEXT(".DIR")))
        rest.length -= strlen(".DIR");
    if (!member->is_folder || member->path.length || !text_equal(rest, TEXT("000000")))
        add_vms_step(member, rest);
    finish_path(member);
}

void member_set_host_name(Member *member, Text name, bool is_from_vms)
{
    member->name = name;
    for (size_t at = 0, start = 0; at <= name.length; at++) {
        if (at < name.length && name.start[at] != '/' && name.start[at] != '\\')
            continue;
        Text step = text_slice(name, start, at - start);
        member->is_folder |= at == name.length && at && !step.length;
        add_step(member, at == name.length && is_from_vms ? without_version(member, step) : step);
        start = at + 1;
    }
    finish_path(member);
}

uint64_t member_number(Text bytes, size_t offset, size_t size)
{
    uint64_t number = 0;
    Text part = text_slice(bytes, offset, size < sizeof number ? size : sizeof number);
    if (part.length)
        memcpy(&number, part.start, part.length);
    return number;
}

void member_set_end(Member *member, uint32_t block, uint16_t first_free_byte)
{
    member->size =
        block ? (uint64_t)(block - 1) * RMS_BLOCK_SIZE + first_free_byte : MEMBER_UNKNOWN_SIZE;
}

void member_set_record_attributes(Member *member, Text area)
{
    RmsAttributes *attributes = &member->attributes;
    uint8_t type = (uint8_t)member_number(area, FAT$B_RTYPE, 1);
    member->has_attributes = true;
    member->longest_record = (uint16_t)member_number(area, FAT$W_RSIZE, 2);
    attributes->organization = type >> FAT$V_FILEORG << FAT$V_FILEORG;
    attributes->format = type & ((1 << FAT$S_RTYPE) - 1);
    attributes->record_attributes = (uint8_t)member_number(area, FAT$B_RATTRIB, 1);
    attributes->bucket_size = (uint8_t)member_number(area, FAT$B_BKTSIZE, 1);
    attributes->control_size = (uint8_t)member_number(area, FAT$B_VFCSIZE, 1);
    attributes->record_size = (uint16_t)member_number(area, FAT$W_MAXREC, 2);
    attributes->extension = (uint16_t)member_number(area, FAT$W_DEFEXT, 2);
    attributes->global_buffers = (uint16_t)member_number(area, FAT$W_GBC, 2);
    member_set_end(member,
                   (uint32_t)(member_number(area, FAT$W_EFBLKH, 2) << 16 |
                              member_number(area, FAT$W_EFBLKL, 2)),
                   (uint16_t)member_number(area, FAT$W_FFBYTE, 2));
}

/* The owner can always read and write what has been unpacked. */
void member_set_protection(Member *member, uint16_t protection)
{
    unsigned group = protection >> XAB$V_GRP, world = protection >> XAB$V_WLD;
    member->mode = S_IRUSR | S_IWUSR | (group & XAB$M_NOREAD ? 0 : S_IRGRP) |
                   (group & XAB$M_NOWRITE ? 0 : S_IWGRP) | (world & XAB$M_NOREAD ? 0 : S_IROTH) |
                   (world & XAB$M_NOWRITE ? 0 : S_IWOTH);
}
