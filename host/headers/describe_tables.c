/* Prints the table of routines and C's control blocks as JSON, for generate.py. */
#include "host/interface/blocks.h"
#include "host/interface/line.h"
#include "host/interface/table.h"
#include "runtime/rms/fields.h"
#include "runtime/routines.h"

static const char *truth(bool is_true)
{
    return is_true ? "true" : "false";
}

static void print_signature(const Signature *signature)
{
    printf("\"required\": %u, \"repeats\": %s, \"c_result\": \"%s\", \"fortran_result\": \"%s\", "
           "\"arguments\": [",
           signature->required, truth(signature->repeats), signature->result->c_type,
           signature->result->fortran_type);
    for (unsigned i = 0; i < signature->count; i++) {
        const Argument *argument = &signature->arguments[i];
        printf("%s{\"kind\": \"%s\", \"c_type\": \"%s\", \"is_output\": %s}", i ? ", " : "",
               argument->kind->name, argument->kind->c_type, truth(argument->is_output));
    }
    printf("]");
}

static bool print_routine(const Routine *routine)
{
    printf("{\"name\": \"%s\", ", routine->name);
    if (routine->linkage == LINKAGE_DATA) {
        uint8_t table[ROUTINE_DATA_SIZE] = {0};
        routine->fill(table, routine->variant);
        for (size_t i = 0; i < sizeof table; i++)
            printf(i ? ", %u" : "\"table\": [%u", table[i]);
        printf("]}");
        return true;
    }
    Buffer text = {0};
    Arena arena = {0};
    Diagnostics diagnostics = diagnostics_to(stderr);
    Line line;
    table_line(routine, &text);
    bool is_right = line_parse((Place){routine->name, 1, .source = buffer_text(&text)}, &arena,
                               &diagnostics, &line);
    if (is_right) {
        printf("\"line\": \"%s\", ", buffer_string(&text));
        print_signature(&line.signature);
        printf("}");
    }
    arena_free(&arena);
    buffer_free(&text);
    return is_right;
}

static void print_bits(const BlockLayout *layout)
{
    const char *comma = "";
    for (size_t list = 0; list < COUNT_OF(layout->fields); list++)
        for (const BlockField *field = layout->fields[list]; field && field->name; field++)
            for (const FieldValue *bit = field->values; field->kind == FIELD_OPTIONS && bit->name;
                 bit++, comma = ", ")
                printf("%s[\"%s\", %u]", comma, bit->name,
                       8 * field->offset + __builtin_ctz(bit->value));
}

static void print_block(const HostBlock *block)
{
    printf("{\"name\": \"%s\", \"code\": %u, \"length\": %u, \"tail\": %u, \"mark\": %u, "
           "\"pointers\": [",
           block->name, block->code, block->length, block->tail, BLOCK_MARK);
    for (unsigned i = 0; i < block->pointer_count; i++)
        printf(i ? ", %u" : "%u", block->pointers[i].offset);
    printf("], \"bits\": [");
    print_bits(block_layout(block->code));
    printf("]}");
}

int main(void)
{
    bool is_right = true;
    const char *comma = "";
    const RoutineFamily *family;
    printf("{\"routines\": [");
    for (size_t index = 0; (family = routine_family(index)); index++) {
        for (size_t i = 0; i < family->count; i++, comma = ",\n") {
            fputs(comma, stdout);
            is_right &= print_routine(&family->routines[i]);
        }
    }
    printf("],\n\"blocks\": [");
    for (size_t i = 0; i < host_block_count; i++) {
        fputs(i ? ",\n" : "", stdout);
        print_block(&host_blocks[i]);
    }
    printf("]}\n");
    return !is_right;
}
