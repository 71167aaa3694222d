/* Moves bytes to and from the standard streams and host pipes. */
#include "runtime/rms/unit.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "rmslib/attributes.h"
#include "runtime/events/wait.h"
#include "runtime/host/terminal.h"
#include "runtime/keyboard/keyboard.h"
#include "runtime/keyboard/terminal_read.h"

enum {
    PIPE_CHUNK = 65536,
    PIPE_PATIENCE_MILLISECONDS = 20, /* how often a wait checks for timers, ASTs and Ctrl-C */
};

#define READER_PATIENCE (VMS_TICKS_PER_SECOND / 100)

VmsStatus unit_open(Call *call, const FoundFile *file, bool writes, Unit *unit)
{
    unit->kind = file->name.device->kind;
    unit->descriptor = -1;
    unit->buffer_size =
        unit_is_standard(unit) ? keyboard_characteristics(call->runtime).width : RMS_BLOCK_SIZE;
    if (!file->is_pipe)
        return RMS$_NORMAL;

    /* The pipe is non-blocking, so that timers and Ctrl-C are served while the program waits. */
    int flags = (writes ? O_WRONLY : O_RDONLY) | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;
    while ((unit->descriptor = open(file->path, flags)) < 0) {
        struct stat facts;
        if (errno == EACCES)
            return RMS$_PRV;
        if (errno != ENXIO || stat(file->path, &facts) != 0 || !S_ISFIFO(facts.st_mode))
            return RMS$_DEV;
        event_sleep(call, READER_PATIENCE);
    }
    return RMS$_NORMAL;
}

void unit_close(Unit *unit)
{
    if (unit->descriptor >= 0)
        close(unit->descriptor);
    buffer_free(&unit->ahead);
    buffer_free(&unit->line);
}

bool unit_is_standard(const Unit *unit)
{
    return unit->kind != DEVICE_DISK && unit->kind != DEVICE_NULL;
}

bool unit_is_interactive(Runtime *runtime, const Unit *unit)
{
    return unit_is_standard(unit) && terminal_is_interactive(runtime, TERMINAL_INPUT);
}

static void await(Call *call, const Unit *unit, short event)
{
    struct pollfd pipe = {unit->descriptor, event};
    while (poll(&pipe, 1, PIPE_PATIENCE_MILLISECONDS) <= 0)
        event_sleep(call, 1);
}

/* False at the end of the input. */
static bool read_more(Call *call, Unit *unit)
{
    Buffer *ahead = &unit->ahead;
    if (unit->taken)
        memmove(ahead->data, ahead->data + unit->taken, ahead->length -= unit->taken);
    unit->taken = 0;
    buffer_reserve(ahead, PIPE_CHUNK);
    ssize_t count;
    do {
        await(call, unit, POLLIN);
        count = read(unit->descriptor, ahead->data + ahead->length, PIPE_CHUNK);
    } while (count < 0 && (errno == EAGAIN || errno == EINTR));
    ahead->length += count > 0 ? (size_t)count : 0;
    return count > 0;
}

/* Reads a line, or plain bytes if the request has its own set of terminators. */
static TerminalReply receive_from_pipe(Call *call, Unit *unit, const TerminalRequest *request)
{
    for (bool has_ended = false;; has_ended = !read_more(call, unit)) {
        Text text = text_slice(buffer_text(&unit->ahead), unit->taken, request->most);
        const char *end =
            request->terminators.length ? NULL : memchr(text.start, '\n', text.length);
        if (end) {
            text.length = (size_t)(end - text.start);
            unit->taken += text.length + 1;
            text.length -= text.length && end[-1] == '\r';
            return (TerminalReply){SS$_NORMAL, text, TEXT("\r")};
        }
        if (has_ended || text.length == request->most) {
            unit->taken += text.length;
            return (TerminalReply){text.length ? SS$_NORMAL : SS$_ENDOFFILE, text};
        }
    }
}

TerminalReply unit_receive(Call *call, Unit *unit, const TerminalRequest *request)
{
    if (unit->kind == DEVICE_NULL)
        return (TerminalReply){SS$_ENDOFFILE};
    return unit_is_standard(unit) ? terminal_read(call, request)
                                  : receive_from_pipe(call, unit, request);
}

static VmsStatus send_to_pipe(Call *call, const Unit *unit, Text bytes)
{
    for (bool is_copy = false; bytes.length;) {
        ssize_t count = write(unit->descriptor, bytes.start, bytes.length);
        if (count >= 0) {
            bytes = text_slice(bytes, (size_t)count, SIZE_MAX);
            continue;
        }
        if (errno != EAGAIN && errno != EINTR)
            return errno == ENOSPC ? RMS$_FUL : RMS$_WER;
        /* Copies the bytes before waiting, since an AST could unmap the program's buffer. */
        if (!is_copy)
            bytes.start = memcpy(call_scratch(call, bytes.length), bytes.start, bytes.length);
        is_copy = true;
        await(call, unit, POLLOUT);
    }
    return RMS$_NORMAL;
}

VmsStatus unit_send(Call *call, Unit *unit, Text bytes)
{
    if (unit->kind == DEVICE_DISK)
        return send_to_pipe(call, unit, bytes);
    if (unit->kind != DEVICE_NULL)
        terminal_write(call->runtime, unit->kind == DEVICE_ERROR ? TERMINAL_ERROR : TERMINAL_OUTPUT,
                       bytes);
    return RMS$_NORMAL;
}
