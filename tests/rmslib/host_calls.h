/* Stands between the engine and the C library, in the test program that includes it. Every call
 * that may fail is counted, and one can be made to fail or to kill the process. Syncs are only
 * noted. test_host_calls.py checks that the engine makes no other call. */
#pragma once

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

typedef enum {
    FAULT_NONE,
    FAULT_FAIL_ONE,  /* with EIO */
    FAULT_FAIL_REST, /* that one and all after it */
    FAULT_INTERRUPT, /* another process acts first */
    FAULT_KILL,      /* only calls that change a file count: before any other, all is the same */
} Fault;

static struct {
    bool is_watching; /* if not, calls pass as they are */
    Fault fault;
    unsigned count, at;
    void (*interruption)(void);
    const char *struck; /* the name of the call that met the fault */

    bool is_poor;   /* no extended attributes, links, mapping or flags for renaming */
    int lock_error; /* what byte-range locks fail with, if anything */
    uint64_t bytes_read;

    /* May be NULL. It is called before each call that changes a file, and with the descriptor for
     * each sync; otherwise with -1. */
    void (*observe)(int synced);
    void (*before_lock)(void); /* may be NULL; for what a sharer does at that moment */
} host;

enum {
    READS = false,
    CHANGES = true,
};

static void host_observe(int synced)
{
    if (!host.observe || !host.is_watching)
        return;
    host.is_watching = false;
    host.observe(synced);
    host.is_watching = true;
}

static bool host_fails(const char *name, bool changes)
{
    if (!host.is_watching || (host.fault == FAULT_KILL && !changes))
        return false;
    if (changes)
        host_observe(-1);
    host.count++;
    if (!host.fault || host.count < host.at ||
        (host.count > host.at && host.fault == FAULT_FAIL_ONE))
        return false;
    if (host.fault == FAULT_KILL)
        raise(SIGKILL);
    host.struck = host.struck ?: name;
    if (host.fault == FAULT_INTERRUPT) {
        host.is_watching = false;
        host.interruption();
        return false;
    }
    errno = EIO;
    return true;
}

static inline void host_interrupt_at(unsigned at, void (*interruption)(void))
{
    host.fault = FAULT_INTERRUPT;
    host.interruption = interruption;
    host.at = at;
    host.count = 0;
    host.struck = NULL;
    host.is_watching = true;
}

/* A moment between two services. Mapped memory changes a file without any call. */
static inline void host_pause(void)
{
    if (host.fault == FAULT_KILL || host.observe)
        host_fails("pause", CHANGES);
}

static bool host_lacks(bool is_asked_for, int error)
{
    if (host.is_poor && is_asked_for)
        errno = error;
    return host.is_poor && is_asked_for;
}

#define REAL(name)                                                                                 \
    ({                                                                                             \
        static __typeof__(hook_##name) *real;                                                      \
        real = real ?: (__typeof__(real))dlsym(RTLD_NEXT, #name);                                  \
    })
#define DECLARE(Type, name, parameters)                                                            \
    Type hook_##name parameters __asm__(#name);                                                    \
    Type hook_##name parameters
#define HOOK(Type, name, parameters, arguments, changes, failed, ...)                              \
    DECLARE(Type, name, parameters)                                                                \
    {                                                                                              \
        return host_fails(#name, changes) __VA_ARGS__ ? (failed) : REAL(name) arguments;           \
    }

// clang-format off
typedef const char *Path;
HOOK(int, open64, (Path p, int flags, unsigned mode), (p, flags, mode), flags & O_CREAT, -1)
HOOK(int, stat64, (Path p, void *facts), (p, facts), READS, -1)
HOOK(int, lstat64, (Path p, void *facts), (p, facts), READS, -1)
HOOK(int, fstat64, (int d, void *facts), (d, facts), READS, -1)
HOOK(int, fstatat64, (int d, Path p, void *facts, int flags), (d, p, facts, flags), READS, -1)
HOOK(int, statx, (int d, Path p, int f, unsigned m, void *facts), (d, p, f, m, facts), READS, -1)
HOOK(int, fstatvfs64, (int d, void *facts), (d, facts), READS, -1)
HOOK(int, fstatfs64, (int d, void *facts), (d, facts), READS, -1)
HOOK(int, mkostemp64, (char *p, int flags), (p, flags), READS, -1)
HOOK(int, sync_file_range, (int d, off_t at, off_t size, unsigned f), (d, at, size, f), READS, -1)
HOOK(int, access, (Path p, int mode), (p, mode), READS, -1)
HOOK(char *, realpath, (Path p, char *result), (p, result), READS, NULL)
HOOK(DIR *, opendir, (Path p), (p), READS, NULL)
HOOK(void *, readdir64, (DIR *folder), (folder), READS, NULL)
HOOK(off_t, lseek64, (int d, off_t at, int from), (d, at, from), READS, -1)
HOOK(int, ftruncate64, (int d, off_t size), (d, size), CHANGES, -1)
HOOK(int, fallocate64, (int d, int mode, off_t at, off_t size), (d, mode, at, size), CHANGES, -1,
     || host_lacks(true, EOPNOTSUPP))
HOOK(int, fchmod, (int d, unsigned mode), (d, mode), CHANGES, -1)
HOOK(int, mkdir, (Path p, unsigned mode), (p, mode), CHANGES, -1)
HOOK(int, rmdir, (Path p), (p), CHANGES, -1)
HOOK(int, unlink, (Path p), (p), CHANGES, -1)
HOOK(int, rename, (Path a, Path b), (a, b), CHANGES, -1)
HOOK(int, renameat2, (int d, Path a, int e, Path b, unsigned flags), (d, a, e, b, flags), CHANGES, -1,
     || host_lacks(flags, EINVAL))
HOOK(int, link, (Path a, Path b), (a, b), CHANGES, -1, || host_lacks(true, EPERM))
HOOK(ssize_t, fgetxattr, (int d, Path n, void *bytes, size_t size), (d, n, bytes, size), READS, -1,
     || host_lacks(true, ENOTSUP))
HOOK(int, fsetxattr, (int d, Path n, const void *b, size_t size, int f), (d, n, b, size, f), CHANGES, -1,
     || host_lacks(true, ENOTSUP))
HOOK(int, fremovexattr, (int d, Path n), (d, n), CHANGES, -1, || host_lacks(true, ENOTSUP))
// clang-format on

DECLARE(ssize_t, pread64, (int descriptor, void *bytes, size_t size, off_t at))
{
    ssize_t count = host_fails("pread64", READS) ? -1 : REAL(pread64)(descriptor, bytes, size, at);
    host.bytes_read += count > 0 ? (size_t)count : 0;
    return count;
}

/* A kill may also come between the pages of one write. */
DECLARE(ssize_t, pwrite64, (int descriptor, const void *bytes, size_t size, off_t at))
{
    size_t in_first_page = (size_t)(4096 - at % 4096);
    if (host_fails("pwrite64", CHANGES))
        return -1;
    if (host.is_watching && host.fault == FAULT_KILL && in_first_page < size) {
        REAL(pwrite64)(descriptor, bytes, in_first_page, at);
        host_fails("pwrite64", CHANGES);
    }
    return REAL(pwrite64)(descriptor, bytes, size, at);
}

DECLARE(int, fcntl64, (int descriptor, int command, void *argument))
{
    bool is_lock = command == F_OFD_GETLK || command == F_OFD_SETLK || command == F_OFD_SETLKW;
    if (is_lock && host.before_lock)
        host.before_lock();
    if (is_lock && host.lock_error)
        return errno = host.lock_error, -1;
    return host_fails("fcntl64", READS) ? -1 : REAL(fcntl64)(descriptor, command, argument);
}

DECLARE(void *, mmap64, (void *at, size_t size, int access, int flags, int descriptor, off_t from))
{
    bool fails = descriptor >= 0 && (host_fails("mmap64", READS) || host_lacks(true, ENODEV));
    return fails ? MAP_FAILED : REAL(mmap64)(at, size, access, flags, descriptor, from);
}

static int host_sync(const char *name, int descriptor)
{
    if (host_fails(name, CHANGES))
        return -1;
    host_observe(descriptor);
    return 0;
}

DECLARE(int, fsync, (int descriptor))
{
    return host_sync("fsync", descriptor);
}

DECLARE(int, fdatasync, (int descriptor))
{
    return host_sync("fdatasync", descriptor);
}
