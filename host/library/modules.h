/* The objects that `link --host` has made, in the program that they were linked into. */
#pragma once

#include "host/interface/line.h"
#include "host/library/program.h"
#include "host/stored.h"

/* Each object's constructor calls this. */
EXPORTED void macro32_register(const StoredModule *module);

/* The tables of all the objects as one image, at the addresses that they have in this program. */
const Image *modules_describe(const char *name);

/* Fills each object's memory and COMMON blocks, and binds its imports. */
void modules_load(Runtime *runtime);

/* Where an address of the object as it was linked has come to be. */
Address modules_place(const StoredModule *module, Address linked);

/* Whether the address is the host program's, and not in an object or a region of the VAX. */
bool modules_is_hosts(Address address);

/* Reads a stored line. It and its signature last as long as the program. */
Line modules_read_line(const char *text);
