/* The commands that list the program's symbols and modules. */
#include "debugger/expression.h"
#include "rmslib/names/syntax.h"

static const char *const kind_names[] = {
    [IMAGE_ROUTINE] = "routine",
    [IMAGE_LABEL] = "label",
    [IMAGE_LOCAL_LABEL] = "label",
    [IMAGE_CONSTANT] = "constant",
};

static void show_symbol(Debugger *debugger, const Image *image, const ImageSymbol *symbol)
{
    buffer_format(&debugger->output, "%s %s\\%s: ^X%08X", kind_names[symbol->kind],
                  image->modules.items[symbol->module].name.start, symbol->name.start,
                  symbol->value);
    const ImagePart *part = image_locate(image, symbol->value).part;
    if (part && symbol->kind != IMAGE_CONSTANT)
        buffer_format(&debugger->output, " in psect %s", part->psect.start);
    buffer_format(&debugger->output, symbol->is_global ? ", global\n" : "\n");
}

static Text take_pattern(Text *list)
{
    size_t length = words_span(*list, ",");
    Text pattern = text_trim(text_slice(*list, 0, length));
    *list = text_slice(*list, length + 1, list->length);
    return pattern;
}

bool symbols_show(Debugger *debugger, Operands *operands)
{
    do {
        Text pattern = take_pattern(&operands->rest);
        if (!pattern.length)
            return debugger_fail(debugger, "a name is missing; * stands for all");
        size_t start = debugger->output.length;
        SUBJECT_FOR_EACH_IMAGE (image, debugger->subject)
            ARRAY_FOR_EACH (symbol, &image->symbols)
                if (syntax_matches(pattern, symbol->name))
                    show_symbol(debugger, image, symbol);
        if (debugger->output.length == start)
            return debugger_fail(debugger, "there is no symbol %.*s", TEXT_ARGS(pattern));
    } while (operands->rest.length);
    return true;
}

/* Checks that each pattern in the list matches a module. */
static bool visit_modules(Debugger *debugger, Text list, bool shows)
{
    while (list.length) {
        Text pattern = take_pattern(&list);
        bool is_found = false;
        SUBJECT_FOR_EACH_IMAGE (image, debugger->subject)
            ARRAY_FOR_EACH (module, &image->modules) {
                if (!syntax_matches(pattern, module->name))
                    continue;
                is_found = true;
                if (shows)
                    buffer_format(&debugger->output, "%-31s %s\n", module->name.start,
                                  module->ident.start);
            }
        if (!is_found)
            return debugger_fail(debugger, "there is no module %.*s", TEXT_ARGS(pattern));
    }
    return true;
}

bool symbols_show_modules(Debugger *debugger, Operands *operands)
{
    return visit_modules(debugger, operands->rest.length ? operands->rest : TEXT("*"), true);
}

/* The symbols of every module are always loaded, so this only checks the names. */
bool symbols_set_module(Debugger *debugger, Operands *operands)
{
    return visit_modules(debugger, operands->rest, false);
}
