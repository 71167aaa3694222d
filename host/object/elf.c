#include "host/object/elf.h"

#include <errno.h>
#include <libelf.h>
#include <sys/mman.h>
#include <unistd.h>
#include <uthash.h>

/* The file's sections, in order. A symbol table starts likewise with nothing and the sections. */
enum {
    FIRST_SECTION = 1,
    FIRST_RELOCATIONS = FIRST_SECTION + ELF_SECTION_COUNT,
    SYMBOL_TABLE = FIRST_RELOCATIONS + ELF_ZEROS,
    STACK_NOTE,
    STRING_TABLE,
};

static const struct {
    const char *name, *relocations_name;
    Elf64_Word type;
    Elf64_Xword flags, alignment;
} sections[ELF_SECTION_COUNT] = {
    {".text", ".rela.text", SHT_PROGBITS, SHF_ALLOC | SHF_EXECINSTR, 16},
    {".data", ".rela.data", SHT_PROGBITS, SHF_ALLOC | SHF_WRITE, 16},
    {".init_array", ".rela.init_array", SHT_INIT_ARRAY, SHF_ALLOC | SHF_WRITE, 8},
    {".bss", NULL, SHT_NOBITS, SHF_ALLOC | SHF_WRITE, 1},
};

typedef struct {
    Elf *elf;
    Buffer strings, symbols, relocations[ELF_ZEROS];
    bool has_failed;
} Writer;

typedef struct ElfName {
    UT_hash_handle hh;
} ElfName;

bool elf_has_symbol(const ElfObject *object, const char *name)
{
    ElfName *found;
    HASH_FIND_STR(object->known, name, found);
    return found;
}

uint32_t elf_add_symbol(ElfObject *object, ElfSymbol symbol)
{
    symbol.name = arena_copy_text(&object->names, text_of(symbol.name)).start;
    ElfName *known = ARENA_NEW(&object->names, ElfName);
    HASH_ADD_KEYPTR(hh, object->known, symbol.name, strlen(symbol.name), known);
    ARRAY_PUSH(&object->symbols, symbol);
    return ELF_SECTION_COUNT + object->symbols.count - 1;
}

void elf_refer(ElfObject *object, ElfPlace section, uint64_t offset, ElfReference kind,
               ElfTarget target)
{
    ARRAY_PUSH(&object->relocations[section], (ElfRelocation){offset, kind, target});
}

static Elf64_Word add_string(Writer *writer, const char *string)
{
    size_t offset = writer->strings.length;
    buffer_append(&writer->strings, string, strlen(string) + 1);
    return offset;
}

/* The bytes are already as the file has them. */
static void add_section(Writer *writer, Elf64_Shdr header, const void *bytes, size_t size)
{
    Elf_Scn *section = elf_newscn(writer->elf);
    Elf64_Shdr *room = section ? elf64_getshdr(section) : NULL;
    Elf_Data *data = room ? elf_newdata(section) : NULL;
    writer->has_failed |= !data;
    if (!data)
        return;
    *room = header;
    *data = (Elf_Data){(void *)bytes, ELF_T_BYTE, EV_CURRENT, size, 0, header.sh_addralign};
}

static void add_contents(Writer *writer, const ElfObject *object)
{
    for (ElfPlace place = 0; place < ELF_SECTION_COUNT; place++) {
        Elf64_Shdr header = {add_string(writer, sections[place].name), sections[place].type,
                             sections[place].flags, .sh_addralign = sections[place].alignment};
        if (place == ELF_ZEROS) {
            header.sh_addralign = object->zeros_alignment;
            add_section(writer, header, NULL, object->zeros_size);
        } else {
            add_section(writer, header, object->contents[place].data,
                        object->contents[place].length);
        }
    }
}

static void add_relocations(Writer *writer, const ElfObject *object, ElfPlace place)
{
    static const Elf64_Word types[] = {[ELF_POINTER] = R_X86_64_64,
                                       [ELF_RELATIVE] = R_X86_64_PC32,
                                       [ELF_JUMP] = R_X86_64_PLT32,
                                       [ELF_SIZE] = R_X86_64_SIZE64};
    Buffer *table = &writer->relocations[place];
    ARRAY_FOR_EACH (relocation, &object->relocations[place]) {
        Elf64_Rela row = {
            relocation->offset,
            ELF64_R_INFO(relocation->target.symbol + 1, types[relocation->kind]),
            relocation->target.offset -
                (relocation->kind == ELF_RELATIVE || relocation->kind == ELF_JUMP ? 4 : 0)};
        buffer_append(table, &row, sizeof row);
    }
    add_section(writer,
                (Elf64_Shdr){add_string(writer, sections[place].relocations_name), SHT_RELA,
                             SHF_INFO_LINK, .sh_link = SYMBOL_TABLE,
                             .sh_info = FIRST_SECTION + place, .sh_addralign = 8,
                             .sh_entsize = sizeof(Elf64_Rela)},
                table->data, table->length);
}

static Elf64_Sym global_symbol(Writer *writer, const ElfSymbol *symbol)
{
    static const struct {
        Elf64_Section section;
        unsigned type;
    } places[] = {
        [ELF_CODE] = {FIRST_SECTION + ELF_CODE, STT_FUNC},
        [ELF_ZEROS] = {FIRST_SECTION + ELF_ZEROS, STT_OBJECT},
        [ELF_COMMON] = {SHN_COMMON, STT_OBJECT},
        [ELF_UNDEFINED] = {SHN_UNDEF, STT_NOTYPE},
        [ELF_CONSTANT] = {SHN_ABS, STT_NOTYPE},
    };
    bool is_hidden = symbol->place != ELF_COMMON && symbol->place != ELF_UNDEFINED;
    return (Elf64_Sym){
        add_string(writer, symbol->name),
        ELF64_ST_INFO(symbol->is_weak ? STB_WEAK : STB_GLOBAL, places[symbol->place].type),
        is_hidden ? STV_HIDDEN : STV_DEFAULT,
        places[symbol->place].section,
        symbol->value,
        symbol->size};
}

static void add_symbols(Writer *writer, const ElfObject *object)
{
    Buffer *table = &writer->symbols;
    buffer_fill(table, 0, sizeof(Elf64_Sym));
    for (ElfPlace place = 0; place < ELF_SECTION_COUNT; place++)
        buffer_append(table,
                      &(Elf64_Sym){.st_info = ELF64_ST_INFO(STB_LOCAL, STT_SECTION),
                                   .st_shndx = FIRST_SECTION + place},
                      sizeof(Elf64_Sym));
    ARRAY_FOR_EACH (symbol, &object->symbols) {
        Elf64_Sym row = global_symbol(writer, symbol);
        buffer_append(table, &row, sizeof row);
    }
    add_section(writer,
                (Elf64_Shdr){add_string(writer, ".symtab"), SHT_SYMTAB, .sh_link = STRING_TABLE,
                             .sh_info = 1 + ELF_SECTION_COUNT, .sh_addralign = 8,
                             .sh_entsize = sizeof(Elf64_Sym)},
                table->data, table->length);
}

/* Returns the size of the file, or -1. */
static int64_t write_sections(Writer *writer, const ElfObject *object)
{
    Elf64_Ehdr *header = elf64_newehdr(writer->elf);
    if (!header)
        return -1;
    header->e_ident[EI_DATA] = ELFDATA2LSB;
    header->e_type = ET_REL;
    header->e_machine = EM_X86_64;
    header->e_version = EV_CURRENT;
    header->e_shstrndx = STRING_TABLE;

    add_string(writer, "");
    add_contents(writer, object);
    for (ElfPlace place = 0; place < ELF_ZEROS; place++)
        add_relocations(writer, object, place);
    add_symbols(writer, object);
    /* Without this note the linker would make the program's stack executable. */
    add_section(
        writer,
        (Elf64_Shdr){add_string(writer, ".note.GNU-stack"), SHT_PROGBITS, .sh_addralign = 1}, "",
        0);
    Elf64_Shdr strings = {add_string(writer, ".strtab"), SHT_STRTAB, .sh_addralign = 1};
    add_section(writer, strings, writer->strings.data, writer->strings.length);
    return writer->has_failed ? -1 : elf_update(writer->elf, ELF_C_WRITE);
}

/* libelf writes only to a descriptor, so the file is made in memory and read back. */
const char *elf_write(const ElfObject *object, Buffer *out)
{
    int file = memfd_create("object", MFD_CLOEXEC);
    if (file < 0)
        return strerror(errno);
    elf_version(EV_CURRENT);
    Writer writer = {elf_begin(file, ELF_C_WRITE, NULL)};
    int64_t size = writer.elf ? write_sections(&writer, object) : -1;
    const char *mistake = size < 0 ? elf_errmsg(-1) : NULL;
    if (!mistake && pread(file, buffer_extend(out, size), size, 0) != size)
        mistake = "it is too large";
    elf_end(writer.elf);
    close(file);
    buffer_free(&writer.strings);
    buffer_free(&writer.symbols);
    for (ElfPlace place = 0; place < ELF_ZEROS; place++)
        buffer_free(&writer.relocations[place]);
    return mistake;
}

void elf_free(ElfObject *object)
{
    for (ElfPlace place = 0; place < ELF_ZEROS; place++) {
        buffer_free(&object->contents[place]);
        ARRAY_FREE(&object->relocations[place]);
    }
    ARRAY_FREE(&object->symbols);
    HASH_CLEAR(hh, object->known);
    arena_free(&object->names);
}
