#include "host/object/records.h"

#include "vax/object/image_file.h"

enum {
    POINTER_SIZE = 8
};

/* Appends to the data, and returns the offset. */
static size_t store(Records *records, const void *bytes, size_t size)
{
    Buffer *data = &records->elf.contents[ELF_DATA];
    buffer_fill(data, 0, -data->length % POINTER_SIZE);
    buffer_append(data, bytes, size);
    return data->length - size;
}

static ElfTarget store_string(Records *records, Text text)
{
    size_t offset = store(records, text.start, text.length);
    buffer_append_byte(&records->elf.contents[ELF_DATA], 0);
    return (ElfTarget){ELF_DATA, (int64_t)offset};
}

static void point(Records *records, size_t field, ElfTarget target)
{
    elf_refer(&records->elf, ELF_DATA, field, ELF_POINTER, target);
}

/* Loads the address of some data into a register, by the three bytes `load`, and jumps. */
static size_t add_thunk(Records *records, const char *load, size_t data, uint32_t function)
{
    Buffer *code = &records->elf.contents[ELF_CODE];
    size_t thunk = code->length;
    buffer_append(code, load, THUNK_ENTRY_FIELD);
    buffer_append_number(code, 0, 4);
    buffer_append_byte(code, THUNK_JUMP_OPCODE);
    buffer_append_number(code, 0, 4);
    buffer_fill(code, (char)THUNK_PADDING_BYTE, thunk + THUNK_SIZE - code->length);
    elf_refer(&records->elf, ELF_CODE, thunk + THUNK_ENTRY_FIELD, ELF_RELATIVE,
              (ElfTarget){ELF_DATA, (int64_t)data});
    elf_refer(&records->elf, ELF_CODE, thunk + THUNK_JUMP_FIELD, ELF_JUMP, (ElfTarget){function});
    return thunk;
}

ElfSymbol records_add_entry(Records *records, Caller caller, uint32_t address, Text line)
{
    StoredEntry entry = {STORED_VERSION, caller, STORED_ENTRY_MARK, address};
    size_t offset = store(records, &entry, sizeof entry);
    point(records, offset + offsetof(StoredEntry, line), store_string(records, line));
    point(records, offset + offsetof(StoredEntry, module), (ElfTarget){ELF_DATA});
    return (ElfSymbol){NULL, ELF_CODE, add_thunk(records, THUNK_LOAD_BYTES, offset, records->enter),
                       THUNK_SIZE};
}

static ElfTarget store_shares(Records *records, size_t common_count)
{
    size_t table = store(records, "", 0);
    ARRAY_FOR_EACH (share, &records->shares)
        store(records, &(StoredShare){.address = share->address, share->size}, sizeof(StoredShare));
    for (size_t i = 0; i < records->shares.count; i++) {
        size_t row = table + i * sizeof(StoredShare);
        point(records, row + offsetof(StoredShare, line),
              store_string(records, records->shares.items[i].line));
        point(records, row + offsetof(StoredShare, host), records->shares.items[i].host);
        if (i < common_count)
            elf_refer(&records->elf, ELF_DATA, row + offsetof(StoredShare, host_size), ELF_SIZE,
                      records->shares.items[i].host);
    }
    return (ElfTarget){ELF_DATA, (int64_t)table};
}

void records_finish(Records *records, const Image *image, const Relocation *relocation)
{
    point(records, offsetof(StoredModule, memory), (ElfTarget){ELF_ZEROS});
    point(records, offsetof(StoredModule, shares), store_shares(records, relocation->shared.count));
    point(records, offsetof(StoredModule, fields), (ElfTarget){ELF_DATA, store(records, "", 0)});
    ARRAY_FOR_EACH (field, &relocation->fields)
        store(records, &(StoredField){field->address, field->size, field->added, field->subtracted},
              sizeof(StoredField));
    Buffer file = {0};
    image_write(image, &file);
    point(records, offsetof(StoredModule, image), store_string(records, buffer_text(&file)));
    StoredModule module = {
        STORED_VERSION,        .start = records->start,  file.length,
        records->shares.count, relocation->fields.count, relocation->shared.count};
    memcpy(records->elf.contents[ELF_DATA].data, &module, sizeof module);
    buffer_free(&file);

    uint32_t add = elf_add_symbol(&records->elf, (ElfSymbol){"macro32_register", ELF_UNDEFINED});
    size_t constructor = add_thunk(records, "\x48\x8D\x3D" /* lea to %rdi */, 0, add);
    buffer_fill(&records->elf.contents[ELF_CONSTRUCTORS], 0, POINTER_SIZE);
    elf_refer(&records->elf, ELF_CONSTRUCTORS, 0, ELF_POINTER,
              (ElfTarget){ELF_CODE, (int64_t)constructor});
}

/* Empty psects may lie past the last segment, and so may their labels: hence a page more. */
Records records_begin(const Image *image)
{
    Records records = {.start =
                           image->segments.count ? image->segments.items[0].address : IMAGE_START};
    uint32_t end = image->segments.count
                       ? ARRAY_LAST(&image->segments)->address + ARRAY_LAST(&image->segments)->size
                       : IMAGE_START;
    records.elf.zeros_size = end - records.start + IMAGE_PAGE;
    records.elf.zeros_alignment = IMAGE_PAGE;
    records.enter = elf_add_symbol(&records.elf, (ElfSymbol){"macro32_enter", ELF_UNDEFINED});
    store(&records, &(StoredModule){0}, sizeof(StoredModule));
    return records;
}

void records_free(Records *records)
{
    ARRAY_FREE(&records->shares);
    elf_free(&records->elf);
}
