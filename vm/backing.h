/* The host's memory behind a VM.
 *
 * Address space is only reserved, which counts against no limit on data. It is made writable a
 * chunk at a time, when a page in the chunk is mapped or marked, and given back when the chunk has
 * no mapped page left. Only the VM's own range of guest addresses is treated so: in a shared VM,
 * the rest belongs to the host. */
#pragma once

#include "vm/core.h"

/* A Vm with zeroed tables, whose guest memory is a private range or the host's own addresses.
 * NULL, with errno set, if the host refuses. */
Vm *backing_create(bool is_shared, uint32_t own_start, uint64_t own_end);
void backing_destroy(Vm *vm);

/* Makes guest memory writable for the host, before its pages are mapped. False if it refuses. */
bool backing_commit(Vm *vm, uint32_t address, uint32_t size);

/* Zeroes whole pages that have just been unmapped, and gives the host back what it can. */
void backing_discard(Vm *vm, uint32_t address, uint32_t size);

/* Makes the marks of the page at this address writable. False if the host refuses. */
bool backing_commit_marks(Vm *vm, uint32_t address);
