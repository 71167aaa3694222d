#include "host/library/memory.h"

#include <errno.h>
#include <link.h>
#include <malloc.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/personality.h>
#include <sys/resource.h>
#include <unistd.h>

#include "runtime/core/space.h"

enum {
    MEGABYTE = 1 << 20,
    PROGRAM_REGION = 0x60000000,
    HEAP_REGION = 0x6C000000,
    CONTROL_REGION = 0x7A000000,
    SMALLEST_STACK = 8 * MEGABYTE,
    LARGEST_STACK = 256 * MEGABYTE,
    STACK_FOR_CALLS = 24 * MEGABYTE, /* beside the program's own, for calls that nest */
    STACK_FOR_ONE_CALL = MEGABYTE / 2,
    STACK_GUARD = MEGABYTE,
    STACK_STEP = 1 << 14,
    LEAST_ROOM_FOR_MALLOC = 400 * MEGABYTE,
    MOST_SEGMENTS = 16,
};

typedef struct {
    uintptr_t start, end;
    VmProtection protection;
    bool is_code;
} Segment;

HostMemory host_memory;

static Segment segments[MOST_SEGMENTS]; /* the program's; a later one overrides an earlier */
static size_t segment_count;
static bool needs_executable_stack; /* as for a nested function that is passed as an argument */

/* Before the program's own constructors, which may allocate. The break must never fall, since the
 * VM could then reach pages that have gone. */
__attribute__((constructor)) static void keep_malloc_low(void)
{
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_TRIM_THRESHOLD, -1);
}

/* The first object is the program. Its code is hidden from the VAX, unless constants lie there. */
static int find_segments(struct dl_phdr_info *object, size_t size, void *end)
{
    (void)size;
    bool has_constants_apart = false;
    for (const ElfW(Phdr) *part = object->dlpi_phdr;
         part < object->dlpi_phdr + object->dlpi_phnum && segment_count < MOST_SEGMENTS; part++) {
        needs_executable_stack |= part->p_type == PT_GNU_STACK && part->p_flags & PF_X;
        if (part->p_type != PT_LOAD && part->p_type != PT_GNU_RELRO)
            continue;
        bool is_writable = part->p_type == PT_LOAD && part->p_flags & PF_W;
        uintptr_t start = object->dlpi_addr + part->p_vaddr;
        segments[segment_count++] =
            (Segment){start, start + part->p_memsz, is_writable ? VM_READ_WRITE : VM_READ_ONLY,
                      part->p_flags & PF_X};
        has_constants_apart |= part->p_type == PT_LOAD && part->p_flags == PF_R;
        *(uintptr_t *)end = MAX(*(uintptr_t *)end, start + part->p_memsz);
    }
    for (size_t i = 0; i < segment_count; i++)
        if (segments[i].is_code && has_constants_apart)
            segments[i].protection = VM_NO_ACCESS;
    return true;
}

bool memory_is_code(uintptr_t address)
{
    for (size_t i = 0; i < segment_count; i++)
        if (segments[i].is_code && address >= segments[i].start && address < segments[i].end)
            return true;
    return false;
}

static bool lies_within(Address address, uint32_t size, uintptr_t start, uintptr_t end)
{
    return address >= (start & -(uintptr_t)VM_PAGE_SIZE) &&
           (uint64_t)address + size <= roundup(end, VM_PAGE_SIZE);
}

/* For the services that create, delete and protect pages, and that map sections. */
static bool map_host_pages(Address address, uint32_t size, VmProtection protection)
{
    bool is_writable = lies_within(address, size, host_memory.heap_start, host_memory.heap_end) ||
                       lies_within(address, size, host_memory.stack_start, host_memory.stack_end);
    for (size_t i = 0; i < segment_count; i++)
        if (address < segments[i].end && (uint64_t)address + size > segments[i].start)
            is_writable = segments[i].protection == VM_READ_WRITE &&
                          lies_within(address, size, segments[i].start, segments[i].end);
    if (is_writable && protection == VM_UNMAPPED)
        memset(host_pointer(address), 0, size);
    return is_writable && vm_map(program.vm, address, size, protection);
}

static size_t stack_size(void)
{
    struct rlimit limit = {SMALLEST_STACK};
    getrlimit(RLIMIT_STACK, &limit);
    return roundup(MIN(MAX(limit.rlim_cur, SMALLEST_STACK), LARGEST_STACK), MEGABYTE);
}

static void create_stack(uintptr_t program_end)
{
    size_t size = stack_size() + STACK_FOR_CALLS + STACK_GUARD;
    uintptr_t gap = roundup(program_end, MEGABYTE);
    uintptr_t start = gap + size <= host_memory.heap_start ? gap : PROGRAM_REGION - size;
    void *room =
        mmap((void *)start, size, PROT_READ | PROT_WRITE | (needs_executable_stack ? PROT_EXEC : 0),
             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK | MAP_FIXED_NOREPLACE, -1, 0);
    if (room != (void *)start || mprotect(room, STACK_GUARD, PROT_NONE) != 0)
        program_die("there is no room below 2 GiB for a stack of %zu MB, beside %zu MB of static "
                    "data: %m",
                    size / MEGABYTE, (size_t)program_end / MEGABYTE);
    host_memory.stack_start = start + STACK_GUARD;
    host_memory.stack_end = host_memory.stack_reached = start + size;
}

/* Linux puts the break up to 1 GiB past the static data. If large arrays and a bad draw leave
 * malloc too little, the program starts again with the break where the data ends. */
static void start_again_unless_room(uintptr_t program_end, char **argv)
{
    int persona = personality(0xFFFFFFFF);
    if (host_memory.heap_end + LEAST_ROOM_FOR_MALLOC <= PROGRAM_REGION ||
        program_end >= PROGRAM_REGION || persona < 0 || persona & ADDR_NO_RANDOMIZE ||
        getauxval(AT_SECURE) || personality(persona | ADDR_NO_RANDOMIZE) < 0)
        return;
    execv("/proc/self/exe", argv);
    personality(persona);
}

static void find_heap(void)
{
    uintptr_t page = sysconf(_SC_PAGESIZE), end = (uintptr_t)sbrk(0);
    uintptr_t start = (end - mallinfo2().arena) & -page;
    bool is_mapped = start <= end && msync((void *)start, end - start, MS_ASYNC) == 0;
    host_memory.heap_start = is_mapped ? start : end;
    host_memory.heap_end = end;
}

void memory_arrange(Hosting *hosting, char **argv)
{
    uintptr_t program_end = 0;
    dl_iterate_phdr(find_segments, &program_end);
    if (program_end > UINT32_MAX)
        program_die("the program lies above 2 GiB; link it with all the flags that 'pkg-config "
                    "--libs macro32' gives, and without -pie");
    find_heap();
    start_again_unless_room(program_end, argv);
    create_stack(program_end);
    if (!(program.vm = vm_create_shared(PROGRAM_REGION, LAYOUT_GATES_END)))
        program_die("the addresses from 0x%X to 0x%X are not free: %m", PROGRAM_REGION,
                    LAYOUT_GATES_END);
    for (size_t i = 0; i < segment_count; i++)
        vm_map(program.vm, segments[i].start, segments[i].end - segments[i].start,
               segments[i].protection);
    host_memory.heap_end = host_memory.heap_start;
    hosting->vm = program.vm;
    hosting->regions = (Regions){PROGRAM_REGION, HEAP_REGION, CONTROL_REGION};
    hosting->map = map_host_pages;
}

void memory_declare_growth(uintptr_t stack)
{
    HostMemory *memory = &host_memory;
    if (stack < memory->stack_reached && stack >= memory->stack_start) {
        stack &= -(uintptr_t)STACK_STEP;
        vm_map(program.vm, stack, memory->stack_reached - stack, VM_READ_WRITE);
        memory->stack_reached = stack;
        if (stack < memory->stack_start + STACK_FOR_ONE_CALL)
            runtime_abort(program.runtime, "the host's stack is full; 'ulimit -s' sets its size");
    }
    uintptr_t end = (uintptr_t)sbrk(0), kept = roundup(end, VM_PAGE_SIZE);
    if (end > memory->heap_end && end <= PROGRAM_REGION)
        vm_map(program.vm, memory->heap_end, end - memory->heap_end, VM_READ_WRITE);
    else if (kept < memory->heap_end) /* malloc_trim */
        vm_map(program.vm, kept, memory->heap_end - kept, VM_UNMAPPED);
    memory->heap_end = end;
}

void memory_grow_vax_stack(Address address, size_t size)
{
    space_grow_stack(program.runtime, address);
    if (!memory_writable(address, size))
        runtime_abort(program.runtime, "the VAX's stack is full, so the host cannot make a call");
}
