/* How the library's routines take arguments and give results.
 *
 * Most JSB entry points are a CALL routine with its arguments in R0 and up, and its numbers passed
 * by value. The rtl_ accessors hide that difference, so that one function serves both. */
#pragma once

#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "vax/vms.h"

enum {
    RTL_AP = 12,
    RTL_FP = 13,
    RTL_SP = 14,
};

static inline bool rtl_is_jsb(const Call *call)
{
    return call->routine->linkage == LINKAGE_JSB;
}

static inline uint32_t rtl_argument(const Call *call, unsigned position)
{
    return rtl_is_jsb(call) ? call->registers[position - 1] : call_argument(call, position);
}

/* A signed longword, passed by reference to a CALL routine. */
static inline int32_t rtl_number(Call *call, unsigned position)
{
    uint32_t argument = rtl_argument(call, position);
    return (int32_t)(rtl_is_jsb(call) ? argument : guest_long(call, argument));
}

static inline int32_t rtl_number_or(Call *call, unsigned position, int32_t otherwise)
{
    return rtl_is_jsb(call) || call_argument(call, position) ? rtl_number(call, position)
                                                             : otherwise;
}

/* An unsigned word, passed by reference to a CALL routine. */
static inline uint16_t rtl_word(Call *call, unsigned position)
{
    uint32_t argument = rtl_argument(call, position);
    return rtl_is_jsb(call) ? (uint16_t)argument : guest_word(call, argument);
}

static inline Text rtl_string(Call *call, unsigned position)
{
    return guest_string(call, rtl_argument(call, position));
}

/* The first character of a string argument, even if the descriptor's length is 0. */
static inline uint8_t rtl_first_character(Call *call, unsigned position)
{
    return guest_byte(call, guest_descriptor(call, rtl_argument(call, position)).data);
}

static inline bool rtl_is_fixed(Descriptor string)
{
    return string.class != DSC$K_CLASS_D && string.class != DSC$K_CLASS_VS;
}

static inline void rtl_fill(Call *call, Address address, size_t size, uint8_t byte)
{
    if (size)
        memset(guest_writable(call, address, size), byte, size);
}

/* Sets R1 to R5 as MOVC5 leaves them, for the JSB entry points that promise that. Each address is
 * that of the byte after the last one moved. */
static inline void rtl_leave_as_movc5(Call *call, Address moved_end, Address destination_end)
{
    call->registers[1] = moved_end;
    call->registers[3] = destination_end;
    call->registers[2] = call->registers[4] = call->registers[5] = 0;
}

/* A descriptor of the string that a system service understands; 0 if it is left out. */
Address rtl_plain_string(Call *call, unsigned position);

/* A copy, which outlasts stores into the string and calls of the program. Empty if left out. */
Buffer *rtl_string_copy(Call *call, unsigned position);

/* Assigns to a string of any class, and stores the length unless its address is 0. Returns
 * SS$_NORMAL or LIB$_STRTRU. */
VmsStatus lib_result(Call *call, Address string, Address length, Text text);

/* Assigns to the first argument. Returns STR$_TRU, or else `status`. */
VmsStatus str_result(Call *call, Text text, VmsStatus status);

/* For the SHOW routines: gives the line to the program's `action`, or without one prints it. */
VmsStatus lib_show(Call *call, Text line, Address action, uint32_t parameter);
