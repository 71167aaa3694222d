/* $FILESCAN, which finds the parts of a file specification and translates nothing. */
#include "rmslib/names/syntax.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "vax/vms.h"

enum {
    ITEM_SIZE = 8,
    CODE_COUNT = FSCN$_NODE_SECONDARY + 1,
};

static size_t span_without(Text text, size_t at, char first, char second)
{
    while (at < text.length && text.start[at] != first && text.start[at] != second)
        at++;
    return at;
}

/* A node is NAME"access control":: and then any further nodes. */
static void split_node(Text parts[CODE_COUNT])
{
    Text node = parts[FSCN$_NODE];
    size_t name_end = span_without(node, 0, '"', ':'), end = name_end;
    while (end < node.length && node.start[end] == '"')
        end = span_without(node, end + 1, '"', '"') + 1;
    parts[FSCN$_NODE_PRIMARY] = text_slice(node, 0, name_end);
    parts[FSCN$_NODE_ACS] = text_slice(node, name_end, end - name_end);
    parts[FSCN$_NODE_SECONDARY] = text_slice(node, end + strlen("::"), node.length);
}

/* The item codes from FSCN$_NODE on, and the bits of the flags, are in the order of NamePart.
 * Returns the flags. */
static uint32_t split(Text text, Text parts[CODE_COUNT])
{
    FileSyntax syntax = syntax_scan(text);
    parts[FSCN$_FILESPEC] = text_slice(text, 0, syntax.length);
    memcpy(&parts[FSCN$_NODE], syntax.parts, sizeof syntax.parts);
    split_node(parts);

    uint32_t flags = 0;
    for (unsigned code = FSCN$_NODE; code < CODE_COUNT; code++)
        flags |= (parts[code].length > 0) << (code - FSCN$_NODE);
    /* A type or a version always has a name before it, if only an empty one. */
    return flags & (FSCN$M_TYPE | FSCN$M_VERSION) ? flags | FSCN$M_NAME : flags;
}

static VmsStatus sys_filescan(Call *call)
{
    Address source = call_argument(call, 1), copy = call_argument(call, 4);
    Text text = guest_string(call, source);
    if (copy) {
        if (guest_fill_buffer(call, copy, call_argument(call, 5), text) != SS$_NORMAL)
            return SS$_BUFFEROVF;
        source = copy;
    }
    Address start = guest_descriptor(call, source).data;
    Text parts[CODE_COUNT];
    uint32_t flags = split(text, parts);
    for (Address item = call_argument(call, 2); item && guest_long(call, item); item += ITEM_SIZE) {
        unsigned code = guest_word(call, item + FSCN$W_ITEM_CODE);
        if (code < FSCN$_FILESPEC || code >= CODE_COUNT)
            return SS$_BADPARAM;
        bool is_there = parts[code].length || (code == FSCN$_NAME && flags & FSCN$M_NAME);
        guest_set_word(call, item + FSCN$W_LENGTH, parts[code].length);
        guest_set_long(call, item + FSCN$L_ADDR,
                       is_there ? start + (parts[code].start - text.start) : 0);
    }
    guest_set_optional_long(call, call_argument(call, 3), flags);
    return SS$_NORMAL;
}

static const Routine routines[] = {
    {"SYS$FILESCAN", sys_filescan,
     "srcstr:string valuelst:address [fldflags:>long auxout:>string retlen:>word]"},
};

const RoutineFamily sys_file_specifications = ROUTINE_FAMILY("File specifications", routines);
