#include "runtime/text/symbol_names.h"

#include "vax/symbols.h"

void symbol_append_name(Buffer *output, const char *prefix, uint32_t value)
{
    size_t start = output->length;
    for (const VmsSymbol *symbol = vms_symbols; symbol < vms_symbols + vms_symbol_count; symbol++)
        if (symbol->value == value && strncmp(symbol->name, prefix, strlen(prefix)) == 0)
            buffer_format(output, output->length > start ? " or %s" : "%s", symbol->name);
    if (output->length == start)
        buffer_format(output, "code %u", value);
}
