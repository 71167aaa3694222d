/* macro32 unpack */
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "archives/archive.h"
#include "archives/restore/restore.h"
#include "base/printable.h"
#include "cli/commands.h"
#include "cli/progress.h"
#include "cli/rms/operand.h"
#include "cli/rms/tool.h"
#include "cli/stopping.h"
#include "vax/vms.h"

#define USUAL_LIMIT "4G"

enum {
    BYTES_PER_LOOK = 256 << 10 /* for Ctrl-C */
};

/* Each part starts with the one before it, so that a Receiver leads to the whole. */
typedef struct {
    Restoration restoration;
    Invocation *invocation;
    Progress progress;
    uint64_t looked_at;
    Buffer line;
} Unpacking;

static void tell(Receiver *receiver, uint64_t done, uint64_t total)
{
    Unpacking *unpacking = (Unpacking *)receiver;
    const Restoration *restoration = &unpacking->restoration;
    uint64_t unpacked = restoration->bytes + restoration->data.size, work = done + unpacked;
    progress_show_bytes(&unpacking->progress, unpacked, done, total);
    if (work - unpacking->looked_at < BYTES_PER_LOOK)
        return;
    unpacking->looked_at = work;
    receiver->has_stopped |= stopping_is_asked();
}

static void interrupt(Receiver *receiver)
{
    progress_end(&((Unpacking *)receiver)->progress);
}

static void describe_format(const Member *member, Buffer *words)
{
    const RmsAttributes *attributes = &member->attributes;
    if (member->is_folder || !member->has_attributes) {
        buffer_format(words, member->is_folder ? "directory" : "-");
        return;
    }
    if (attributes->organization != FAB$C_SEQ)
        buffer_format(words, "%s ",
                      fdl_keyword_name(fdl_organizations, attributes->organization) ?: "?");
    buffer_format(words, "%s", fdl_keyword_name(fdl_formats, attributes->format) ?: "?");
    if (attributes->format == FAB$C_FIX)
        buffer_format(words, " %u", attributes->record_size ?: member->longest_record);
    unsigned control = attributes->record_attributes;
    buffer_format(words, "%s",
                  control & FAB$M_FTN   ? ", fortran"
                  : control & FAB$M_PRN ? ", print"
                  : control & FAB$M_CR  ? ", text"
                                        : "");
}

static bool list_member(Receiver *receiver, const Member *member)
{
    Unpacking *unpacking = (Unpacking *)receiver;
    const RmsHistory *history = &member->attributes.history;
    VmsTime time = history->revised > 0 ? history->revised : history->created;
    char date[sizeof "yyyy-mm-dd hh:mm"] = "-";
    struct tm parts = vms_time_split(time);
    if (time > 0 && !strftime(date, sizeof date, "%F %R", &parts))
        strcpy(date, "-");
    Buffer *line = &unpacking->line, format = {0};
    describe_format(member, &format);
    if (member->size == MEMBER_UNKNOWN_SIZE)
        buffer_format(line, "%11s", "-");
    else
        buffer_format(line, "%11llu", (unsigned long long)member->size);
    buffer_format(line, "  %-16s  %-22s  ", date, buffer_string(&format));
    printable_append(line, member->name);
    buffer_append_byte(line, '\n');
    buffer_free(&format);
    receiver->has_stopped = !tool_print(unpacking->invocation, line);
    return false;
}

/* A number of bytes, or of K, M, G or T, which are powers of 1024. */
static bool read_size(const char *text, uint64_t *size)
{
    static const char units[] = "KMGT";
    char *end;
    errno = 0;
    *size = strtoull(text, &end, 10);
    const char *unit = *end ? strchr(units, text_upper(*end)) : NULL;
    unsigned shift = unit ? 10 * (unsigned)(unit - units + 1) : 0;
    Text rest = text_of(end + (unit != NULL));
    if (*text < '0' || *text > '9' || errno || *size > (uint64_t)INT64_MAX >> shift)
        return false;
    *size <<= shift;
    return !rest.length || text_equal_ignoring_case(rest, TEXT("B")) ||
           text_equal_ignoring_case(rest, TEXT("iB"));
}

static void unpack(Unpacking *unpacking, int descriptor)
{
    Receiver *receiver = &unpacking->restoration.receiver;
    if (command_option(unpacking->invocation, "list")) {
        receiver->begin = list_member;
        archive_read(descriptor, receiver);
        return;
    }
    sigset_t before = stopping_hold();
    restore_begin(&unpacking->restoration);
    unpacking->progress = progress_begin("unpacked");
    receiver->tell = tell;
    receiver->interrupt = interrupt;
    archive_read(descriptor, receiver);
    restore_end(&unpacking->restoration);
    progress_end(&unpacking->progress);
    stopping_release(&before);
    uint64_t files = unpacking->restoration.files;
    if (files && (isatty(STDERR_FILENO) || receiver->diagnostics->errors))
        member_report(receiver, SEVERITY_NOTE, "%llu file%s unpacked whole",
                      (unsigned long long)files, files == 1 ? " is" : "s are");
}

static ExitStatus run(Invocation *invocation)
{
    const char *limit = command_option(invocation, "max-size") ?: USUAL_LIMIT;
    Unpacking unpacking = {.invocation = invocation};
    if (!read_size(limit, &unpacking.restoration.most_bytes))
        return command_wrong_usage(invocation,
                                   "--max-size takes a size such as 500M or 20G, not '%s'", limit);
    char *path = operand_find(invocation, invocation->operands.items[0], ".BCK");
    unpacking.restoration.receiver = (Receiver){path, &invocation->diagnostics};
    int descriptor = operand_open(invocation, path);
    if (descriptor >= 0) {
        unpack(&unpacking, descriptor);
        close(descriptor);
    }
    buffer_free(&unpacking.line);
    free(path);
    return invocation->diagnostics.errors || unpacking.restoration.receiver.has_stopped
               ? CLI_FAILURE
               : CLI_SUCCESS;
}

static const Option options[] = {
    {"list", NULL, "only show what the archive holds", 'l'},
    {"max-size", "SIZE", "the most that the files may have together (" USUAL_LIMIT ")"},
    {0},
};

const Command command_unpack = {
    .name = "unpack",
    .operands = "ARCHIVE",
    .summary = "Unpack a BACKUP saveset, a tape image or a zip from VMS",
    .details = "Files arrive under the current folder with their versions, dates and record\n"
               "attributes, and text as Linux text. No file is replaced. What is left of a\n"
               "damaged file gets .damaged after its name.",
    .example = "macro32 unpack kit.bck --list\n"
               "macro32 unpack kit.zip",
    .options = options,
    .fewest_operands = 1,
    .most_operands = 1,
    .takes_archives = true,
    .run = run,
};
