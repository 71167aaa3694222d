#include "cli/vms_modules.h"

#include "cli/vms_module_sources.inc"
#include "codegen/assembler.h"

enum {
    MOST_SYMBOLS = 4
};

static const struct {
    const char *path, *source;
    const char *symbols[MOST_SYMBOLS];
} table[VMS_MODULE_COUNT] = {
    {"lib$initialize.mar", initialize_mar, {"LIB$INITIALIZE"}},
    {"cli$interface.mar",
     commands_mar,
     {"CLI$PRESENT", "CLI$GET_VALUE", "CLI$DCL_PARSE", "CLI$DISPATCH"}},
};

static bool defines(size_t module, Text symbol)
{
    for (size_t i = 0; i < MOST_SYMBOLS && table[module].symbols[i]; i++)
        if (text_equal(text_of(table[module].symbols[i]), symbol))
            return true;
    return false;
}

const LinkerInput *vms_modules_take(VmsModules *modules, Text symbol, Diagnostics *diagnostics)
{
    for (size_t i = 0; i < VMS_MODULE_COUNT; i++) {
        if (modules->inputs[i].path || !defines(i, symbol))
            continue;
        AssemblerOutput output;
        AssemblerSource source = {table[i].path, text_of(table[i].source)};
        assembler_run(&(AssemblerOptions){&source, 1}, diagnostics, &output);
        buffer_append_text(&modules->objects[i], buffer_text(&output.object));
        assembler_output_free(&output);
        modules->inputs[i] = (LinkerInput){table[i].path, buffer_text(&modules->objects[i])};
        return &modules->inputs[i];
    }
    return NULL;
}

void vms_modules_free(VmsModules *modules)
{
    for (size_t i = 0; i < VMS_MODULE_COUNT; i++)
        buffer_free(&modules->objects[i]);
}
