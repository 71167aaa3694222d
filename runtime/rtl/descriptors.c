/* Copying, allocating and analysing strings. LIB$, OTS$ and STR$ each have routines for these
 * jobs, which differ in the order and passing of their arguments and in how they report. */
#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"

static void analyze(Call *call, Descriptor string)
{
    guest_set_word(call, call_argument(call, 2), string.length);
    guest_set_long(call, call_argument(call, 3), string.data);
}

static VmsStatus lib_analyze_sdesc(Call *call)
{
    Descriptor string = guest_descriptor(call, rtl_argument(call, 1));
    if (rtl_is_jsb(call)) {
        call->registers[1] = string.length;
        call->registers[2] = string.data;
    } else {
        analyze(call, string);
    }
    return SS$_NORMAL;
}

static VmsStatus str_analyze_sdesc(Call *call)
{
    Descriptor string = guest_descriptor(call, rtl_argument(call, 1));
    if (rtl_is_jsb(call))
        call->registers[1] = string.data;
    else
        analyze(call, string);
    return string.length;
}

static VmsStatus lib_scopy_dxdx(Call *call)
{
    return lib_result(call, rtl_argument(call, 2), 0, rtl_string(call, 1));
}

static VmsStatus lib_scopy_r_dx(Call *call)
{
    Text source = guest_text(call, rtl_argument(call, 2), rtl_word(call, 1));
    return lib_result(call, rtl_argument(call, 3), 0, source);
}

/* Returns how many bytes were not moved. A JSB entry leaves the registers as MOVC5 does. */
static uint32_t ots_copy(Call *call, Address source, uint16_t length, Address destination)
{
    size_t moved = guest_set_string(call, destination, guest_text(call, source, length));
    if (rtl_is_jsb(call)) {
        Descriptor copy = guest_descriptor(call, destination);
        rtl_leave_as_movc5(call, source + (uint32_t)moved, copy.data + copy.length);
    }
    return length - (uint32_t)moved;
}

static VmsStatus ots_scopy_dxdx(Call *call)
{
    Descriptor source = guest_descriptor(call, rtl_argument(call, 1));
    return ots_copy(call, source.data, source.length, rtl_argument(call, 2));
}

static VmsStatus ots_scopy_r_dx(Call *call)
{
    return ots_copy(call, rtl_argument(call, 2), (uint16_t)rtl_argument(call, 1),
                    rtl_argument(call, 3));
}

static VmsStatus str_copy_dx(Call *call)
{
    return str_result(call, rtl_string(call, 2), SS$_NORMAL);
}

static VmsStatus str_copy_r(Call *call)
{
    return str_result(call, guest_text(call, rtl_argument(call, 3), rtl_word(call, 2)), SS$_NORMAL);
}

static VmsStatus lib_sget1_dd(Call *call)
{
    guest_resize_dynamic(call, rtl_argument(call, 2), rtl_word(call, 1));
    return SS$_NORMAL;
}

static VmsStatus ots_sget1_dd(Call *call)
{
    guest_resize_dynamic(call, rtl_argument(call, 2), (uint16_t)rtl_argument(call, 1));
    return SS$_NORMAL;
}

static void require_dynamic(Call *call, Address string)
{
    if (guest_descriptor(call, string).class != DSC$K_CLASS_D)
        call_stop(call, LONGWORDS(STR$_ILLSTRCLA));
}

static VmsStatus str_get1_dx(Call *call)
{
    require_dynamic(call, rtl_argument(call, 2));
    return lib_sget1_dd(call);
}

static VmsStatus free_strings(Call *call, uint32_t count, Address first)
{
    for (uint32_t i = 0; i < count; i++)
        guest_free_dynamic(call, first + i * DSC$K_D_BLN);
    return SS$_NORMAL;
}

static VmsStatus free_string(Call *call)
{
    return free_strings(call, 1, rtl_argument(call, 1));
}

static VmsStatus lib_sfreen_dd(Call *call)
{
    return free_strings(call, (uint32_t)rtl_number(call, 1), rtl_argument(call, 2));
}

static VmsStatus ots_sfreen_dd(Call *call)
{
    return free_strings(call, rtl_argument(call, 1), rtl_argument(call, 2));
}

static VmsStatus str_free1_dx(Call *call)
{
    require_dynamic(call, rtl_argument(call, 1));
    return free_string(call);
}

static const Routine routines[] = {
    {"LIB$ANALYZE_SDESC", lib_analyze_sdesc, "string:string length:>word data:>long"},
    {"LIB$ANALYZE_SDESC_R2", lib_analyze_sdesc, "r0:string", LINKAGE_JSB},
    {"LIB$SCOPY_DXDX", lib_scopy_dxdx, "source:string result:>string"},
    {"LIB$SCOPY_DXDX6", lib_scopy_dxdx, "r0:string r1:>string", LINKAGE_JSB},
    {"LIB$SCOPY_R_DX", lib_scopy_r_dx, "length:word source:address result:>string"},
    {"LIB$SCOPY_R_DX6", lib_scopy_r_dx, "r0 r1:address r2:>string", LINKAGE_JSB},
    {"LIB$SFREE1_DD", free_string, "string:>string"},
    {"LIB$SFREE1_DD6", free_string, "r0:>string", LINKAGE_JSB},
    {"LIB$SFREEN_DD", lib_sfreen_dd, "count:long strings:address"},
    {"LIB$SFREEN_DD6", lib_sfreen_dd, "r0 r1:address", LINKAGE_JSB},
    {"LIB$SGET1_DD", lib_sget1_dd, "length:word string:>descriptor"},
    {"LIB$SGET1_DD_R6", lib_sget1_dd, "r0 r1:>descriptor", LINKAGE_JSB},
    {"OTS$SCOPY_DXDX", ots_scopy_dxdx, "source:string result:>string"},
    {"OTS$SCOPY_DXDX6", ots_scopy_dxdx, "r0:string r1:>string", LINKAGE_JSB},
    {"OTS$SCOPY_R_DX", ots_scopy_r_dx, "length source:address result:>string"},
    {"OTS$SCOPY_R_DX6", ots_scopy_r_dx, "r0 r1:address r2:>string", LINKAGE_JSB},
    {"OTS$SFREE1_DD", free_string, "string:>string"},
    {"OTS$SFREE1_DD6", free_string, "r0:>string", LINKAGE_JSB},
    {"OTS$SFREEN_DD", ots_sfreen_dd, "count strings:address"},
    {"OTS$SFREEN_DD6", ots_sfreen_dd, "r0 r1:address", LINKAGE_JSB},
    {"OTS$SGET1_DD", ots_sget1_dd, "length string:>descriptor"},
    {"OTS$SGET1_DD_R6", ots_sget1_dd, "r0 r1:>descriptor", LINKAGE_JSB},
    {"STR$ANALYZE_SDESC", str_analyze_sdesc, "string:string length:>word data:>long"},
    {"STR$ANALYZE_SDESC_R1", str_analyze_sdesc, "r0:string", LINKAGE_JSB},
    {"STR$COPY_DX", str_copy_dx, "result:>string source:string"},
    {"STR$COPY_DX_R8", str_copy_dx, "r0:>string r1:string", LINKAGE_JSB},
    {"STR$COPY_R", str_copy_r, "result:>string length:word source:address"},
    {"STR$COPY_R_R8", str_copy_r, "r0:>string r1 r2:address", LINKAGE_JSB},
    {"STR$FREE1_DX", str_free1_dx, "string:>string"},
    {"STR$FREE1_DX_R4", str_free1_dx, "r0:>string", LINKAGE_JSB},
    {"STR$GET1_DX", str_get1_dx, "length:word string:>descriptor"},
    {"STR$GET1_DX_R4", str_get1_dx, "r0 r1:>descriptor", LINKAGE_JSB},
};

const RoutineFamily family_descriptors = ROUTINE_FAMILY("Copying and allocating strings", routines);
