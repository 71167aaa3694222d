#include "host/interface/kinds.h"

#include "base/memory.h"
#include "base/suggest.h"

static const Kind kinds[] = {
    {"value", PASS_NUMBER, "int32_t", "INTEGER*4", 4},
    {"mask", PASS_NUMBER, "uint32_t", "INTEGER*4", 4},
    {"status", PASS_NUMBER, "uint32_t", "INTEGER*4", 4},
    {"address", PASS_ADDRESS, "void *", "INTEGER*4", 4},
    {"routine", PASS_ROUTINE, "int32_t", NULL, 4},
    {"f_value", PASS_FLOAT_VALUE, "float", NULL, 4, TYPE_F},
    {"d_value", PASS_FLOAT_VALUE, "double", NULL, 8, TYPE_D},
    {"g_value", PASS_FLOAT_VALUE, "double", NULL, 8, TYPE_G},
    {"h_value", PASS_FLOAT_VALUE, "__float128", NULL, 16, TYPE_H},

    {"byte", PASS_REFERENCE, "int8_t", "INTEGER*1", 1},
    {"word", PASS_REFERENCE, "int16_t", "INTEGER*2", 2},
    {"long", PASS_REFERENCE, "int32_t", "INTEGER*4", 4},
    {"quad", PASS_REFERENCE, "int64_t", "INTEGER*8", 8},
    {"octa", PASS_REFERENCE, "__int128", NULL, 16},
    {"time", PASS_REFERENCE, "int64_t", "INTEGER*8", 8},
    {"char", PASS_CHARACTERS, "char", NULL, 1},
    {"fab", PASS_BLOCK, "struct FAB"},
    {"rab", PASS_BLOCK, "struct RAB"},
    {"nam", PASS_BLOCK, "struct NAM"},

    {"f", PASS_FLOAT, "float", "REAL*4", 4, TYPE_F},
    {"d", PASS_FLOAT, "double", "REAL*8", 8, TYPE_D},
    {"g", PASS_FLOAT, "double", "REAL*8", 8, TYPE_G},
    {"h", PASS_FLOAT, "__float128", "REAL*16", 16, TYPE_H},
    {"f_complex", PASS_FLOAT, "float _Complex", "COMPLEX*8", 8, TYPE_F},
    {"d_complex", PASS_FLOAT, "double _Complex", "COMPLEX*16", 16, TYPE_D},
    {"g_complex", PASS_FLOAT, "double _Complex", "COMPLEX*16", 16, TYPE_G},
    {"items", PASS_ITEMS, "void"},
    {"scan_items", PASS_SCAN_ITEMS, "void"},
    {"exit_block", PASS_EXIT_BLOCK, "void"},
    {"block_pointer", PASS_BLOCK_POINTER, "void"},

    {"string", PASS_STRING, "void", "CHARACTER*(*)"},
    {"descriptor", PASS_DESCRIPTOR, "void"},
    {"none", PASS_NOTHING, "void", ""},
};

const Kind *kind_find(Text name)
{
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (text_equal_ignoring_case(text_of(kinds[i].name), name))
            return &kinds[i];
    return NULL;
}

Text kind_suggest(Text name)
{
    Suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        suggest_consider(&suggestion, text_of(kinds[i].name));
    return suggestion.best;
}
