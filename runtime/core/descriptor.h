/* Strings in guest memory, by the address of a descriptor of class Z, S, D, A, SD, NCA, VS or SB.
 * A bad address or descriptor abandons the call, as routine.h says. */
#pragma once

#include "runtime/core/call.h"

enum {
    GUEST_LONGEST_STRING = 65535
};

typedef struct {
    Address data;
    uint16_t length;   /* for a varying string, the current one */
    uint16_t capacity; /* for a varying string, the greatest length; otherwise `length` */
    uint8_t type, class;
} Descriptor;

/* Reads the descriptor, but not the string. */
Descriptor guest_descriptor(Call *call, Address descriptor);

Text guest_string(Call *call, Address descriptor);

/* A name for a system service, which returns SS$_IVLOGNAM for one that is empty or too long. */
Text guest_name(Call *call, Address descriptor, size_t longest);

/* Empty if the address is 0. */
Text guest_optional_string(Call *call, Address descriptor);

/* Assigns as the library does: a fixed string is padded with blanks, a dynamic one resized, a
 * varying one given its length. `text` may be part of the destination. Returns how many bytes of
 * it were stored, which is less than its length if it was cut short. */
size_t guest_set_string(Call *call, Address descriptor, Text text);

/* Assigns as a system service does: no padding, and the descriptor stays as it is. Stores the
 * length in the word at `length` unless that is 0. Returns SS$_NORMAL or SS$_BUFFEROVF. */
VmsStatus guest_fill_buffer(Call *call, Address descriptor, Address length, Text text);

/* Makes the descriptor that of a dynamic string of this length and of undefined contents, and
 * returns the string's address. */
Address guest_resize_dynamic(Call *call, Address descriptor, uint16_t length);

/* Releases a dynamic string and leaves its descriptor empty. */
void guest_free_dynamic(Call *call, Address descriptor);
