#include "runtime/keyboard/line_editor.h"

#include <limits.h>

#include "runtime/host/terminal.h"
#include "vax/vms.h"

enum {
    KEY_CONTROL_D = 'D' - '@',
    KEY_CONTROL_R = 'R' - '@',
    KEY_CONTROL_U = 'U' - '@',
    KEY_DELETE = 127,
    LONGEST_ESCAPE_SEQUENCE = 32,
};

void line_editor_show(Runtime *runtime, Text text)
{
    bool output_is_seen = terminal_is_interactive(runtime, TERMINAL_OUTPUT) ||
                          !terminal_is_interactive(runtime, TERMINAL_ERROR);
    terminal_write(runtime, output_is_seen ? TERMINAL_OUTPUT : TERMINAL_ERROR, text);
}

static void echo(Runtime *runtime, const KeyboardRead *read, Text text)
{
    if (!read->request.no_echo)
        line_editor_show(runtime, text);
}

static void rub_out(Runtime *runtime, KeyboardRead *read, size_t count)
{
    for (; count && read->text.length; count--, read->text.length--)
        echo(runtime, read, TEXT("\b \b"));
}

/* False if the key does no editing. */
static bool edit(Runtime *runtime, KeyboardRead *read, uint8_t key)
{
    if (key == KEY_DELETE || key == '\b') {
        rub_out(runtime, read, 1);
    } else if (key == KEY_CONTROL_U) {
        rub_out(runtime, read, read->text.length);
    } else if (key == KEY_CONTROL_R) {
        line_editor_show(runtime, TEXT("\n"));
        line_editor_show(runtime, read->request.prompt);
        echo(runtime, read, buffer_text(&read->text));
    } else {
        return false;
    }
    return true;
}

static bool is_terminator(const KeyboardRead *read, uint8_t key, bool is_raw)
{
    Text mask = read->request.terminators;
    if (!mask.length)
        return key == '\r' || (is_raw && (key == '\n' || key == KEY_CONTROL_Z));
    return key / CHAR_BIT < mask.length && mask.start[key / CHAR_BIT] >> key % CHAR_BIT & 1;
}

/* ESC, then `[` and parameters or `O` or `?` or intermediates, then a final character. */
static bool is_whole_escape_sequence(Text sequence)
{
    if (sequence.length < 2)
        return false;
    char last = sequence.start[sequence.length - 1];
    if (sequence.length == 2 && last && strchr("[O?;", last))
        return false;
    return last >= (sequence.start[1] == '[' ? '@' : '0');
}

static void continue_escape_sequence(KeyboardRead *read, uint8_t key)
{
    buffer_append_byte(&read->text, key);
    size_t length = ++read->terminator_length;
    if (length > 1 && (key < ' ' || length > LONGEST_ESCAPE_SEQUENCE))
        read->status = SS$_BADESCAPE;
    else if (is_whole_escape_sequence(
                 text_slice(buffer_text(&read->text), read->text.length - length, length)))
        read->status = SS$_NORMAL;
}

static void take_key(Runtime *runtime, KeyboardRead *read, uint8_t key, bool is_raw)
{
    if (read->terminator_length || (key == KEY_ESCAPE && read->request.takes_escape_sequences))
        return continue_escape_sequence(read, key);
    if (is_raw && !read->request.no_editing && !read->takes_every_key) {
        if (edit(runtime, read, key))
            return;
        /* Ctrl-D on an empty line counts as Ctrl-Z, VMS's end of file. */
        if (key == KEY_CONTROL_D && !read->text.length)
            key = KEY_CONTROL_Z;
    }
    char typed = read->request.upper_case ? text_upper(key) : (char)key;
    buffer_append_byte(&read->text, typed);
    read->terminator_length = is_terminator(read, key, is_raw);
    if (read->terminator_length || read->text.length >= read->request.most)
        read->status = SS$_NORMAL;

    if (is_raw && !read->terminator_length)
        echo(runtime, read, (Text){&typed, 1});
    else if (is_raw && !read->request.hides_terminator && (key == '\r' || key == '\n'))
        echo(runtime, read, TEXT("\n"));
}

/* The usual case: takes a run of ordinary characters that cannot complete the read. */
static size_t take_plain_run(KeyboardRead *read, Text input)
{
    const TerminalRequest *request = &read->request;
    if (request->terminators.length || request->upper_case || read->terminator_length)
        return 0;
    size_t room = request->most - read->text.length, length = 0;
    while (length < input.length && length + 1 < room && (uint8_t)input.start[length] >= ' ')
        length++;
    buffer_append(&read->text, input.start, length);
    return length;
}

size_t line_editor_feed(Runtime *runtime, KeyboardRead *read, Text input, bool is_raw)
{
    size_t used = is_raw ? 0 : take_plain_run(read, input);
    while (used < input.length && !read->status) {
        char key = input.start[used++];
        if (!is_raw && key == '\r' && used < input.length && input.start[used] == '\n')
            used++;
        take_key(runtime, read, !is_raw && key == '\n' ? '\r' : key, is_raw);
    }
    return used;
}
