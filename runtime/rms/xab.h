/* A chain of extended attribute blocks in the program's memory. */
#pragma once

#include "runtime/rms/service.h"

typedef struct {
    Address address;
    uint8_t *bytes;
    uint8_t code, length; /* COD and BLN */
} Xab;

/* For ARRAY_FOR_EACH. It lasts until the call ends. */
typedef struct {
    Xab *items;
    size_t count;
} XabChain;

/* Checks every block of the chain, and fails the service for a bad one. */
XabChain xab_chain(Service *service, Address first);

/* NULL if the chain has none. */
const Xab *xab_find(const XabChain *chain, uint8_t code);

/* Earlier versions of VMS had shorter blocks. A field that lies past BLN reads as 0, and a store
 * into it does nothing. */
uint64_t xab_get(const Xab *xab, unsigned offset, size_t size);
void xab_set(const Xab *xab, unsigned offset, size_t size, uint64_t value);
