#include "runtime/sys/sections.h"

#include <fcntl.h>
#include <unistd.h>

#include "runtime/core/guest.h"
#include "runtime/core/layout.h"
#include "runtime/core/space.h"
#include "runtime/core/state.h"
#include "runtime/io/channels.h"
#include "runtime/sys/pages.h"

enum {
    MOST_WRITABLE_SECTIONS = 256
};

typedef struct {
    ChannelFile file; /* with a descriptor of its own */
    uint32_t first_block;
    PageRange range;
    bool *is_gone; /* for each page */
    uint32_t pages_left;
} Section;

typedef struct {
    Runtime *runtime;
    ARRAY(Section) writable;
} Sections;

/* Writes a page back if it has changed. The host file grows only if the change lies past its
 * end. */
static VmsStatus write_page(const Section *section, uint32_t index, const uint8_t *page,
                            bool *wrote)
{
    uint8_t stored[VM_PAGE_SIZE] = {0};
    uint32_t block = section->first_block + index;
    ssize_t length =
        pread(section->file.descriptor, stored, sizeof stored, (off_t)(block - 1) * VM_PAGE_SIZE);
    if (length < 0)
        return SS$_DRVERR;
    if (memcmp(stored, page, sizeof stored) == 0)
        return SS$_NORMAL;
    *wrote = true;
    bool grows = memcmp(stored + length, page + length, sizeof stored - length) != 0;
    return channel_file_write(&section->file, block, page, grows ? sizeof stored : (size_t)length);
}

/* Returns SS$_NOTMODIFIED if there was nothing to write. */
static VmsStatus write_back(Sections *sections, PageRange range, bool releases)
{
    VmsStatus result = SS$_NORMAL;
    bool wrote = false;
    size_t kept = 0;
    ARRAY_FOR_EACH (section, &sections->writable) {
        for (uint32_t index = 0; index < section->range.size / VM_PAGE_SIZE; index++) {
            Address page = section->range.start + index * VM_PAGE_SIZE;
            if (page - range.start >= range.size || section->is_gone[index])
                continue;
            VmsStatus status =
                write_page(section, index, vm_host_address(sections->runtime->vm, page), &wrote);
            result = vms_succeeded(result) ? status : result;
            section->is_gone[index] = releases;
            section->pages_left -= releases;
        }
        if (section->pages_left) {
            sections->writable.items[kept++] = *section;
        } else {
            close(section->file.descriptor);
            free(section->is_gone);
        }
    }
    sections->writable.count = kept;
    return wrote || result != SS$_NORMAL ? result : SS$_NOTMODIFIED;
}

static void end_sections(void *state)
{
    Sections *sections = state;
    VmsStatus status = write_back(sections, (PageRange){0, UINT32_MAX}, true);
    if (!vms_succeeded(status)) {
        runtime_note(sections->runtime,
                     "the changes to a section could not be written to its file");
        runtime_fail(sections->runtime, status);
    }
    ARRAY_FREE(&sections->writable);
}

static const RuntimePart sections_part = {sizeof(Sections), end_sections};

VmsStatus sections_release(Runtime *runtime, PageRange range)
{
    VmsStatus status = write_back(runtime_part(runtime, &sections_part), range, true);
    return vms_succeeded(status) ? SS$_NORMAL : status;
}

static void remember_writable(Call *call, ChannelFile file, uint32_t first_block, PageRange range)
{
    Sections *sections = runtime_part(call->runtime, &sections_part);
    sections->runtime = call->runtime;
    if (sections->writable.count == MOST_WRITABLE_SECTIONS ||
        (file.descriptor = fcntl(file.descriptor, F_DUPFD_CLOEXEC, 0)) < 0) {
        space_map(call->runtime, range.start, range.size, VM_UNMAPPED);
        call_return(call, SS$_SECTBLFUL);
    }
    uint32_t pages = range.size / VM_PAGE_SIZE;
    ARRAY_PUSH(&sections->writable,
               (Section){file, first_block, range, memory_allocate(pages), pages});
}

/* Creates so many pages where `inadr` and the flags say, or as many as fit there. */
static PageRange place(Call *call, uint32_t flags, uint32_t count)
{
    Address wanted = call_argument(call, 1);
    PageRange range =
        flags & SEC$M_EXPREG
            ? pages_at_end(call, guest_long(call, wanted) & LAYOUT_CONTROL_REGION, count)
            : pages_read(call, wanted);
    if (range.size / VM_PAGE_SIZE > count)
        range.size = count * VM_PAGE_SIZE;
    range.descends = false;
    pages_report(call, call_argument(call, 2), (PageRange){0});
    pages_create(call, range);
    return range;
}

static const ChannelFile *file_argument(Call *call, bool writes_back)
{
    const Channel *channel = channel_find(call, call_argument(call, 8));
    if (!channel->has_file)
        call_return(call, channel->driver == &disk_driver ? SS$_FILNOTACC : SS$_NOTFILEDEV);
    if (writes_back && !channel->file.is_writable)
        call_return(call, SS$_NOWRT);
    return &channel->file;
}

static VmsStatus sys_crmpsc(Call *call)
{
    uint32_t flags = call_argument(call, 4);
    if (flags & (SEC$M_GBL | SEC$M_PFNMAP))
        return call_unsupported(call, "a global or page-frame section");
    /* These flags are for global sections only. */
    if (flags & (SEC$M_PAGFIL | SEC$M_PERM | SEC$M_SYSGBL))
        return SS$_IVSECFLG;
    if (flags & SEC$M_DZRO && (flags & SEC$M_CRF || !(flags & SEC$M_WRT)))
        return SS$_IVSECFLG;
    bool writes_back = flags & SEC$M_WRT && !(flags & SEC$M_CRF);
    const ChannelFile *file = file_argument(call, writes_back);
    uint32_t first_block = call_argument(call, 10) ? call_argument(call, 10) : 1;
    uint32_t blocks = channel_file_blocks(file), count = call_argument(call, 9);
    if (first_block > blocks)
        return SS$_ENDOFFILE;
    if (!count || count > blocks - first_block + 1)
        count = blocks - first_block + 1;

    PageRange range = place(call, flags, count);
    VmsStatus status =
        flags & SEC$M_DZRO
            ? SS$_NORMAL
            : channel_file_read(file, first_block, guest_writable(call, range.start, range.size),
                                range.size);
    if (!vms_succeeded(status))
        return status;
    if (writes_back)
        remember_writable(call, *file, first_block, range);
    if (!(flags & SEC$M_WRT))
        space_map(call->runtime, range.start, range.size, VM_READ_ONLY);
    pages_report(call, call_argument(call, 2), range);
    return SS$_NORMAL;
}

static VmsStatus sys_updsec(Call *call)
{
    Sections *sections = runtime_part(call->runtime, &sections_part);
    PageRange range = pages_read(call, call_argument(call, 1));
    IoCompletion completion = {call_argument(call, 5), call_argument(call, 6),
                               call_argument(call, 7), call_argument(call, 8)};
    completion_begin(call, &completion);
    VmsStatus status = write_back(sections, range, false);
    ARRAY_FOR_EACH (section, &sections->writable)
        if (status == SS$_NORMAL && fdatasync(section->file.descriptor) != 0)
            status = SS$_DRVERR;
    pages_report(call, call_argument(call, 2), status == SS$_NORMAL ? range : (PageRange){0});
    completion_finish(call->runtime, &completion, status);
    return status;
}

#define UPDATE_ARGUMENTS                                                                           \
    "inadr:quad [retadr:>quad acmode updflg efn iosb:>quad astadr:routine astprm]"

static const Routine routines[] = {
    {"SYS$CRMPSC", sys_crmpsc,
     "inadr:quad retadr:>quad acmode flags:mask [gsdnam:string ident:quad relpag chan pagcnt vbn "
     "prot:mask pfc]",
     .note = "Private sections of files."},
    {"SYS$UPDSEC", sys_updsec, UPDATE_ARGUMENTS},
    {"SYS$UPDSECW", sys_updsec, UPDATE_ARGUMENTS},
};

const RoutineFamily sys_sections = ROUTINE_FAMILY("Sections", routines);
