#include "runtime/keyboard/keyboard.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>
#include <utlist.h>

#include "runtime/core/state.h"
#include "runtime/events/ast.h"
#include "runtime/events/wait.h"
#include "runtime/host/clock.h"
#include "runtime/host/host_signals.h"
#include "runtime/host/terminal.h"
#include "runtime/host/tty.h"
#include "runtime/keyboard/line_editor.h"

enum {
    CHUNK_SIZE = 1 << 16,
    LOOK_INTERVAL = VMS_TICKS_PER_SECOND / 50,
    MOST_QUEUED_READS = 256,
    MOST_READS_PAST_THE_END = 10000,
    PAGE_LENGTH_SHIFT = 24,
    CONTROL_CHARACTERS = 32,
};

typedef struct {
    Buffer ahead;
    size_t used; /* of `ahead` */
    bool is_at_end, follows_return;
    unsigned reads_past_the_end;
    KeyboardRead *reads;
    ARRAY(KeyboardTrap) traps;
    bool wants_raw;
    Characteristics characteristics; /* a width of 0 until they are asked for */
    VmsTime next_look;
} Keyboard;

static void end_keyboard(void *state)
{
    Keyboard *keyboard = state;
    /* Gives back the input that was read ahead, for the next process that shares the file. */
    if (keyboard->used < keyboard->ahead.length)
        lseek(STDIN_FILENO, -(off_t)(keyboard->ahead.length - keyboard->used), SEEK_CUR);
    buffer_free(&keyboard->ahead);
    KeyboardRead *read, *next;
    LL_FOREACH_SAFE (keyboard->reads, read, next)
        keyboard_free_read(read);
    ARRAY_FREE(&keyboard->traps);
}

static const RuntimePart keyboard_part = {sizeof(Keyboard), end_keyboard};

static Keyboard *keyboard_of(Runtime *runtime)
{
    return runtime_part(runtime, &keyboard_part);
}

static Text unread(const Keyboard *keyboard)
{
    return text_slice(buffer_text(&keyboard->ahead), keyboard->used, keyboard->ahead.length);
}

static bool passes_every_key(const Keyboard *keyboard)
{
    return keyboard->characteristics.basic & TT$M_PASSALL ||
           keyboard->characteristics.extended & TT2$M_PASTHRU ||
           (keyboard->reads && keyboard->reads->takes_every_key);
}

static uint32_t trapped_characters(const Keyboard *keyboard)
{
    uint32_t characters = 0;
    ARRAY_FOR_EACH (trap, &keyboard->traps)
        characters |= trap->characters;
    return characters;
}

static void update_mode(Runtime *runtime, Keyboard *keyboard)
{
    bool passes_all = passes_every_key(keyboard);
    uint32_t trapped = trapped_characters(keyboard);
    keyboard->wants_raw |= passes_all || trapped & ~(1 << KEY_CONTROL_C) ||
                           keyboard->characteristics.basic & TT$M_NOECHO;
    tty_set_mode(runtime, (TtyMode){keyboard->wants_raw, passes_all,
                                    passes_all || trapped & 1 << KEY_CONTROL_Z, passes_all});
}

static void finish_read(Runtime *runtime, Keyboard *keyboard, KeyboardRead *read, VmsStatus status)
{
    LL_DELETE(keyboard->reads, read);
    read->status = status;
    if (read->takes_every_key)
        update_mode(runtime, keyboard);
    if (read->deliver) {
        read->deliver(runtime, read);
        keyboard_free_read(read);
    }
}

/* Returns whether the character has been used up. */
static bool fire_traps(Runtime *runtime, Keyboard *keyboard, uint8_t key)
{
    bool is_used = false, aborts = false;
    ARRAY_FOR_EACH (trap, &keyboard->traps) {
        if (key >= CONTROL_CHARACTERS || !(trap->characters >> key & 1))
            continue;
        ast_queue(runtime, trap->ast, trap->kind == TRAP_OUT_OF_BAND ? key : trap->parameter);
        is_used |= !trap->keeps_character;
        aborts |= trap->aborts_read;
        if (trap->kind != TRAP_OUT_OF_BAND)
            trap->characters = 0;
    }
    if (aborts && keyboard->reads)
        finish_read(runtime, keyboard, keyboard->reads,
                    key == KEY_CONTROL_Y ? SS$_CONTROLY : SS$_CONTROLC);
    return is_used;
}

/* Without a Ctrl-C trap, VMS takes Ctrl-C for Ctrl-Y. */
static bool take_control_c(Runtime *runtime)
{
    Keyboard *keyboard = keyboard_of(runtime);
    uint32_t trapped = trapped_characters(keyboard);
    if (trapped >> KEY_CONTROL_C & 1) {
        if (!fire_traps(runtime, keyboard, KEY_CONTROL_C))
            buffer_append_byte(&keyboard->ahead, KEY_CONTROL_C);
        return true;
    }
    fire_traps(runtime, keyboard, KEY_CONTROL_Y);
    return trapped >> KEY_CONTROL_Y & 1;
}

static void remove_trapped_characters(Runtime *runtime, Keyboard *keyboard, size_t from)
{
    Buffer *ahead = &keyboard->ahead;
    size_t kept = from;
    for (size_t i = from; i < ahead->length; i++)
        if (!fire_traps(runtime, keyboard, ahead->data[i]))
            ahead->data[kept++] = ahead->data[i];
    ahead->length = kept;
}

/* Reads what is ready, without waiting. False if nothing was. */
static bool take_in(Runtime *runtime, Keyboard *keyboard)
{
    Buffer *ahead = &keyboard->ahead;
    if (keyboard->used == ahead->length)
        keyboard->used = ahead->length = 0;
    if (keyboard->is_at_end || unread(keyboard).length >= CHUNK_SIZE ||
        poll(&(struct pollfd){STDIN_FILENO, POLLIN}, 1, 0) <= 0)
        return false;
    size_t start = ahead->length;
    buffer_reserve(ahead, CHUNK_SIZE);
    ssize_t count = read(STDIN_FILENO, ahead->data + start, CHUNK_SIZE);
    if (count < 0 && (errno == EINTR || errno == EAGAIN))
        return false;
    keyboard->is_at_end = count <= 0;
    ahead->length += count > 0 ? count : 0;
    if (tty_is_raw(runtime) && !passes_every_key(keyboard))
        remove_trapped_characters(runtime, keyboard, start);
    return true;
}

static void begin_read(Runtime *runtime, Keyboard *keyboard, KeyboardRead *read)
{
    TerminalRequest *request = &read->request;
    read->has_begun = true;
    read->deadline =
        request->is_timed ? event_deadline(request->seconds * VMS_TICKS_PER_SECOND) : EVENT_NEVER;
    request->no_echo |= keyboard->characteristics.basic & TT$M_NOECHO;
    request->no_editing |= passes_every_key(keyboard);
    request->takes_escape_sequences |= keyboard->characteristics.basic & TT$M_ESCAPE;
    if (!terminal_is_interactive(runtime, TERMINAL_INPUT))
        return;

    keyboard->wants_raw |= request->no_echo || request->no_editing || request->is_timed ||
                           request->terminators.length || request->most == 1 ||
                           request->takes_escape_sequences || request->initial.length;
    update_mode(runtime, keyboard);
    if (request->purge_type_ahead) {
        tty_discard_input();
        keyboard->used = keyboard->ahead.length;
    }
    line_editor_show(runtime, request->prompt);
    if (!request->no_echo)
        line_editor_show(runtime, buffer_text(&read->text));
}

static void feed(Runtime *runtime, Keyboard *keyboard, KeyboardRead *read)
{
    bool is_raw = tty_is_raw(runtime);
    Text input = unread(keyboard);
    /* A CR LF may have come in two pieces. */
    if (keyboard->follows_return && input.start[0] == '\n')
        keyboard->used++;
    else
        keyboard->used += line_editor_feed(runtime, read, input, is_raw);
    keyboard->follows_return = !is_raw && keyboard->ahead.data[keyboard->used - 1] == '\r';
    keyboard->reads_past_the_end = 0;
}

/* Handles the end of input. At a terminal it ends one read only, and the user may type more. */
static VmsStatus meet_end(Runtime *runtime, Keyboard *keyboard, const KeyboardRead *read)
{
    if (read->text.length > read->request.initial.length)
        return SS$_NORMAL;
    if (++keyboard->reads_past_the_end > MOST_READS_PAST_THE_END)
        runtime_abort(runtime, "standard input has ended, and the program has read on %d times",
                      MOST_READS_PAST_THE_END);
    keyboard->is_at_end = !terminal_is_interactive(runtime, TERMINAL_INPUT);
    return SS$_ENDOFFILE;
}

/* Moves the first read on. False if it must wait. */
static bool step(Runtime *runtime, Keyboard *keyboard, KeyboardRead *read)
{
    if (!read->has_begun)
        begin_read(runtime, keyboard, read);
    VmsStatus status;
    if (read->request.most <= read->request.initial.length) {
        status = SS$_NORMAL;
    } else if (unread(keyboard).length) {
        feed(runtime, keyboard, read);
        status = read->status;
    } else if (keyboard->is_at_end) {
        status = meet_end(runtime, keyboard, read);
    } else if (take_in(runtime, keyboard)) {
        return true;
    } else if (read->request.is_timed && event_clock() >= read->deadline) {
        status = SS$_TIMEOUT;
    } else {
        return false;
    }
    if (status)
        finish_read(runtime, keyboard, read, status);
    return true;
}

static bool watches_for_keys(Runtime *runtime, const Keyboard *keyboard)
{
    return trapped_characters(keyboard) && !keyboard->is_at_end &&
           unread(keyboard).length < CHUNK_SIZE && terminal_is_interactive(runtime, TERMINAL_INPUT);
}

static void advance(Runtime *runtime)
{
    Keyboard *keyboard = keyboard_of(runtime);
    while (keyboard->reads && step(runtime, keyboard, keyboard->reads))
        continue;
    if (!keyboard->reads && watches_for_keys(runtime, keyboard))
        take_in(runtime, keyboard);
}

static bool wants_input(Runtime *runtime)
{
    const Keyboard *keyboard = keyboard_of(runtime);
    return keyboard->reads || watches_for_keys(runtime, keyboard);
}

static VmsTime read_deadline(Runtime *runtime)
{
    const KeyboardRead *read = keyboard_of(runtime)->reads;
    return read && read->has_begun ? read->deadline : EVENT_NEVER;
}

static VmsTime next_look(Runtime *runtime)
{
    Keyboard *keyboard = keyboard_of(runtime);
    if (!wants_input(runtime))
        return EVENT_NEVER;
    if (keyboard->next_look <= event_clock())
        keyboard->next_look = event_deadline(LOOK_INTERVAL);
    return keyboard->next_look;
}

void keyboard_begin(Runtime *runtime)
{
    static const EventInput input = {advance, take_control_c, wants_input, read_deadline,
                                     next_look};
    keyboard_of(runtime);
    runtime->input = &input;
}

TerminalReply keyboard_reply(const KeyboardRead *read)
{
    Text all = buffer_text(&read->text);
    size_t length = all.length - read->terminator_length;
    TerminalReply reply = {read->status, text_slice(all, 0, length),
                           text_slice(all, length, all.length)};
    if (!length && reply.terminator.length && reply.terminator.start[0] == KEY_CONTROL_Z)
        reply.status = SS$_ENDOFFILE;
    if (reply.status == SS$_CONTROLY)
        reply.status = SS$_CONTROLC;
    return reply;
}

KeyboardRead *keyboard_new_read(const TerminalRequest *request)
{
    Text prompt = request->prompt, terminators = request->terminators;
    KeyboardRead *read = memory_allocate(sizeof *read + prompt.length + terminators.length);
    read->request = *request;
    buffer_append_text(&read->text, text_slice(request->initial, 0, request->most));
    if (prompt.length)
        read->request.prompt.start = memcpy(read->copies, prompt.start, prompt.length);
    if (terminators.length)
        read->request.terminators.start =
            memcpy(read->copies + prompt.length, terminators.start, terminators.length);
    return read;
}

void keyboard_free_read(KeyboardRead *read)
{
    buffer_free(&read->text);
    free(read);
}

bool keyboard_queue_is_full(Runtime *runtime)
{
    const KeyboardRead *read;
    unsigned count;
    LL_COUNT(keyboard_of(runtime)->reads, read, count);
    return count >= MOST_QUEUED_READS;
}

void keyboard_queue(Runtime *runtime, KeyboardRead *read)
{
    Keyboard *keyboard = keyboard_of(runtime);
    LL_APPEND(keyboard->reads, read);
    advance(runtime);
    runtime->needs_attention |= keyboard->reads != NULL;
}

void keyboard_withdraw(Runtime *runtime, KeyboardRead *read)
{
    finish_read(runtime, keyboard_of(runtime), read, read->has_begun ? SS$_ABORT : SS$_CANCEL);
    runtime->needs_attention = true;
}

void keyboard_cancel(Runtime *runtime, uint32_t owner)
{
    Keyboard *keyboard = keyboard_of(runtime);
    KeyboardRead *read, *next;
    LL_FOREACH_SAFE (keyboard->reads, read, next)
        if (read->owner == owner)
            keyboard_withdraw(runtime, read);
}

Text keyboard_type_ahead(Runtime *runtime)
{
    Keyboard *keyboard = keyboard_of(runtime);
    keyboard->wants_raw = true;
    update_mode(runtime, keyboard);
    take_in(runtime, keyboard);
    return unread(keyboard);
}

bool keyboard_take_line(Runtime *runtime, Buffer *line)
{
    Keyboard *keyboard = keyboard_of(runtime);
    size_t start = line->length;
    while (!host_signals_want_exit()) {
        Text input = unread(keyboard);
        const char *end = memchr(input.start, '\n', input.length);
        size_t length = end ? (size_t)(end - input.start) : input.length;
        buffer_append(line, input.start, length);
        keyboard->used += length + (end != NULL);
        if (end || keyboard->is_at_end || line->length - start >= CHUNK_SIZE)
            return end || line->length > start;
        if (!take_in(runtime, keyboard))
            host_signals_await(STDIN_FILENO, POLLIN);
    }
    return false;
}

void keyboard_take_unread(Runtime *runtime, Buffer *taken)
{
    Keyboard *keyboard = keyboard_of(runtime);
    buffer_append_text(taken, unread(keyboard));
    keyboard->used = keyboard->ahead.length;
}

void keyboard_put_back(Runtime *runtime, Text taken)
{
    buffer_append_text(&keyboard_of(runtime)->ahead, taken);
}

void keyboard_set_trap(Runtime *runtime, KeyboardTrap trap)
{
    Keyboard *keyboard = keyboard_of(runtime);
    KeyboardTrap *place = NULL;
    ARRAY_FOR_EACH (earlier, &keyboard->traps)
        if (earlier->owner == trap.owner && earlier->kind == trap.kind)
            place = earlier;
    *(place ? place : ARRAY_PUSH(&keyboard->traps, trap)) = trap;
    update_mode(runtime, keyboard);
    runtime->needs_attention = true;
}

void keyboard_remove_traps(Runtime *runtime, uint32_t owner)
{
    Keyboard *keyboard = keyboard_of(runtime);
    ARRAY_FOR_EACH (trap, &keyboard->traps)
        if (trap->owner == owner)
            trap->characters = 0;
    update_mode(runtime, keyboard);
}

Characteristics keyboard_characteristics(Runtime *runtime)
{
    Keyboard *keyboard = keyboard_of(runtime);
    if (!keyboard->characteristics.width) {
        TtySize size = tty_size();
        keyboard->characteristics = (Characteristics){
            .basic = TT$M_TTSYNC | TT$M_LOWER | TT$M_MECHTAB | TT$M_WRAP | TT$M_SCOPE |
                     TT$M_EIGHTBIT |
                     (size.rows < UINT8_MAX ? size.rows : UINT8_MAX) << PAGE_LENGTH_SHIFT,
            .extended = TT2$M_ANSICRT | TT2$M_DECCRT | TT2$M_AVO | TT2$M_EDITING,
            .width = size.columns,
            .type = TT$_VT100,
        };
    }
    return keyboard->characteristics;
}

void keyboard_set_characteristics(Runtime *runtime, Characteristics characteristics)
{
    Keyboard *keyboard = keyboard_of(runtime);
    keyboard->characteristics = characteristics;
    update_mode(runtime, keyboard);
}
