#include "linker/map.h"

#include "base/printable.h"
#include "dump/describe.h"
#include "linker/globals.h"

static void put_heading(Buffer *out, const char *title, const char *columns)
{
    buffer_format(out, "\n%s\n\n%s\n", title, columns);
}

static uint32_t module_size(const Module *module)
{
    uint32_t size = 0;
    ARRAY_FOR_EACH (part, &module->psects)
        if ((*part)->declared.flags & PSECT_REL)
            size += (*part)->declared.size;
    return size;
}

static void put_modules(const Link *link, Buffer *out)
{
    put_heading(out, "Object Module Synopsis",
                "Module Name     Ident               Bytes  Creation Date      File and Creator");
    ARRAY_FOR_EACH (entry, &link->modules) {
        const Module *module = *entry;
        buffer_format(out, "%-15.*s ", TEXT_ARGS(module->title.name));
        describe_text(module->title.ident, 15, out);
        buffer_format(out, " %9u  ", module_size(module));
        describe_text(module->title.date, OBJECT_DATE_LENGTH, out);
        buffer_append_text(out, TEXT("  "));
        printable_append(out, text_of(module->input->path));
        buffer_append_text(out, TEXT("  "));
        describe_text(module->language, 0, out);
        buffer_append_byte(out, '\n');
    }
}

static void put_extent(Buffer *out, uint32_t address, uint32_t size, unsigned alignment)
{
    static const char *const names[OBJECT_LARGEST_ALIGNMENT + 1] = {"BYTE", "WORD", "LONG",
                                                                    "QUAD", "OCTA", [9] = "PAGE"};
    buffer_format(out, "%08X %08X %08X (%11u.) %-4s %2u", address, address + size - 1, size, size,
                  names[alignment] ? names[alignment] : "2 **", alignment);
}

static void put_clusters(const Link *link, Buffer *out)
{
    const LinkPlan *plan = &link->options->plan;
    if (!plan->clusters.count)
        return;
    put_heading(out, "Image Section Synopsis", "Cluster                         Base     End");
    ARRAY_FOR_EACH (section, &link->sections) {
        Text name = section->cluster == DEFAULT_CLUSTER
                        ? TEXT("DEFAULT_CLUSTER")
                        : plan->clusters.items[section->cluster - 1].name;
        if (section->end > section->address)
            buffer_format(out, "%-31.*s %08X %08X %s\n", TEXT_ARGS(name), section->address,
                          section->end - 1,
                          section->flags & PSECT_WRT ? "READ WRITE" : "READ ONLY");
    }
}

static void put_psects(const Link *link, Buffer *out)
{
    put_heading(out, "Program Section Synopsis",
                "Psect Name      Module Name     Base     End      Length                  "
                "Align   Attributes");
    for (const LinkedPsect *psect = link->psects; psect; psect = psect->hh.next) {
        if (!psect->size)
            continue;
        buffer_format(out, "%-31.*s ", TEXT_ARGS(psect->first->declared.name));
        put_extent(out, psect->address, psect->size, psect->alignment);
        buffer_append_byte(out, ' ');
        describe_psect_flags(psect->first->declared.flags, out);
        for (const Contribution *part = psect->first; part; part = part->next) {
            if (!part->declared.size)
                continue;
            buffer_format(out, "\n%16s%-15.*s ", "", TEXT_ARGS(part->module->title.name));
            put_extent(out, part->address, part->declared.size, part->declared.alignment);
        }
        buffer_append_byte(out, '\n');
    }
}

static void put_symbol(const Link *link, const Global *global, Buffer *out)
{
    static const char *const origins[] = {[ORIGIN_NONE] = "(weak, absent)",
                                          [ORIGIN_VMS_SYMBOL] = "(VMS symbol)",
                                          [ORIGIN_ROUTINE] = "(run-time)",
                                          [ORIGIN_UNDEFINED] = "(undefined)"};
    static const char *const marks[] = {"", "-R", "-U", "-RU"};
    buffer_format(out, "%-31.*s ", TEXT_ARGS(global->name));
    const ImageImport *import =
        global_is_imported(global) ? &link->image->imports.items[global->import] : NULL;
    if (import)
        buffer_format(out, "%11s", "");
    else
        buffer_format(out, "%08X%-3s", global->value,
                      marks[global->is_relocatable + 2 * global->is_universal]);
    Text origin = global->origin == ORIGIN_MODULE ? global->definition.module->title.name
                  : import && import->library ? link->image->needs.items[import->library - 1].name
                                              : text_of(origins[global->origin]);
    buffer_format(out, " %-*.*s", global->uses ? 15 : 0, TEXT_ARGS(origin));
    for (const Use *use = global->uses; use; use = use->next)
        buffer_format(out, " %.*s", TEXT_ARGS(use->module->title.name));
    buffer_append_byte(out, '\n');
}

static int compare_names(const Global *a, const Global *b)
{
    return text_compare(a->name, b->name);
}

static void put_symbols(Link *link, Buffer *out)
{
    put_heading(out, "Symbols By Name",
                "Symbol                          Value       Defined By      Referenced By");
    HASH_SORT(link->globals, compare_names);
    for (const Global *global = link->globals; global; global = global->hh.next)
        if (global->origin != ORIGIN_NONE || global->uses)
            put_symbol(link, global, out);

    put_heading(out, "Symbols By Value", "Value       Symbol");
    ARRAY_FOR_EACH (symbol, &link->image->symbols)
        if (symbol->is_global)
            buffer_format(out, "%08X%-3s %.*s\n", symbol->value,
                          symbol->kind == IMAGE_CONSTANT ? "" : "-R", TEXT_ARGS(symbol->name));
}

void map_write(Link *link, Buffer *out)
{
    describe_image(link->image, out);
    put_modules(link, out);
    put_clusters(link, out);
    put_psects(link, out);
    put_symbols(link, out);
}
