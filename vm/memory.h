/* Guest memory, with a protection for each VAX page. Every access is checked in software; no signal
 * is involved. A private VM has a reserved range of 4 GiB, so that no guest address reaches the
 * host's memory. In a shared VM a guest address is the host's address: see vm_create_shared.
 *
 * Host pointers stay valid for the life of the VM, and consecutive guest addresses are consecutive
 * on the host. An empty range is accessible wherever it is. */
#pragma once

#include "vm/plain/crc_cache.h"
#include "vm/vm.h"

enum {
    VM_PAGE_BITS = 9,
    VM_PAGE_SIZE = 1 << VM_PAGE_BITS,
    VM_PAGE_COUNT = 1 << (32 - VM_PAGE_BITS),
    VM_CHUNK_SIZE = 1 << 16, /* the unit in which the host's memory is committed */
    VM_CHUNK_COUNT = VM_PAGE_COUNT / (VM_CHUNK_SIZE / VM_PAGE_SIZE),
    VM_CODE_CACHE_SIZE = 32 << 20,
    VM_NATIVE_SIZE = (1 << 20) + (384 << 10),
};

/* What can be read can be executed. */
typedef enum {
    VM_UNMAPPED,
    VM_NO_ACCESS, /* keeps its contents */
    VM_READ_ONLY,
    VM_READ_WRITE,
} VmProtection;

/* Gives every page that the range touches this protection. A page that was unmapped holds zeros,
 * and costs the host nothing until it is used; others keep their contents. So to load a read-only
 * section, map it writable, fill it and map it again. False, with nothing changed, if the range
 * touches the last page of the address space or passes it, or if the host refuses the memory.
 *
 * Outside a shared VM's own range this only declares what the guest may do with memory that the
 * host has mapped, and never changes its contents. */
bool vm_map(Vm *vm, uint32_t address, uint32_t size, VmProtection protection);

VmProtection vm_protection(const Vm *vm, uint32_t address);

/* How many of the bytes, from the first on, have at least this protection. */
uint32_t vm_accessible_size(const Vm *vm, uint32_t address, uint32_t size, VmProtection least);

/* The reserved range. Everything in it is at a fixed distance from the Vm, so that one host
 * register reaches it all. */
typedef struct {
    uint8_t core[1 << 12]; /* a VmCore, which starts with the Vm */
    uintptr_t origin;      /* the host's address for guest address zero */
    /* For each page, an address up to which an access that starts there needs no other check:
     * the end of the page or of the next one, or else zero. */
    uint32_t read_limits[VM_PAGE_COUNT];
    uint32_t write_limits[VM_PAGE_COUNT];
    uint8_t pages[VM_PAGE_COUNT];
    bool has_writable_marks[VM_CHUNK_COUNT];
    _Alignas(64) uint8_t code_cache[VM_CODE_CACHE_SIZE];
    _Alignas(64) uint8_t native[VM_NATIVE_SIZE];
    CrcCache crc_cache;
    /* A private VM's guest memory, and then as many marks: see vm/marks.h. */
    _Alignas(1 << 12) uint8_t bytes[];
} VmSpace;

/* Unchecked. */
static inline uint8_t *vm_host_address(const Vm *vm, uint32_t address)
{
    return (uint8_t *)(((const VmSpace *)vm)->origin + address);
}

static inline bool vm_is_shared(const Vm *vm)
{
    return ((const VmSpace *)vm)->origin == 0;
}

static inline bool vm_within_read_limit(const Vm *vm, uint32_t address, uint32_t size)
{
    return (uint64_t)address + size <= ((const VmSpace *)vm)->read_limits[address >> VM_PAGE_BITS];
}

static inline bool vm_within_write_limit(const Vm *vm, uint32_t address, uint32_t size)
{
    return (uint64_t)address + size <= ((const VmSpace *)vm)->write_limits[address >> VM_PAGE_BITS];
}

bool vm_prepare_write(Vm *vm, uint32_t address, uint32_t size);

/* Not NULL, even for an empty range at a shared VM's address zero. */
static inline uint8_t *vm_host_range(const Vm *vm, uint32_t address, uint32_t size)
{
    return vm_host_address(vm, address | !size);
}

/* NULL unless all of the range can be read. */
static inline const uint8_t *vm_readable(const Vm *vm, uint32_t address, uint32_t size)
{
    if (__builtin_expect(vm_within_read_limit(vm, address, size), true) ||
        vm_accessible_size(vm, address, size, VM_READ_ONLY) == size)
        return vm_host_range(vm, address, size);
    return NULL;
}

/* NULL unless all of the range can be written. This call is what forgets code decoded from the
 * range and sets off watches, so ask again once guest code has run. */
static inline uint8_t *vm_writable(Vm *vm, uint32_t address, uint32_t size)
{
    if (__builtin_expect(vm_within_write_limit(vm, address, size), true) ||
        vm_prepare_write(vm, address, size))
        return vm_host_range(vm, address, size);
    return NULL;
}
