#include "runtime/host/tty.h"

#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "runtime/host/host_signals.h"
#include "runtime/host/terminal.h"

/* The signals that end a process and that host_signals.c does not turn into an orderly exit.
 * SIGBUS is left to the RMS engine, which recovers from it. */
static const int fatal_signals[] = {SIGABRT, SIGALRM, SIGFPE, SIGILL, SIGSEGV, SIGUSR1, SIGUSR2};

/* What restore_and_die needs to put the terminal back. */
static struct {
    struct termios settings;
    struct sigaction actions[COUNT_OF(fatal_signals)];
} original;

typedef struct {
    bool is_changed;
    TtyMode mode;
} Tty;

static void restore_actions(void)
{
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaction(fatal_signals[i], &original.actions[i], NULL);
}

static void restore_and_die(int signal)
{
    tcsetattr(STDIN_FILENO, TCSANOW, &original.settings);
    restore_actions();
    raise(signal);
}

static void restore(void *state)
{
    Tty *tty = state;
    if (!tty->is_changed)
        return;
    tcsetattr(STDIN_FILENO, TCSANOW, &original.settings);
    restore_actions();
    tty->is_changed = false;
}

static const RuntimePart tty_part = {sizeof(Tty), restore};

static void apply(Tty *tty)
{
    if (!tty->mode.is_raw)
        return restore(tty);
    if (!tty->is_changed) {
        if (tcgetattr(STDIN_FILENO, &original.settings) != 0)
            return;
        for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
            sigaction(fatal_signals[i], &(struct sigaction){.sa_handler = restore_and_die},
                      &original.actions[i]);
        tty->is_changed = true;
    }
    struct termios settings = original.settings;
    settings.c_lflag &= ~(ICANON | ECHO | IEXTEN);
    settings.c_iflag &= ~(ICRNL | INLCR | (tty->mode.passes_flow_control ? IXON : 0));
    settings.c_cc[VMIN] = 1;
    settings.c_cc[VTIME] = 0;
    if (tty->mode.passes_control_c)
        settings.c_cc[VINTR] = _POSIX_VDISABLE;
    if (tty->mode.passes_control_z)
        settings.c_cc[VSUSP] = _POSIX_VDISABLE;
    tcsetattr(STDIN_FILENO, TCSANOW, &settings);
}

void tty_set_mode(Runtime *runtime, TtyMode mode)
{
    Tty *tty = runtime_part(runtime, &tty_part);
    if (memcmp(&mode, &tty->mode, sizeof mode) != 0 &&
        terminal_is_interactive(runtime, TERMINAL_INPUT)) {
        tty->mode = mode;
        apply(tty);
    }
}

bool tty_is_raw(Runtime *runtime)
{
    const Tty *tty = runtime_part(runtime, &tty_part);
    return tty->mode.is_raw;
}

void tty_lend(Runtime *runtime)
{
    terminal_flush(runtime);
    restore(runtime_part(runtime, &tty_part));
    host_signals_catch_suspension(runtime, false);
}

void tty_reclaim(Runtime *runtime)
{
    host_signals_catch_suspension(runtime, true);
    apply(runtime_part(runtime, &tty_part));
}

void tty_discard_input(void)
{
    tcflush(STDIN_FILENO, TCIFLUSH);
}

TtySize tty_size(void)
{
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col && size.ws_row)
        return (TtySize){size.ws_col, size.ws_row};
    return (TtySize){80, 24};
}
