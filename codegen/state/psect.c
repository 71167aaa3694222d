#include "codegen/state/psect.h"

const PsectAttribute psect_attributes[] = {
    {"PIC", "NOPIC", PSECT_PIC},
    {"LIB", "USR", PSECT_LIB},
    {"OVR", "CON", PSECT_OVR},
    {"REL", "ABS", PSECT_REL},
    {"GBL", "LCL", PSECT_GBL},
    {"SHR", "NOSHR", PSECT_SHR},
    {"EXE", "NOEXE", PSECT_EXE},
    {"RD", "NORD", PSECT_RD},
    {"WRT", "NOWRT", PSECT_WRT},
    {"VEC", "NOVEC", PSECT_VEC},
    {0},
};

static const char *const alignment_names[PSECT_LARGEST_ALIGNMENT + 1] = {
    "BYTE", "WORD", "LONG", "QUAD", "OCTA", [PSECT_LARGEST_ALIGNMENT] = "PAGE",
};

const char *psect_alignment_name(unsigned alignment)
{
    return alignment_names[alignment];
}
