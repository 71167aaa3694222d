/* Reserves, commits and gives back the host's memory. */
#include "vm/backing.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "vm/marks.h"

enum {
    RESERVATION = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE,
    WRITABLE = PROT_READ | PROT_WRITE,
    PAGES_PER_CHUNK = VM_CHUNK_SIZE / VM_PAGE_SIZE,
};

/* The tables, a private guest's bytes and the marks. The last chunk lets marks be read a quadword
 * at a time. */
static const size_t space_size = sizeof(VmSpace) + 2 * VM_ADDRESS_COUNT + VM_CHUNK_SIZE;

/* The space is sparse: clearing a huge page for each corner of it would dominate start-up. */
static void advise_sparse(void *start, size_t size)
{
    madvise(start, size, MADV_NOHUGEPAGE);
    madvise(start, size, MADV_DONTDUMP);
}

static bool reserve_own_range(Vm *vm, uint32_t start, uint64_t end)
{
    void *wanted = vm_host_address(vm, start);
    void *got = mmap(wanted, end - start, PROT_NONE, RESERVATION | MAP_FIXED_NOREPLACE, -1, 0);
    if (got == wanted) {
        advise_sparse(got, end - start);
    } else if (got != MAP_FAILED) { /* a kernel before 4.17 takes the address as a hint */
        munmap(got, end - start);
        errno = EEXIST;
    }
    return got == wanted;
}

Vm *backing_create(bool is_shared, uint32_t own_start, uint64_t own_end)
{
    Vm *vm = mmap(NULL, space_size, PROT_READ, RESERVATION, -1, 0);
    if (vm == MAP_FAILED)
        return NULL;
    advise_sparse(vm, space_size);
    if (mprotect(vm, sizeof(VmSpace), WRITABLE) == 0) {
        vm_space(vm)->origin = is_shared ? 0 : (uintptr_t)vm_space(vm)->bytes;
        vm_core(vm)->own_start = own_start;
        vm_core(vm)->own_end = own_end;
        if (!is_shared || own_start == own_end || reserve_own_range(vm, own_start, own_end))
            return vm;
    }
    int error = errno;
    munmap(vm, space_size);
    errno = error;
    return NULL;
}

void backing_destroy(Vm *vm)
{
    const VmCore *core = vm_core(vm);
    if (vm_is_shared(vm) && core->own_start < core->own_end)
        munmap(vm_host_address(vm, core->own_start), core->own_end - core->own_start);
    munmap(vm, space_size);
}

typedef struct {
    uint64_t start, end;
} Range;

static Range own_part(Vm *vm, uint32_t address, uint32_t size)
{
    const VmCore *core = vm_core(vm);
    uint64_t end = (uint64_t)address + size;
    return (Range){address > core->own_start ? address : core->own_start,
                   end < core->own_end ? end : core->own_end};
}

static uint64_t round_down(uint64_t address, uint64_t unit)
{
    return address - address % unit;
}

static uint64_t round_up(uint64_t address, uint64_t unit)
{
    return round_down(address + unit - 1, unit);
}

/* Such a chunk is writable on the host. */
static bool has_mapped_page(Vm *vm, uint64_t chunk_address)
{
    const uint8_t *pages = &vm_space(vm)->pages[chunk_address >> VM_PAGE_BITS];
    unsigned all = 0;
    for (unsigned i = 0; i < PAGES_PER_CHUNK; i++)
        all |= pages[i];
    return all & PAGE_PROTECTION;
}

bool backing_commit(Vm *vm, uint32_t address, uint32_t size)
{
    Range own = own_part(vm, address, size);
    if (own.start >= own.end)
        return true;
    uint64_t start = round_down(own.start, VM_CHUNK_SIZE), end = round_up(own.end, VM_CHUNK_SIZE);
    while (start < end && has_mapped_page(vm, start))
        start += VM_CHUNK_SIZE;
    return start == end || mprotect(vm_host_address(vm, start), end - start, WRITABLE) == 0;
}

/* Gives the host back those of its pages that lie wholly within the range. */
static void zero(Vm *vm, Range range)
{
    uint64_t host_page = sysconf(_SC_PAGESIZE);
    uint64_t start = round_up(range.start, host_page), end = round_down(range.end, host_page);
    if (start < end && madvise(vm_host_address(vm, start), end - start, MADV_DONTNEED) == 0) {
        memset(vm_host_address(vm, range.start), 0, start - range.start);
        memset(vm_host_address(vm, end), 0, range.end - end);
    } else {
        memset(vm_host_address(vm, range.start), 0, range.end - range.start);
    }
}

void backing_discard(Vm *vm, uint32_t address, uint32_t size)
{
    Range own = own_part(vm, address, size);
    if (own.start >= own.end)
        return;
    Range idle = {round_down(own.start, VM_CHUNK_SIZE), round_up(own.end, VM_CHUNK_SIZE)};
    if (has_mapped_page(vm, idle.start)) {
        idle.start += VM_CHUNK_SIZE;
        zero(vm, (Range){own.start, own.end < idle.start ? own.end : idle.start});
    }
    if (idle.start < idle.end && has_mapped_page(vm, idle.end - VM_CHUNK_SIZE)) {
        idle.end -= VM_CHUNK_SIZE;
        zero(vm, (Range){idle.end, own.end});
    }
    if (idle.start < idle.end) {
        madvise(vm_host_address(vm, idle.start), idle.end - idle.start, MADV_DONTNEED);
        mprotect(vm_host_address(vm, idle.start), idle.end - idle.start, PROT_READ);
    }
}

bool backing_commit_marks(Vm *vm, uint32_t address)
{
    bool *is_writable = &vm_space(vm)->has_writable_marks[address / VM_CHUNK_SIZE];
    if (!*is_writable)
        *is_writable = mprotect(marks_at(vm, round_down(address, VM_CHUNK_SIZE)), VM_CHUNK_SIZE,
                                WRITABLE) == 0;
    return *is_writable;
}
