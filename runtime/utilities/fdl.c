/* FDL$: makes files and RMS blocks from the File Definition Language, and FDL from blocks. */
#include "base/array.h"
#include "runtime/core/callback.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/core/heap.h"
#include "runtime/rms/attributes.h"
#include "runtime/rms/fields.h"
#include "runtime/rtl/files/finder.h"
#include "runtime/utilities/families.h"
#include "runtime/utilities/fdl_blocks.h"
#include "runtime/utilities/fdl_description.h"
#include "runtime/utilities/named_file.h"
#include "vax/vms_all.h"

enum {
    MOST_XABS = 1000, /* a longer chain is a loop */
    FILE_ID_WORDS = 3,
    CARRIAGE_BITS = FAB$M_CR | FAB$M_FTN | FAB$M_PRN,
};

static uint32_t flags_at(Call *call, unsigned position)
{
    return guest_long_or(call, call_argument(call, position), 0);
}

static const FdlDescription *read_arguments(Call *call, unsigned flags, unsigned defaults,
                                            unsigned statement)
{
    return description_read(call,
                            (FdlRequest){guest_string(call, call_argument(call, 1)),
                                         guest_optional_string(call, call_argument(call, defaults)),
                                         flags_at(call, flags), call_argument(call, statement)});
}

static Text name_text(const char name[NAM$C_MAXRSS])
{
    return (Text){name, strnlen(name, NAM$C_MAXRSS)};
}

static Text argument_or(Call *call, unsigned position, const char name[NAM$C_MAXRSS])
{
    Text given = guest_optional_string(call, call_argument(call, position));
    return given.length ? given : name_text(name);
}

static void return_text(Call *call, unsigned position, unsigned length_position, Text text)
{
    if (call_argument(call, position))
        guest_set_optional_long(call, call_argument(call, length_position),
                                guest_set_string(call, call_argument(call, position), text));
}

static VmsStatus fdl_create(Call *call)
{
    const FdlDescription *description = read_arguments(call, 6, 11, 7);
    static const FdlUse unknown;
    const FdlUse *use = description ? &description->use : &unknown;
    bool signals = flags_at(call, 6) & FDL$M_SIGNAL;
    NamedFile *file = named_file_prepare(call, argument_or(call, 2, use->name),
                                         argument_or(call, 3, use->default_name));
    if (!description)
        return named_file_fail(file, signals, utility_severe(FDL$_CREATE), FDL$_FDLERROR);
    blocks_build(call, file->fab, description->attributes,
                 bytes_load32(use->fab + FAB$L_FOP) & ~NAMED_FILE_FORBIDDEN_OPTIONS, call_push);
    VmsStatus status = named_file_create(file, FAB$M_PUT);
    VmsStatus closing = named_file_close(file);
    status = vms_succeeded(closing) ? status : closing;

    return_text(call, 4, 8, named_file_name(file));
    for (unsigned i = 0; i < FILE_ID_WORDS && call_argument(call, 5); i++)
        guest_set_long(call, call_argument(call, 5) + 4 * i,
                       guest_word(call, file->fab + FINDER_NAM + NAM$W_FID + 2 * i));
    guest_set_optional_long(call, call_argument(call, 9), status);
    guest_set_optional_long(call, call_argument(call, 10), guest_long(call, file->fab + FAB$L_STV));
    if (vms_succeeded(status))
        return status;
    return named_file_fail(file, signals, utility_severe(FDL$_CREATE), status);
}

static void keep_name(Call *call, Address pointer, Address size, Text name)
{
    guest_set_long(call, pointer, name.length ? blocks_keep(call, name.start, name.length) : 0);
    guest_set_byte(call, size, name.length);
}

static VmsStatus fdl_parse(Call *call)
{
    const FdlDescription *description = read_arguments(call, 4, 5, 6);
    if (!description)
        return FDL$_FDLERROR;
    const FdlUse *use = &description->use;
    Address fab = blocks_keep(call, use->fab, FAB$C_BLN);
    Address rab = blocks_keep(call, use->rab, RAB$C_BLN);
    guest_write(call, fab, (uint8_t[]){FAB$C_BID, FAB$C_BLN}, 2);
    guest_write(call, rab, (uint8_t[]){RAB$C_BID, RAB$C_BLN}, 2);
    guest_set_long(call, rab + RAB$L_FAB, fab);
    keep_name(call, fab + FAB$L_FNA, fab + FAB$B_FNS, name_text(use->name));
    keep_name(call, fab + FAB$L_DNA, fab + FAB$B_DNS, name_text(use->default_name));
    blocks_build(call, fab, description->attributes, 0, blocks_keep);
    guest_set_long(call, call_argument(call, 2), fab);
    guest_set_long(call, call_argument(call, 3), rab);
    return SS$_NORMAL;
}

static bool is_xab(Call *call, Address address)
{
    if (!guest_can_write(call, address, XAB$L_NXT + sizeof(Address)))
        return false;
    const BlockLayout *layout = block_layout(guest_byte(call, address + XAB$B_COD));
    uint8_t length = guest_byte(call, address + XAB$B_BLN);
    return layout && !strncmp(layout->name, "XAB", 3) && length >= layout->shortest &&
           guest_can_write(call, address, length);
}

/* The first block that is not what it should be, or 0. The FAB and the RAB may each be 0. */
static Address find_bad_block(Call *call, Address fab, Address rab)
{
    if (rab && !vms_succeeded(service_check_block(call, rab, RAB$C_BID)))
        return rab;
    if (!fab || !vms_succeeded(service_check_block(call, fab, FAB$C_BID)))
        return fab;
    Address xab = guest_long(call, fab + FAB$L_XAB);
    for (size_t count = 0; count < MOST_XABS && xab && is_xab(call, xab); count++)
        xab = guest_long(call, xab + XAB$L_NXT);
    return xab;
}

static _Noreturn void refuse_block(Call *call, Address block, uint32_t flags, Address result)
{
    guest_set_optional_long(call, result, block);
    if (flags & FDL$M_SIGNAL)
        call_signal(call, LONGWORDS(FDL$_INVBLK, 1, block));
    call_return(call, FDL$_INVBLK);
}

static void free_at(Call *call, Address pointer)
{
    heap_free(call->runtime, guest_long(call, pointer));
}

static void release_fab(Call *call, Address fab)
{
    for (Address xab = guest_long(call, fab + FAB$L_XAB), next; xab; xab = next) {
        next = guest_long(call, xab + XAB$L_NXT);
        if (guest_byte(call, xab + XAB$B_COD) == XAB$C_KEY) {
            free_at(call, xab + XAB$L_KNM);
            /* The table that $OPEN shows is shared, and has a size. */
            if (guest_byte(call, xab + XAB$B_BLN) >= XAB$C_KEYLEN &&
                !guest_long(call, xab + XAB$L_COLSIZ))
                free_at(call, xab + XAB$L_COLTBL);
        }
        heap_free(call->runtime, xab);
    }
    free_at(call, fab + FAB$L_FNA);
    free_at(call, fab + FAB$L_DNA);
    free_at(call, fab + FAB$L_NAM);
    heap_free(call->runtime, fab);
}

/* What the program has linked in is freed too, if it came from LIB$GET_VM. */
static VmsStatus fdl_release(Call *call)
{
    Address fab = guest_long_or(call, call_argument(call, 1), 0);
    Address rab = guest_long_or(call, call_argument(call, 2), 0);
    Address bad = find_bad_block(call, fab, rab);
    if (bad)
        refuse_block(call, bad, flags_at(call, 3), call_argument(call, 4));
    if (fab)
        release_fab(call, fab);
    heap_free(call->runtime, rab);
    return SS$_NORMAL;
}

static void copy_name(Call *call, char name[NAM$C_MAXRSS], Address pointer, Address size)
{
    Text text = guest_text(call, guest_long(call, pointer), guest_byte(call, size));
    if (text.length)
        memcpy(name, text.start, text.length);
}

/* Empty if a field holds a code that FDL has no word for. */
static Text describe_blocks(Call *call, Address fab, Address rab, bool is_full)
{
    Service service = {call, session_of(call->runtime), fab, guest_writable(call, fab, FAB$C_BLN)};
    XabChain chain = xab_chain(&service, service_long(&service, FAB$L_XAB));
    RmsAttributes attributes = attributes_described(&service, &chain);
    attributes.contiguity = 0; /* it is among the options */
    if (!fdl_keyword_name(fdl_organizations, attributes.organization) ||
        !fdl_keyword_name(fdl_formats, attributes.format) ||
        !fdl_keyword_name(fdl_carriage_controls, attributes.record_attributes & CARRIAGE_BITS))
        return (Text){0};
    for (size_t i = 0; i < attributes.key_count; i++)
        if (!fdl_keyword_name(fdl_key_types, attributes.keys[i].type))
            return (Text){0};
    if (attributes.organization != FAB$C_REL)
        attributes.last_number = 0;

    FdlDescription description = {&attributes};
    memcpy(description.use.fab, service.block, FAB$C_BLN);
    if (rab)
        memcpy(description.use.rab, guest_readable(call, rab, RAB$C_BLN), RAB$C_BLN);
    copy_name(call, description.use.name, fab + FAB$L_FNA, fab + FAB$B_FNS);
    copy_name(call, description.use.default_name, fab + FAB$L_DNA, fab + FAB$B_DNS);
    Buffer *lines = call_buffer(call);
    description_write(lines, &description, is_full);
    return buffer_text(lines);
}

static Text next_line(Text *lines)
{
    const char *end = memchr(lines->start, '\n', lines->length);
    Text line = text_slice(*lines, 0, end - lines->start);
    *lines = text_slice(*lines, line.length + 1, SIZE_MAX);
    return line;
}

/* Each statement ends with a semicolon, and has one blank before its value. */
static Text as_string(Call *call, Text lines)
{
    Buffer *string = call_buffer(call);
    while (lines.length) {
        Text line = text_trim(next_line(&lines));
        const char *blank = line.length ? memchr(line.start, ' ', line.length) : NULL;
        size_t word = blank ? (size_t)(blank - line.start) + 1 : line.length;
        buffer_append_text(string, text_slice(line, 0, word));
        buffer_append_text(string, text_trim(text_slice(line, word, SIZE_MAX)));
        buffer_fill(string, ';', line.length != 0);
    }
    return buffer_text(string);
}

static VmsStatus write_file(Call *call, Text lines, bool signals)
{
    NamedFile *file =
        named_file_prepare(call, guest_string(call, call_argument(call, 4)), TEXT(".FDL"));
    blocks_build(call, file->fab,
                 &(RmsAttributes){.format = FAB$C_VAR, .record_attributes = FAB$M_CR}, 0,
                 call_push);
    VmsStatus status = named_file_create(file, FAB$M_PUT);
    if (vms_succeeded(status))
        status = named_file_connect(file, 0);
    while (vms_succeeded(status) && lines.length)
        status = named_file_put(file, next_line(&lines));
    if (vms_succeeded(status))
        status = named_file_close(file);
    return_text(call, 5, 8, named_file_name(file));
    return vms_succeeded(status)
               ? SS$_NORMAL
               : named_file_fail(file, signals, utility_severe(FDL$_OPENFDL), status);
}

static VmsStatus fdl_generate(Call *call)
{
    uint32_t flags = flags_at(call, 1);
    Address fab = guest_long(call, call_argument(call, 2));
    Address rab = guest_long_or(call, call_argument(call, 3), 0);
    Address bad = find_bad_block(call, fab, rab);
    if (bad || !fab)
        refuse_block(call, bad, flags, call_argument(call, 7));
    if (!call_argument(call, flags & FDL$M_FDL_STRING ? 6 : 4))
        return FDL$_ILL_ARG;

    Text lines = describe_blocks(call, fab, rab, flags & FDL$M_FULL_OUTPUT);
    if (!lines.length)
        refuse_block(call, fab, flags, call_argument(call, 7));
    if (!(flags & FDL$M_FDL_STRING))
        return write_file(call, lines, flags & FDL$M_SIGNAL);
    Text string = as_string(call, lines);
    size_t stored = guest_set_string(call, call_argument(call, 6), string);
    guest_set_optional_long(call, call_argument(call, 8), stored);
    return stored < string.length ? STR$_TRU : SS$_NORMAL;
}

static const Routine routines[] = {
    {"FDL$CREATE", fdl_create,
     "fdl:string [name:string default_name:string result:>string file_id:address flags:long "
     "statement:>long length:>long sts:>long stv:>long default_fdl:string]"},
    {"FDL$GENERATE", fdl_generate,
     "flags:long fab:long rab:long [file:string result:>string fdl:>string bad_block:>long "
     "length:>long]"},
    {"FDL$PARSE", fdl_parse,
     "fdl:string fab:>long rab:>long [flags:long default_fdl:string statement:>long]"},
    {"FDL$RELEASE", fdl_release, "[fab:long rab:long flags:long bad_block:>long]"},
};

const RoutineFamily family_fdl = ROUTINE_FAMILY("File Definition Language", routines);
