/* Standard input, as VMS's terminal driver presents it: a queue of reads, a type-ahead buffer, and
 * ASTs for control characters.
 *
 * A real terminal keeps the host's line editing until the program first wants something that this
 * cannot give. From then on it is raw, and we echo and edit. */
#pragma once

#include "runtime/events/completion.h"
#include "runtime/keyboard/request.h"

enum {
    KEY_CONTROL_C = 'C' - '@',
    KEY_CONTROL_Y = 'Y' - '@',
    KEY_CONTROL_Z = 'Z' - '@',
    KEY_ESCAPE = 27,
};

typedef struct KeyboardRead KeyboardRead;

struct KeyboardRead {
    TerminalRequest request;
    bool takes_every_key; /* control characters too */

    /* If set, this is called when the read is complete, and then the read is freed. */
    void (*deliver)(Runtime *runtime, const KeyboardRead *read);
    uint32_t owner;
    Address buffer;
    uint16_t buffer_size;
    IoCompletion completion;

    Buffer text; /* with the terminator at its end */
    size_t terminator_length;
    VmsStatus status; /* 0 until it is complete */

    KeyboardRead *next;
    bool has_begun;
    VmsTime deadline;
    char copies[]; /* of the request's texts */
};

/* Makes standard input a source of events. */
void keyboard_begin(Runtime *runtime);

KeyboardRead *keyboard_new_read(const TerminalRequest *request);
void keyboard_free_read(KeyboardRead *read);

bool keyboard_queue_is_full(Runtime *runtime);
void keyboard_queue(Runtime *runtime, KeyboardRead *read);

/* Completes a read with SS$_ABORT if it has begun, or else with SS$_CANCEL; or all the owner's. */
void keyboard_withdraw(Runtime *runtime, KeyboardRead *read);
void keyboard_cancel(Runtime *runtime, uint32_t owner);

/* What a complete read gives a reader of lines, for whom Ctrl-Z is the end of input. */
TerminalReply keyboard_reply(const KeyboardRead *read);

/* What has been typed and not yet read. */
Text keyboard_type_ahead(Runtime *runtime);

/* An AST for control characters. */
typedef struct {
    enum {
        TRAP_CONTROL_C,
        TRAP_CONTROL_Y,
        TRAP_OUT_OF_BAND, /* it stays after firing, and its parameter is the character */
    } kind;
    uint32_t owner;
    uint32_t characters; /* a bit for each; 0 removes the owner's trap of this kind */
    Address ast;
    uint32_t parameter;
    bool keeps_character, aborts_read;
} KeyboardTrap;

void keyboard_set_trap(Runtime *runtime, KeyboardTrap trap);
void keyboard_remove_traps(Runtime *runtime, uint32_t owner);

/* The terminal's characteristics, as TT$M_ and TT2$M_ bits. */
typedef struct {
    uint32_t basic, extended;
    uint16_t width;
    uint8_t type;
} Characteristics;

Characteristics keyboard_characteristics(Runtime *runtime);
void keyboard_set_characteristics(Runtime *runtime, Characteristics characteristics);

/* For a debugger: waits for the next line of standard input, and appends it without its end.
 * Nothing of the program runs meanwhile. False at the end of input, or if a signal asks the process
 * to end. */
bool keyboard_take_line(Runtime *runtime, Buffer *line);

/* For a debugger that restarts the program: these carry input that has been read ahead from one
 * run to the next. */
void keyboard_take_unread(Runtime *runtime, Buffer *taken);
void keyboard_put_back(Runtime *runtime, Text taken);
