/* LBR$: reads the modules and the indexes of a library. As on VMS, some routines succeed with
 * LBR$_NORMAL and others with SS$_NORMAL. */
#include "runtime/core/callback.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/core/heap.h"
#include "runtime/rtl/files/finder.h"
#include "runtime/utilities/families.h"
#include "runtime/utilities/help_text.h"
#include "runtime/utilities/library_file.h"
#include "vax/vms_all.h"

enum {
    RFA_SIZE = 8,
};

static VmsStatus lbr_ini_control(Call *call)
{
    uint32_t function = guest_long(call, call_argument(call, 2));
    uint32_t type = guest_long_or(call, call_argument(call, 3), LBR$C_TYP_UNK);
    if (function > LBR$C_MAXFUNC)
        return LBR$_ILLFUNC;
    if ((type > LBR$C_TYP_ESHSTB && type < LBR$C_TYP_USRLW) || type > LBR$C_TYP_USRHI)
        return LBR$_ILLTYP;
    if (function == LBR$C_CREATE)
        return call_unsupported(call, "making a library, which 'macro32 lib create' does,");
    LibraryControl *controls = library_controls(call)->controls;
    for (size_t i = 0; i < LBR$C_MAXCTL; i++) {
        if (controls[i].is_taken)
            continue;
        guest_set_long(call, call_argument(call, 1), i + 1);
        controls[i] = (LibraryControl){true, .type = type, .nam = call_argument(call, 4)};
        return LBR$_NORMAL;
    }
    return LBR$_TOOMNYLIB;
}

static VmsStatus lbr_open(Call *call)
{
    LibraryControl *control = library_control(call, false);
    if (control->is_open)
        return LBR$_LIBOPN;
    if (!call_argument(call, 2) && !control->nam)
        return LBR$_NOFILNAM;
    NamedFile *file = named_file_prepare(call, guest_optional_string(call, call_argument(call, 2)),
                                         guest_optional_string(call, call_argument(call, 4)));
    Address nam = control->nam ? control->nam : file->fab + FINDER_NAM;
    guest_set_long(call, file->fab + FAB$L_NAM, nam);
    guest_set_long(call, file->fab + FAB$L_FOP, call_argument(call, 2) ? 0 : FAB$M_NAM);
    if (call_argument(call, 5))
        guest_set_long(call, nam + NAM$L_RLF, call_argument(call, 5));

    VmsStatus status = library_file_read(file, &control->file);
    control->is_open = vms_succeeded(status);
    library_controls(call)->last_stv = guest_long(call, file->fab + FAB$L_STV);
    if (call_argument(call, 6))
        guest_set_optional_long(
            call, call_argument(call, 7),
            guest_set_string(call, call_argument(call, 6), named_file_name(file)));
    if (!control->is_open)
        return status;
    return control->type && control->type != control->file.library.kind ? LBR$_TYPMISMCH
                                                                        : LBR$_NORMAL;
}

static VmsStatus lbr_close(Call *call)
{
    LibraryControl *control = library_control(call, false);
    bool was_open = control->is_open;
    heap_free(call->runtime, control->located);
    library_free(&control->file.library);
    *control = (LibraryControl){0};
    return was_open ? LBR$_NORMAL : LBR$_LIBNOTOPN;
}

static VmsStatus lbr_get_header(Call *call)
{
    static const struct {
        uint8_t to, from, size;
    } fields[] = {
        {LHI$L_TYPE, LHD$B_TYPE, 1},           {LHI$L_NINDEX, LHD$B_NINDEX, 1},
        {LHI$L_MAJORID, LHD$W_MAJORID, 2},     {LHI$L_MINORID, LHD$W_MINORID, 2},
        {LHI$T_LBRVER, LHD$T_LBRVER, 32},      {LHI$L_CREDAT, LHD$L_CREDAT, 8},
        {LHI$L_UPDTIM, LHD$L_UPDTIM, 8},       {LHI$L_FREEVBN, LHD$L_FREEVBN, 4},
        {LHI$L_FREEBLK, LHD$L_FREEBLK, 4},     {LHI$B_NEXTRFA, LHD$B_NEXTRFA, 6},
        {LHI$L_NEXTVBN, LHD$L_NEXTVBN, 4},     {LHI$L_FREIDXBLK, LHD$L_FREIDXBLK, 4},
        {LHI$L_FREEIDX, LHD$L_FREEIDX, 4},     {LHI$L_HIPREAL, LHD$L_HIPREAL, 4},
        {LHI$L_IDXBLKS, LHD$L_IDXBLKS, 4},     {LHI$L_IDXCNT, LHD$L_IDXCNT, 4},
        {LHI$L_MODCNT, LHD$L_MODCNT, 4},       {LHI$L_MHDUSZ, LHD$B_MHDUSZ, 1},
        {LHI$L_MAXLUHREC, LHD$W_MAXLUHREC, 2}, {LHI$L_NUMLUHREC, LHD$W_NUMLUHREC, 2},
    };
    const uint8_t *header = library_control(call, true)->file.header;
    uint8_t information[LHI$S_LHIDEF] = {0};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        memcpy(information + fields[i].to, header + fields[i].from, fields[i].size);
    information[LHI$L_LIBSTATUS] = bytes_load16(header + LHD$W_CLOSERROR) != LHD$C_CORRUPTED;
    guest_write(call, call_argument(call, 2), information, sizeof information);
    return LBR$_NORMAL;
}

static VmsStatus lbr_get_history(Call *call)
{
    const uint8_t *header = library_control(call, true)->file.header;
    if (bytes_load16(header + LHD$W_NUMLUHREC))
        return call_unsupported(call, "reading a library's history");
    return bytes_load16(header + LHD$W_MAXLUHREC) ? LBR$_EMPTYHIST : LBR$_NOHISTORY;
}

static unsigned index_argument(Call *call, const LibraryControl *control)
{
    uint32_t index = guest_long(call, call_argument(call, 2)) - 1;
    if (index > (control->file.library.kind == LIBRARY_OBJECT))
        call_return(call, LBR$_ILLIDXNUM);
    return index;
}

static VmsStatus lbr_set_index(Call *call)
{
    LibraryControl *control = library_control(call, true);
    control->index = index_argument(call, control);
    return SS$_NORMAL;
}

static void store_rfa(Call *call, Address rfa, const LibraryModule *module)
{
    guest_set_long(call, rfa, module->block);
    guest_set_word(call, rfa + sizeof module->block, module->offset);
}

static const LibraryModule *module_at(Call *call, const Library *library, Address rfa)
{
    uint32_t block = guest_long(call, rfa);
    uint16_t offset = guest_word(call, rfa + sizeof block);
    ARRAY_FOR_EACH (module, &library->modules)
        if (module->block == block && module->offset == offset)
            return module;
    call_return(call, LBR$_INVRFA);
}

static VmsStatus start_reading(LibraryControl *control, const LibraryModule *module)
{
    control->has_module = true;
    control->unread = module->contents;
    return SS$_NORMAL;
}

/* Only an object library tells upper case from lower. */
static VmsStatus lbr_lookup_key(Call *call)
{
    LibraryControl *control = library_control(call, true);
    const Library *library = &control->file.library;
    Text key = text_trim(guest_string(call, call_argument(call, 2)));
    if (library->kind != LIBRARY_OBJECT)
        key = text_copy_upper(key, call_scratch(call, key.length + 1));
    const LibraryModule *module = control->index == LIBRARY_SYMBOL_INDEX
                                      ? library_find_symbol(library, key)
                                      : library_find_module(library, key);
    control->has_module = false;
    if (!module)
        return LBR$_KEYNOTFND;
    store_rfa(call, call_argument(call, 3), module);
    return start_reading(control, module);
}

static VmsStatus lbr_find(Call *call)
{
    LibraryControl *control = library_control(call, true);
    return start_reading(control, module_at(call, &control->file.library, call_argument(call, 2)));
}

static VmsStatus set_mode(Call *call)
{
    library_control(call, true)->is_locating = call->routine->variant;
    return LBR$_NORMAL;
}

static Descriptor located_copy(Call *call, LibraryControl *control, size_t length)
{
    heap_free(call->runtime, control->located);
    control->located = heap_allocate(call->runtime, length + 1);
    if (!control->located)
        call_return(call, LIB$_INSVIRMEM);
    return (Descriptor){control->located, .capacity = length};
}

static VmsStatus lbr_get_record(Call *call)
{
    LibraryControl *control = library_control(call, true);
    if (!control->has_module)
        return LBR$_LKPNOTDON;
    if (!control->unread.length)
        return RMS$_EOF;
    Text record = library_take_record(&control->unread);
    Address given = call_argument(call, 2), result = call_argument(call, 3);
    Descriptor buffer = control->is_locating || !given ? located_copy(call, control, record.length)
                                                       : guest_descriptor(call, given);
    Text stored = text_slice(record, 0, buffer.capacity);
    guest_write(call, buffer.data, stored.start, stored.length);
    if (result) {
        guest_set_word(call, result + DSC$W_LENGTH, stored.length);
        guest_set_long(call, result + DSC$A_POINTER, buffer.data);
    }
    return stored.length < record.length ? LBR$_RECTRUNC : SS$_NORMAL;
}

static VmsStatus lbr_set_module(Call *call)
{
    const Library *library = &library_control(call, true)->file.library;
    Text header = module_at(call, library, call_argument(call, 2))->header;
    if (call_argument(call, 5))
        return call_unsupported(call, "changing a module's header");
    if (!call_argument(call, 3))
        return SS$_NORMAL;
    size_t stored = guest_set_string(call, call_argument(call, 3), header);
    guest_set_optional_long(call, call_argument(call, 4), stored);
    return stored < header.length ? LBR$_HDRTRUNC : SS$_NORMAL;
}

/* False past the last entry of the index. */
static bool index_entry(const Library *library, unsigned index, size_t number, Text *key,
                        const LibraryModule **module)
{
    bool is_symbol = index == LIBRARY_SYMBOL_INDEX;
    if (number >= (is_symbol ? library->symbols.count : library->modules.count))
        return false;
    *module = &library->modules.items[is_symbol ? library->symbols.items[number].module : number];
    *key = is_symbol ? library->symbols.items[number].name : (*module)->name;
    return true;
}

/* Calls `routine` for each key that matches the pattern and, unless `block` is 0, belongs to the
 * module at that place. The routine may close the library, so each step finds it afresh. */
static VmsStatus walk_index(Call *call, Address routine, Text pattern, LibraryPlace place)
{
    unsigned index = index_argument(call, library_control(call, true));
    Address name = call_push(call, NULL, UINT8_MAX), rfa = call_push(call, NULL, RFA_SIZE);
    Address descriptor = call_push_string(call, TEXT(""));
    VmsStatus status = LBR$_NULIDX;
    Text key;
    const LibraryModule *module;
    for (size_t number = 0;
         index_entry(&library_control(call, true)->file.library, index, number, &key, &module);
         number++) {
        if (number == 0)
            status = place.block ? LBR$_KEYNOTFND : LBR$_NOMTCHFOU;
        if (!help_pattern_matches(pattern, key, false) ||
            (place.block && (module->block != place.block || module->offset != place.offset)))
            continue;
        guest_write(call, name, key.start, key.length);
        guest_set_word(call, descriptor + DSC$W_LENGTH, key.length);
        guest_set_long(call, descriptor + DSC$A_POINTER, name);
        store_rfa(call, rfa, module);
        status = call_guest(call, routine, LONGWORDS(descriptor, rfa));
        if (!vms_succeeded(status))
            return status;
        status = SS$_NORMAL;
    }
    return status;
}

static VmsStatus lbr_get_index(Call *call)
{
    Buffer *pattern = call_buffer(call);
    buffer_append_text(pattern, guest_optional_string(call, call_argument(call, 4)));
    return walk_index(call, call_argument(call, 3),
                      pattern->length ? buffer_text(pattern) : TEXT("*"), (LibraryPlace){0});
}

static VmsStatus lbr_search(Call *call)
{
    const LibraryModule *module =
        module_at(call, &library_control(call, true)->file.library, call_argument(call, 3));
    return walk_index(call, call_argument(call, 4), TEXT("*"),
                      (LibraryPlace){module->block, module->offset});
}

/* Nothing is ever waiting to be written. */
static VmsStatus lbr_flush(Call *call)
{
    library_control(call, true);
    return call_argument(call, 2) <= LBR$C_FLUSHDATA ? LBR$_NORMAL : LBR$_BADPARAM;
}

static VmsStatus lbr_ret_rmsstv(Call *call)
{
    return library_controls(call)->last_stv;
}

#define WRITES(name)                                                                               \
    {                                                                                              \
        name, call_refuse, .variant = SS$_UNSUPPORTED,                                             \
                           .note = "Only 'macro32 lib create' changes a library."                  \
    }

static const Routine routines[] = {
    {"LBR$CLOSE", lbr_close, "control:long"},
    WRITES("LBR$DELETE_DATA"),
    WRITES("LBR$DELETE_KEY"),
    {"LBR$FIND", lbr_find, "control:long rfa:quad"},
    {"LBR$FLUSH", lbr_flush, "control:long [kind]"},
    {"LBR$GET_HEADER", lbr_get_header, "control:long header:address"},
    {"LBR$GET_HISTORY", lbr_get_history, "control:long routine:routine",
     .note = "Only for a library whose history is empty."},
    {"LBR$GET_INDEX", lbr_get_index, "control:long index:long routine:routine [pattern:string]"},
    {"LBR$GET_RECORD", lbr_get_record, "control:long [buffer:descriptor record:descriptor]"},
    {"LBR$INI_CONTROL", lbr_ini_control, "control:>long function:long [type:long nam:address]",
     .note = "Without LBR$C_CREATE."},
    WRITES("LBR$INSERT_KEY"),
    WRITES("LBR$INSERT_TIME"),
    {"LBR$LOOKUP_KEY", lbr_lookup_key, "control:long key:string rfa:>quad"},
    {"LBR$OPEN", lbr_open,
     "control:long [name:string options:address default_name:string related:address "
     "result:>string length:>long]"},
    WRITES("LBR$PUT_END"),
    WRITES("LBR$PUT_HISTORY"),
    WRITES("LBR$PUT_RECORD"),
    WRITES("LBR$REPLACE_KEY"),
    {"LBR$RET_RMSSTV", lbr_ret_rmsstv, ""},
    {"LBR$SEARCH", lbr_search, "control:long index:long rfa:quad routine:routine"},
    {"LBR$SET_INDEX", lbr_set_index, "control:long index:long"},
    {"LBR$SET_LOCATE", set_mode, "control:long", .variant = true},
    {"LBR$SET_MODULE", lbr_set_module,
     "control:long rfa:quad [header:>string length:>long update:string]",
     .note = "Without the update."},
    {"LBR$SET_MOVE", set_mode, "control:long", .variant = false},
};

const RoutineFamily family_librarian = ROUTINE_FAMILY("Reading libraries", routines);
