/* Lists that a C program declares for itself, with pointers of 8 bytes. Each function gives the
 * VAX's form, or the address as it is if that is a bad one. */
#pragma once

#include "host/library/crossing.h"

/* struct { short length, code; void *buffer, *returned_length; }, until a longword of zero. */
Address lists_items(Crossing *crossing, Address list);

/* For $FILESCAN: struct { short length, code; char *start; }, likewise. */
Address lists_scan_items(Crossing *crossing, Address list);
void lists_return_scan_items(const Return *item);

/* struct { void *link; int (*handler)(); int count; void *arguments[]; }, or Fortran's longwords.
 * The same block always gives the same address. */
Address lists_exit_block(Crossing *crossing, Address block);
