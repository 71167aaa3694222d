#include "debugger/console.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "lexer/source.h"
#include "runtime/host/host_signals.h"
#include "runtime/host/terminal.h"
#include "runtime/host/tty.h"
#include "runtime/keyboard/keyboard.h"

enum {
    REMEMBERED_LINES = 500
};

static const char *prompt(EditLine *editor)
{
    (void)editor;
    return "DBG> ";
}

/* libedit's own reader would miss a Ctrl-C that comes while it echoes the key before. */
static int read_key(EditLine *editor, wchar_t *key)
{
    (void)editor;
    if (!host_signals_await(STDIN_FILENO, POLLIN)) {
        errno = EINTR;
        return -1;
    }
    unsigned char byte = 0;
    int count = (int)read(STDIN_FILENO, &byte, 1);
    *key = byte;
    return count;
}

static void start_editor(Console *console)
{
    const Libedit *libedit = &console->libedit;
    HistEvent event;
    console->history = libedit->history_init();
    libedit->history(console->history, &event, H_SETSIZE, REMEMBERED_LINES);
    libedit->history(console->history, &event, H_SETUNIQUE, true);
    console->editor =
        libedit->el_init("macro32", stdin, isatty(STDOUT_FILENO) ? stdout : stderr, stderr);
    libedit->el_set(console->editor, EL_PROMPT, prompt);
    libedit->el_set(console->editor, EL_GETCFN, read_key);
    libedit->el_set(console->editor, EL_EDITOR, "emacs");
    libedit->el_set(console->editor, EL_HIST, libedit->history, console->history);
    libedit->el_source(console->editor, NULL);
}

/* Ctrl-C abandons the line that is being typed. NULL at the end of input. */
static const char *edit_line(Console *console)
{
    const Libedit *libedit = &console->libedit;
    for (;;) {
        int count;
        libedit->el_set(console->editor, EL_PREP_TERM,
                        true); /* set the mode before the user can type */
        const char *typed = libedit->el_gets(console->editor, &count);
        if (typed)
            return typed;
        bool was_interrupted = count < 0 && errno == EINTR;
        fputc('\n', stderr);
        host_signals_forget(SIGINT);
        if (!was_interrupted || host_signals_want_exit())
            return NULL;
    }
}

static bool read_terminal(Console *console, Runtime *runtime)
{
    const Libedit *libedit = &console->libedit;
    if (!console->editor && !libedit_load(&console->libedit))
        return false;
    tty_lend(runtime);
    if (!console->editor)
        start_editor(console);
    const char *typed = edit_line(console);
    tty_reclaim(runtime);
    if (!typed)
        return false;

    Text line = text_trim((Text){typed, strcspn(typed, "\n")});
    if (line.length) {
        console->line.length = 0;
        buffer_append_text(&console->line, line);
        libedit->history(console->history, &(HistEvent){0}, H_ENTER, buffer_string(&console->line));
    }
    return true;
}

static bool read_pipe(Console *console, Runtime *runtime)
{
    Buffer *line = &console->line;
    line->length = 0;
    bool has_line = keyboard_take_line(runtime, line);
    line->length -= line->length && line->data[line->length - 1] == '\r';
    return has_line;
}

bool console_read(Console *console, Runtime *runtime, Text *line)
{
    if (console->script.length) {
        *line = source_take_line(&console->script);
        return true;
    }
    console->was_typed = terminal_is_interactive(runtime, TERMINAL_INPUT);
    bool has_line = (console->was_typed ? read_terminal : read_pipe)(console, runtime);
    *line = buffer_text(&console->line);
    return has_line;
}

void console_free(Console *console)
{
    if (console->editor) {
        console->libedit.el_end(console->editor);
        console->libedit.history_end(console->history);
    }
    buffer_free(&console->line);
}
