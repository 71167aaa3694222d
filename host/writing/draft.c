#include "host/writing/draft.h"

#include <ctype.h>

#include "host/interface/interface.h"
#include "host/writing/usage.h"
#include "runtime/routines.h"

static const char introduction[] = "; A draft, guessed from the code. Check each line against what "
                                   "the routine expects, and put a\n"
                                   "; length in the place of each ?.\n";

/* An object may have any bytes in a name, and a line of the file may not. */
static bool is_writable_name(Text name)
{
    for (size_t i = 0; i < name.length; i++)
        if (name.start[i] <= 0 || !(isalnum(name.start[i]) || strchr("_$.", name.start[i])))
            return false;
    return name.length;
}

static const char *kind_of_type(OperandType type)
{
    static const char *const names[] = {
        [TYPE_BYTE] = "byte", [TYPE_WORD] = "word", [TYPE_LONG] = "long",
        [TYPE_QUAD] = "quad", [TYPE_OCTA] = "octa", [TYPE_F] = "f",
        [TYPE_D] = "d",       [TYPE_G] = "g",       [TYPE_H] = "h"};
    return names[type];
}

static void append_argument(const ArgumentUse *use, unsigned position, Buffer *out)
{
    const char *mark = use->is_written ? ">" : "";
    const Kind *passed_on = kind_find(use->library_kind);
    buffer_format(out, " arg%u", position);
    if (use->is_called)
        buffer_format(out, ":routine");
    else if (passed_on && (!use->type || !kind_is_by_value(passed_on)))
        buffer_format(out, ":%s%s", kind_is_by_value(passed_on) ? "" : mark, passed_on->name);
    else if (use->has_pointer)
        buffer_format(out, ":%sstring", mark);
    else if (use->type)
        buffer_format(out, ":%s%s%s", mark, kind_of_type(use->type),
                      !use->is_array                     ? ""
                      : operand_type_is_float(use->type) ? "[?]"
                                                         : "[*]");
}

static void append_routine(const ImageSymbol *symbol, const RoutineUse *use, Buffer *out)
{
    buffer_format(out, use->count ? "%-15s" : "%s", symbol->name.start);
    for (unsigned i = 0; i < use->count; i++)
        append_argument(&use->arguments[i], i + 1, out);
    if (operand_type_is_float(use->result))
        buffer_format(out, " -> %s", kind_of_type(use->result));
    if (use->passes_list)
        buffer_format(out, "  ; it passes its argument list on, so it may take more");
    else if (use->reads_count)
        buffer_format(out, "  ; it counts its arguments, so put [ ] round the optional ones");
    buffer_append_byte(out, '\n');
}

static void append_label(const Image *image, const ImageSymbol *symbol, Buffer *out)
{
    const ImagePart *part = image_locate(image, symbol->value).part;
    if (part && part->flags & PSECT_EXE)
        buffer_format(out, "; jsb: %s  ; if this label is a routine, name its registers\n",
                      symbol->name.start);
    else if (part && !(part->flags & PSECT_OVR))
        buffer_format(out, "; data: %s\n", symbol->name.start);
}

static void append_import(Text name, const ImportUse *use, Buffer *out)
{
    if (!use->is_called) {
        buffer_format(out, "data: %s\n", name.start);
    } else if (use->is_jsb) {
        buffer_format(out, "c: %s r0  ; it is called by JSB, so name its registers\n", name.start);
    } else {
        buffer_format(out, "fortran: %s", name.start);
        for (unsigned i = 1; i <= use->count && i < SIGNATURE_MOST_ARGUMENTS; i++)
            buffer_format(out, " arg%u:address", i);
        buffer_append_byte(out, '\n');
    }
}

void draft_write(const Image *image, const Relocation *relocation, Buffer *out)
{
    buffer_format(out, "version: %d\n%s\n", INTERFACE_VERSION, introduction);
    ImportUse *imports = memory_allocate((image->imports.count + 1) * sizeof *imports);
    ARRAY_FOR_EACH (symbol, &image->symbols) {
        if (!symbol->is_global || !is_writable_name(symbol->name))
            continue;
        if (symbol->kind == IMAGE_ROUTINE) {
            RoutineUse use = usage_find(image, symbol->value, imports);
            append_routine(symbol, &use, out);
        } else if (symbol->kind == IMAGE_LABEL) {
            append_label(image, symbol, out);
        }
    }
    ARRAY_FOR_EACH (psect, &relocation->shared)
        if (is_writable_name(psect->name))
            buffer_format(out, "common: %s  ; %u bytes; list the fields if any is floating\n",
                          psect->name.start, psect->size);
    const char *heading = "\n; The host must define these. Write c: for a routine in C.\n";
    ARRAY_FOR_EACH (import, &image->imports) {
        if (routine_find(import->name) || !is_writable_name(import->name))
            continue;
        buffer_append_text(out, text_of(heading));
        heading = "";
        append_import(import->name, &imports[import - image->imports.items], out);
    }
    free(imports);
}
