/* Standard output is buffered unless it is a terminal. Standard error never is, and flushes it.
 * Inside a host program the buffer is that of C's stdout, which keeps both sides in order. */
#include "runtime/host/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include "runtime/core/state.h"
#include "runtime/host/host_signals.h"

enum {
    BUFFER_SIZE = 1 << 16,
    STREAM_COUNT = 3,
};

typedef struct {
    Buffer pending;
    TerminalStream pending_stream;
    int error; /* the errno of the first write that failed */
    bool is_known[STREAM_COUNT], is_terminal[STREAM_COUNT];
} Output;

_Static_assert(TERMINAL_OUTPUT == STDOUT_FILENO && TERMINAL_ERROR == STDERR_FILENO,
               "a stream is its descriptor");

/* Nobody may be reading, and a request to end must not wait for that. */
static bool would_delay_exit(int descriptor)
{
    return host_signals_want_exit() && poll(&(struct pollfd){descriptor, POLLOUT}, 1, 0) == 0;
}

static int write_all(int descriptor, Text text)
{
    while (text.length) {
        if (would_delay_exit(descriptor))
            return EINTR;
        ssize_t written = write(descriptor, text.start, text.length);
        if (written >= 0)
            text = text_slice(text, written, text.length);
        else if (errno == EAGAIN)
            host_signals_await(descriptor, POLLOUT);
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

static void end_output(void *state)
{
    Output *output = state;
    buffer_free(&output->pending);
}

static const RuntimePart output_part = {sizeof(Output), end_output};

void terminal_begin(Runtime *runtime)
{
    /* If a standard stream is closed, /dev/null takes its descriptor, so that no data file can. It
     * is opened for reading, so writes to that stream still fail. */
    int spare;
    do
        spare = open("/dev/null", O_RDONLY);
    while (spare >= 0 && spare <= STDERR_FILENO);
    if (spare >= 0)
        close(spare);
    runtime_part(runtime, &output_part);
}

static void note_error(Runtime *runtime, Output *output, int error)
{
    if (error && error != EINTR && !output->error) {
        output->error = error;
        runtime->needs_attention = true;
    }
}

static void flush(Runtime *runtime, Output *output)
{
    if (runtime->hosting && !would_delay_exit(STDOUT_FILENO) && fflush(stdout) != 0)
        note_error(runtime, output, errno);
    int error = write_all(output->pending_stream, buffer_text(&output->pending));
    output->pending.length = 0;
    if (output->pending_stream == TERMINAL_OUTPUT)
        note_error(runtime, output, error);
}

void terminal_flush(Runtime *runtime)
{
    flush(runtime, runtime_part(runtime, &output_part));
}

static bool is_terminal(Output *output, TerminalStream stream)
{
    if (!output->is_known[stream]) {
        output->is_terminal[stream] = isatty(stream);
        output->is_known[stream] = true;
    }
    return output->is_terminal[stream];
}

bool terminal_is_interactive(Runtime *runtime, TerminalStream stream)
{
    return is_terminal(runtime_part(runtime, &output_part), stream);
}

static bool put_in_stdout(Text text)
{
    return !text.length || fwrite(text.start, text.length, 1, stdout) == 1;
}

static void put(Runtime *runtime, TerminalStream stream, Text text, Text ending)
{
    Output *output = runtime_part(runtime, &output_part);
    if (runtime->hosting && stream == TERMINAL_OUTPUT) {
        if (!put_in_stdout(text) || !put_in_stdout(ending))
            note_error(runtime, output, errno);
        if (is_terminal(output, stream))
            flush(runtime, output);
        return;
    }
    if (stream != output->pending_stream)
        flush(runtime, output);
    output->pending_stream = stream;
    buffer_append_text(&output->pending, text);
    buffer_append_text(&output->pending, ending);
    if (stream != TERMINAL_OUTPUT || output->pending.length >= BUFFER_SIZE ||
        is_terminal(output, stream))
        flush(runtime, output);
}

void terminal_write(Runtime *runtime, TerminalStream stream, Text text)
{
    put(runtime, stream, text, TEXT(""));
}

void terminal_write_line(Runtime *runtime, TerminalStream stream, Text text)
{
    put(runtime, stream, text, TEXT("\n"));
}

/* A closed pipe gets no message: the process ends by SIGPIPE, as other tools do. */
bool terminal_has_failed(Runtime *runtime)
{
    Output *output = runtime_part(runtime, &output_part);
    int error = output->error;
    output->error = 0;
    if (error == EPIPE)
        runtime->outcome.signal = SIGPIPE;
    else if (error)
        runtime_note(runtime, "cannot write to standard output: %s", strerror(error));
    return error;
}

void terminal_check(Runtime *runtime)
{
    if (terminal_has_failed(runtime))
        runtime_finish(runtime, SS$_ABORT | STS$M_INHIB_MSG);
}
