/* Reads a whole library, trusting none of its links. */
#include "base/bytes.h"
#include "vax/object/fields.h"
#include "vax/object/language.h"
#include "vax/object/library.h"
#include "vax/object/library_layout.h"

enum {
    DEEPEST_INDEX = 16,
    SANITY_OF_ELF_LIBRARY = 233579911,
};

typedef struct {
    Text name;
    LibraryPlace place;
    size_t module;
} Entry;

typedef ARRAY(Entry) EntryList;

typedef struct {
    Text file;
    Library *library;
    size_t unread; /* a sound library has no byte read twice, so running out shows a loop */
    bool keeps_records;
    Buffer record, contents;
} LibraryReader;

static const char *find_block(const LibraryReader *reader, uint32_t number)
{
    bool is_there = number >= 1 && number <= reader->file.length / LIBRARY_BLOCK;
    return is_there ? reader->file.start + (size_t)(number - 1) * LIBRARY_BLOCK : NULL;
}

static bool spend(LibraryReader *reader, size_t size)
{
    if (size > reader->unread)
        return false;
    reader->unread -= size;
    return true;
}

/* Before version 2 every key took the room of the longest: `key_room`, which is otherwise 0. */
static bool read_index_block(LibraryReader *reader, uint32_t number, size_t key_room,
                             unsigned depth, EntryList *entries)
{
    const char *block = find_block(reader, number);
    if (!block || depth > DEEPEST_INDEX || bytes_load16(block) > LIBRARY_BLOCK - INDEX_ENTRIES ||
        !spend(reader, LIBRARY_BLOCK))
        return false;
    Fields fields = {{block + INDEX_ENTRIES, bytes_load16(block)}};
    while (fields.rest.length) {
        Entry entry = {.place.block = fields_long(&fields)};
        entry.place.offset = fields_word(&fields);
        entry.name = fields_counted(&fields);
        if (key_room)
            fields_bytes(&fields, key_room - 1 - entry.name.length);
        if (fields.is_short)
            return false;
        if (entry.place.offset == INDEX_CHILD) {
            if (!read_index_block(reader, entry.place.block, key_room, depth + 1, entries))
                return false;
        } else if (object_is_name(entry.name)) {
            ARRAY_PUSH(entries, entry);
        } else {
            return false;
        }
    }
    return true;
}

static bool read_index(LibraryReader *reader, unsigned index, EntryList *entries)
{
    const char *description = reader->file.start + LHD$C_IDXDESC + index * IDD$C_LENGTH;
    uint32_t root = bytes_load32(description + IDD$L_VBN);
    size_t key_room = bytes_load16(description + IDD$W_FLAGS) & IDD$M_VARLENIDX
                          ? 0
                          : bytes_load16(description + IDD$W_KEYLEN);
    return !root || read_index_block(reader, root, key_room, 0, entries);
}

static bool read_data(LibraryReader *reader, LibraryPlace *place, size_t size)
{
    if (!spend(reader, size))
        return false;
    while (size) {
        const char *block = find_block(reader, place->block);
        if (!block || place->offset < DATA$C_DATA || place->offset > LIBRARY_BLOCK)
            return false;
        size_t room = LIBRARY_BLOCK - place->offset, count = size < room ? size : room;
        buffer_append(&reader->record, block + place->offset, count);
        size -= count;
        place->offset += count;
        if (size)
            *place = (LibraryPlace){bytes_load32(block + DATA$L_LINK), DATA$C_DATA};
    }
    return true;
}

/* Reads one record. reader->record also gets it, framed with its length word and its pad. */
static bool read_record(LibraryReader *reader, LibraryPlace *place, Text *record)
{
    reader->record.length = 0;
    if (!read_data(reader, place, 2))
        return false;
    size_t length = bytes_load16(reader->record.data);
    if (!read_data(reader, place, length + length % 2))
        return false;
    *record = (Text){reader->record.data + 2, length};
    return true;
}

static bool read_module_header(LibraryReader *reader, LibraryPlace *place, LibraryModule *module)
{
    Text header;
    if (!read_record(reader, place, &header) || header.length < MHD$C_MHDLEN ||
        (uint8_t)header.start[MHD$B_ID] != MHD$C_MHDID)
        return false;
    module->inserted = bytes_load64(header.start + MHD$L_DATIM);
    if (reader->keeps_records)
        module->header = arena_copy_text(&reader->library->arena, header);
    Fields ident = {text_slice(header, MHD$B_OBJIDLNG, SIZE_MAX)};
    if (reader->library->kind == LIBRARY_OBJECT)
        module->ident = arena_copy_text(&reader->library->arena, fields_counted(&ident));
    return true;
}

static bool read_module(LibraryReader *reader, const Entry *entry)
{
    Library *library = reader->library;
    LibraryModule module = {arena_copy_text(&library->arena, entry->name),
                            .block = entry->place.block, .offset = entry->place.offset};
    LibraryPlace place = entry->place;
    if (!read_module_header(reader, &place, &module))
        return false;
    reader->contents.length = 0;
    for (Text record; read_record(reader, &place, &record);) {
        if (text_equal(record, LIBRARY_END_RECORD)) {
            module.contents = arena_copy_text(&library->arena, buffer_text(&reader->contents));
            ARRAY_PUSH(&library->modules, module);
            return true;
        }
        if (library->kind == LIBRARY_OBJECT || reader->keeps_records) {
            buffer_append_number(&reader->contents, record.length, 2);
            buffer_append_text(&reader->contents, record);
            buffer_fill(&reader->contents, 0, record.length % 2);
        } else {
            buffer_append_text(&reader->contents, record);
            buffer_append_byte(&reader->contents, '\n');
        }
    }
    return false;
}

static int compare_places(const void *left, const void *right)
{
    LibraryPlace a = ((const Entry *)left)->place, b = ((const Entry *)right)->place;
    return a.block == b.block ? a.offset - b.offset : a.block < b.block ? -1 : 1;
}

static bool read_modules(LibraryReader *reader, EntryList *modules)
{
    ARRAY_SORT(modules, library_name_order(reader->library->kind));
    ARRAY_FOR_EACH (entry, modules) {
        entry->module = reader->library->modules.count;
        if (!read_module(reader, entry))
            return false;
    }
    return true;
}

static bool match_symbols(Library *library, const EntryList *symbols, EntryList *modules)
{
    ARRAY_SORT(modules, compare_places);
    ARRAY_FOR_EACH (entry, symbols) {
        const Entry *module = modules->count ? bsearch(entry, modules->items, modules->count,
                                                       sizeof *entry, compare_places)
                                             : NULL;
        if (!module)
            return false;
        ARRAY_PUSH(&library->symbols,
                   (LibrarySymbol){arena_copy_text(&library->arena, entry->name), module->module});
    }
    library_sort_symbols(library);
    return true;
}

static const char *read_contents(LibraryReader *reader, EntryList *modules, EntryList *symbols)
{
    /* In a file whose blocks have been shifted, an index can look sound, and be empty. */
    if (!read_index(reader, LIBRARY_MODULE_INDEX, modules) ||
        modules->count < bytes_load32(reader->file.start + LHD$L_MODCNT))
        return "its index of modules is damaged";
    if (reader->library->kind == LIBRARY_OBJECT &&
        (!read_index(reader, LIBRARY_SYMBOL_INDEX, symbols) ||
         (!symbols->count && modules->count < bytes_load32(reader->file.start + LHD$L_IDXCNT))))
        return "its index of symbols is damaged";
    if (!read_modules(reader, modules))
        return "one of its modules is damaged or cut short";
    if (!match_symbols(reader->library, symbols, modules))
        return "its index of symbols names a module that it does not have";
    return NULL;
}

static uint32_t sanity_of(Text bytes)
{
    return bytes.length >= LHD$W_MAJORID ? bytes_load32(bytes.start + LHD$L_SANITY) : 0;
}

bool library_recognize(Text bytes)
{
    uint32_t sanity = sanity_of(bytes);
    return sanity == LHD$C_SANEID || sanity == LHD$C_SANEID3 || sanity == LHD$C_SANEIDC ||
           sanity == SANITY_OF_ELF_LIBRARY;
}

static const char *check_header(Text bytes)
{
    if (!library_recognize(bytes))
        return "it is not a library";
    if (bytes.length < LIBRARY_BLOCK)
        return "it is cut short";
    uint8_t type = bytes.start[LHD$B_TYPE];
    if (type == LBR$C_TYP_SHSTB)
        return "it is a library of shareable images, which are not supported";
    if (type < LIBRARY_OBJECT || type > LIBRARY_TEXT || sanity_of(bytes) == SANITY_OF_ELF_LIBRARY)
        return "it is not a library for a VAX; those for Alpha and Itanium are not supported";
    if (sanity_of(bytes) == LHD$C_SANEIDC)
        return "it is compressed, which is not supported; on VMS, LIBRARY/DATA=EXPAND undoes that";
    return NULL;
}

static const char *read_library(Text bytes, Library *library, bool keeps_records)
{
    *library = (Library){0};
    const char *mistake = check_header(bytes);
    if (mistake)
        return mistake;
    library->kind = (uint8_t)bytes.start[LHD$B_TYPE];
    library->created = bytes_load64(bytes.start + LHD$L_CREDAT);

    LibraryReader reader = {bytes, library, .unread = bytes.length, keeps_records};
    EntryList modules = {0}, symbols = {0};
    mistake = read_contents(&reader, &modules, &symbols);
    if (mistake && bytes.length % LIBRARY_BLOCK)
        mistake = "it is damaged, and not a whole number of blocks long; was it copied as text?";
    ARRAY_FREE(&modules);
    ARRAY_FREE(&symbols);
    buffer_free(&reader.record);
    buffer_free(&reader.contents);
    return mistake;
}

const char *library_read(Text bytes, Library *library)
{
    return read_library(bytes, library, false);
}

const char *library_read_records(Text bytes, Library *library)
{
    return read_library(bytes, library, true);
}
