#include "rmslib/indexed/store/mapping.h"

#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

/* A signal handler belongs to the process, so what it needs does too. */
static struct {
    Mapping *mappings;
    struct sigaction earlier;
} guard;

/* Readers take zeros for damage, so they find their way out of the operation in hand. */
static void catch_bus_error(int signal, siginfo_t *facts, void *context)
{
    (void)context;
    Mapping *mapping = facts->si_code == BUS_ADRERR ? guard.mappings : NULL;
    while (mapping && (uintptr_t)facts->si_addr - (uintptr_t)mapping->base >= mapping->size)
        mapping = mapping->next;
    if (mapping &&
        mmap(mapping->base, mapping->size, PROT_READ | PROT_WRITE,
             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED, -1, 0) != MAP_FAILED) {
        mapping->has_failed = true;
        return;
    }
    sigaction(signal, &guard.earlier, NULL);
    raise(signal);
}

static void begin_guarding(Mapping *mapping)
{
    struct sigaction before, ours = {.sa_sigaction = catch_bus_error, .sa_flags = SA_SIGINFO};
    sigaction(SIGBUS, &ours, &before);
    if (before.sa_sigaction != catch_bus_error)
        guard.earlier = before;
    mapping->next = guard.mappings;
    guard.mappings = mapping;
}

void mapping_open(Mapping *mapping, int descriptor, uint64_t offset, size_t size, bool is_writable)
{
    size_t lead = offset % (size_t)getpagesize();
    char *base = mmap(NULL, lead + size, PROT_READ | (is_writable ? PROT_WRITE : 0), MAP_SHARED,
                      descriptor, (off_t)(offset - lead));
    if (base == MAP_FAILED)
        return;
    *mapping = (Mapping){base + lead, base, lead + size};
    begin_guarding(mapping);
}

void mapping_release(Mapping *mapping, size_t offset, size_t size)
{
    if (offset + size <= mapping->size)
        madvise(mapping->base + offset, size, MADV_DONTNEED);
}

void mapping_close(Mapping *mapping)
{
    if (!mapping->start)
        return;
    Mapping **link = &guard.mappings;
    while (*link != mapping)
        link = &(*link)->next;
    *link = mapping->next;
    munmap(mapping->base, mapping->size);
    *mapping = (Mapping){0};
}
