/* Writes a library: the header, the indexes, then one chain of data blocks. */
#include "base/bytes.h"
#include "vax/object/fields.h"
#include "vax/object/library.h"
#include "vax/object/library_layout.h"
#include "vax/object/reader.h"

enum {
    DATA_ROOM = LIBRARY_BLOCK - DATA$C_DATA,
    KEY_ROOM = 1 + OBJECT_LONGEST_NAME,
    OBJECT_HEADER_EXTRA = 1 + KEY_ROOM, /* flags, and the ident */
    FIRST_INDEX_BLOCK = 2,
    HISTORY_RECORDS = 20, /* that DEC's librarian may add */
};

typedef struct {
    Text name;
    LibraryPlace place;
} Key;

typedef ARRAY(Key) KeyList;

typedef struct {
    const Library *library;
    Buffer records;         /* the contents of the data blocks, end to end */
    Buffer record_counts;   /* for each data block, how many records have a part in it */
    size_t *module_starts;  /* in `records` */
    Buffer index;           /* the index blocks */
    uint32_t roots[2];      /* of each index */
    uint32_t inner_entries; /* those that lead to other index blocks */
    uint32_t first_data_block;
} LibraryWriter;

static void put_record(LibraryWriter *writer, Text record)
{
    size_t first = writer->records.length / DATA_ROOM;
    buffer_append_number(&writer->records, record.length, 2);
    buffer_append_text(&writer->records, record);
    buffer_fill(&writer->records, 0, record.length % 2);
    size_t blocks = writer->records.length / DATA_ROOM + 1;
    buffer_fill(&writer->record_counts, 0, blocks - writer->record_counts.length);
    for (size_t block = first; block * DATA_ROOM < writer->records.length; block++)
        writer->record_counts.data[block]++;
}

static void put_module_header(LibraryWriter *writer, const LibraryModule *module, uint32_t keys)
{
    char header[MHD$C_MHDLEN + OBJECT_HEADER_EXTRA] = {[MHD$B_ID] = (char)MHD$C_MHDID};
    bytes_store32(header + MHD$L_REFCNT, keys);
    bytes_store64(header + MHD$L_DATIM, module->inserted);
    Text ident = text_slice(module->ident, 0, OBJECT_LONGEST_NAME);
    header[MHD$B_OBJSTAT] = MHD$M_OBJTIR;
    header[MHD$B_OBJIDLNG] = ident.length;
    if (ident.length)
        memcpy(header + MHD$T_OBJIDENT, ident.start, ident.length);
    bool is_object = writer->library->kind == LIBRARY_OBJECT;
    put_record(writer, (Text){header, is_object ? sizeof header : MHD$C_MHDLEN});
}

static void put_contents(LibraryWriter *writer, Text contents)
{
    if (writer->library->kind == LIBRARY_OBJECT) {
        ObjectReader reader = {contents};
        for (Text record; object_next_record(&reader, &record);)
            put_record(writer, record);
        return;
    }
    while (contents.length) {
        const char *end = memchr(contents.start, '\n', contents.length);
        size_t length = end ? (size_t)(end - contents.start) : contents.length;
        put_record(writer, (Text){contents.start, length});
        contents = text_slice(contents, length + 1, SIZE_MAX);
    }
}

static void put_modules(LibraryWriter *writer)
{
    const Library *library = writer->library;
    uint32_t *symbol_counts = memory_allocate((library->modules.count + 1) * sizeof(uint32_t));
    ARRAY_FOR_EACH (symbol, &library->symbols)
        symbol_counts[symbol->module]++;
    for (size_t i = 0; i < library->modules.count; i++) {
        writer->module_starts[i] = writer->records.length;
        put_module_header(writer, &library->modules.items[i], 1 + symbol_counts[i]);
        put_contents(writer, library->modules.items[i].contents);
        put_record(writer, LIBRARY_END_RECORD);
    }
    free(symbol_counts);
}

static LibraryPlace data_place(const LibraryWriter *writer, size_t position)
{
    return (LibraryPlace){writer->first_data_block + position / DATA_ROOM,
                          DATA$C_DATA + position % DATA_ROOM};
}

static void store_place(char *to, LibraryPlace place)
{
    bytes_store32(to, place.block);
    bytes_store16(to + sizeof place.block, place.offset);
}

static char *index_block(LibraryWriter *writer, uint32_t number)
{
    return writer->index.data + (size_t)(number - FIRST_INDEX_BLOCK) * LIBRARY_BLOCK;
}

/* Packs one level of the tree into blocks, and returns the keys of the level above. */
static KeyList put_index_level(LibraryWriter *writer, const KeyList *keys)
{
    KeyList above = {0};
    size_t used = LIBRARY_BLOCK;
    ARRAY_FOR_EACH (key, keys) {
        size_t size = IDX$T_KEYNAME + key->name.length;
        if (used + size > LIBRARY_BLOCK) {
            uint32_t number = FIRST_INDEX_BLOCK + writer->index.length / LIBRARY_BLOCK;
            ARRAY_PUSH(&above, (Key){.place = {number, INDEX_CHILD}});
            buffer_fill(&writer->index, 0, LIBRARY_BLOCK);
            used = INDEX_ENTRIES;
        }
        Key *parent = ARRAY_LAST(&above);
        char *block = index_block(writer, parent->place.block);
        parent->name = key->name;
        store_place(block + used, key->place);
        block[used + IDX$B_KEYLEN] = key->name.length;
        memcpy(block + used + IDX$T_KEYNAME, key->name.start, key->name.length);
        used += size;
        bytes_store16(block, used - INDEX_ENTRIES);
        if (key->place.offset == INDEX_CHILD) {
            bytes_store32(index_block(writer, key->place.block) + INDEX_PARENT,
                          parent->place.block);
            writer->inner_entries++;
        }
    }
    return above;
}

/* Frees the keys, and returns the number of the root block, or 0 if there are none. */
static uint32_t put_index(LibraryWriter *writer, KeyList keys)
{
    do {
        KeyList above = put_index_level(writer, &keys);
        ARRAY_FREE(&keys);
        keys = above;
    } while (keys.count > 1);
    uint32_t root = keys.count ? keys.items[0].place.block : 0;
    ARRAY_FREE(&keys);
    return root;
}

static void put_indexes(LibraryWriter *writer)
{
    const Library *library = writer->library;
    KeyList modules = {0}, symbols = {0};
    for (size_t i = 0; i < library->modules.count; i++)
        ARRAY_PUSH(&modules, (Key){library->modules.items[i].name,
                                   data_place(writer, writer->module_starts[i])});
    ARRAY_FOR_EACH (symbol, &library->symbols)
        ARRAY_PUSH(&symbols,
                   (Key){symbol->name, data_place(writer, writer->module_starts[symbol->module])});
    writer->index.length = writer->inner_entries = 0;
    writer->roots[LIBRARY_MODULE_INDEX] = put_index(writer, modules);
    writer->roots[LIBRARY_SYMBOL_INDEX] = put_index(writer, symbols);
    writer->first_data_block = FIRST_INDEX_BLOCK + writer->index.length / LIBRARY_BLOCK;
}

static void describe_indexes(const LibraryWriter *writer, char *header)
{
    static const unsigned casing[] = {[LIBRARY_OBJECT] = IDD$M_NOCASECMP | IDD$M_NOCASENTR,
                                      [LIBRARY_HELP] = IDD$M_NOCASENTR | IDD$M_UPCASNTRY,
                                      [LIBRARY_TEXT] = 0};
    LibraryKind kind = writer->library->kind;
    unsigned count = kind == LIBRARY_OBJECT ? 2 : 1;
    unsigned flags = IDD$M_ASCII | IDD$M_VARLENIDX | casing[kind];
    unsigned key_room = kind >= LIBRARY_HELP ? 1 + LIBRARY_LONGEST_TEXT_NAME : KEY_ROOM;
    header[LHD$B_NINDEX] = count;
    for (unsigned i = 0; i < count; i++) {
        char *description = header + LHD$C_IDXDESC + i * IDD$C_LENGTH;
        bytes_store16(description + IDD$W_FLAGS, flags);
        bytes_store16(description + IDD$W_KEYLEN, key_room);
        bytes_store32(description + IDD$L_VBN, writer->roots[i]);
    }
    bytes_store32(header + LHD$L_HIPREAL, writer->first_data_block - 1);
    bytes_store32(header + LHD$L_HIPRUSD, writer->first_data_block - 1);
    bytes_store32(header + LHD$L_IDXBLKS, writer->first_data_block - FIRST_INDEX_BLOCK);
    bytes_store32(header + LHD$L_IDXOVH, writer->inner_entries);
}

static void put_header(const LibraryWriter *writer, Buffer *out)
{
    static const char librarian[] = "\7macro32";
    const Library *library = writer->library;
    char header[LIBRARY_BLOCK] = {[LHD$B_TYPE] = library->kind};
    bytes_store32(header + LHD$L_SANITY, LHD$C_SANEID3);
    bytes_store16(header + LHD$W_MAJORID, LHD$C_MAJORID);
    memcpy(header + LHD$T_LBRVER, librarian, sizeof librarian);
    bytes_store64(header + LHD$L_CREDAT, library->created);
    bytes_store64(header + LHD$L_UPDTIM, library->created);
    header[LHD$B_MHDUSZ] = library->kind == LIBRARY_OBJECT ? OBJECT_HEADER_EXTRA : 0;
    store_place(header + LHD$B_NEXTRFA, data_place(writer, writer->records.length));
    bytes_store32(header + LHD$L_NEXTVBN, writer->first_data_block + writer->record_counts.length);
    bytes_store32(header + LHD$L_IDXCNT, library->modules.count + library->symbols.count);
    bytes_store32(header + LHD$L_MODCNT, library->modules.count);
    bytes_store32(header + LHD$L_MODHDRS, library->modules.count);
    bytes_store16(header + LHD$W_MAXLUHREC, HISTORY_RECORDS);
    describe_indexes(writer, header);
    buffer_append(out, header, sizeof header);
}

static void put_data_blocks(const LibraryWriter *writer, Buffer *out)
{
    size_t count = writer->record_counts.length;
    for (size_t i = 0; i < count; i++) {
        Text data = text_slice(buffer_text(&writer->records), i * DATA_ROOM, DATA_ROOM);
        buffer_append_number(out, (uint8_t)writer->record_counts.data[i], 2);
        buffer_append_number(out, i + 1 < count ? writer->first_data_block + i + 1 : 0, 4);
        buffer_append_text(out, data);
        buffer_fill(out, 0, DATA_ROOM - data.length);
    }
}

void library_write(const Library *library, Buffer *out)
{
    LibraryWriter writer = {
        library, .module_starts = memory_allocate((library->modules.count + 1) * sizeof(size_t))};
    buffer_append_byte(&writer.record_counts, 0);
    put_modules(&writer);
    /* The indexes are written twice. The first pass finds their size, and so where the data
     * starts. */
    put_indexes(&writer);
    put_indexes(&writer);

    put_header(&writer, out);
    buffer_append_text(out, buffer_text(&writer.index));
    put_data_blocks(&writer, out);

    buffer_free(&writer.records);
    buffer_free(&writer.record_counts);
    buffer_free(&writer.index);
    free(writer.module_starts);
}
