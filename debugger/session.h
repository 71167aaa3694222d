/* What the debugger's files share. */
#pragma once

#include "debugger/console.h"
#include "debugger/debugger.h"
#include "debugger/values.h"

/* A register, or else memory. */
typedef struct {
    bool is_register;
    uint32_t address; /* or the register's number */
    const ValueType *type;
} Location;

enum {
    REGISTER_PSL = VM_REGISTER_COUNT /* the number that the PSL has in a Location */
};

typedef enum {
    POINT_BREAK,
    POINT_TRACE, /* like a breakpoint, but the program goes on */
    POINT_WATCH,
} PointKind;

typedef struct {
    unsigned number;
    PointKind kind;
    bool is_on_signals; /* it has no location, and is met whenever a condition is signalled */
    Location location;
    unsigned length; /* of a watched value, as the command gave it */
    Buffer contents; /* of the watched bytes, when last seen */

    unsigned after, times_met; /* it takes effect once it has been met `after` times */
    bool is_temporary, is_silent;
    Buffer condition, action; /* the WHEN and DO clauses, without their parentheses */
} Point;

typedef enum {
    MOTION_GO,
    MOTION_LINE,
    MOTION_INSTRUCTION,
    MOTION_OUT,    /* until the current routine returns */
    MOTION_CALL,   /* to the next instruction that calls or returns */
    MOTION_BRANCH, /* to the next branch */
} MotionKind;

/* How the program is moving, and so where it is to stop. */
typedef struct {
    MotionKind kind;
    bool passes_over_calls;
    unsigned steps_left;
    const ImageLine *line; /* where the step began */
    Address frame;
    bool has_returned;
    /* While a call runs at full speed: where it comes back, and SP before it. */
    Address return_pc, call_stack;
} Motion;

typedef struct {
    char *path;
    Buffer text;
} SourceText;

struct Debugger {
    Observer observer;
    Subject subject;
    Runtime *runtime;
    Console console;
    Buffer output; /* what the current command has to say */

    Buffer queued; /* commands that are still to run: the rest of a line, or a DO clause */
    Buffer unread; /* standard input that was read ahead, during a restart */

    ARRAY(Point) points;
    unsigned last_point_number;
    Motion motion;

    unsigned input_radix, output_radix;
    unsigned step_defaults; /* QUALIFIER_ bits, from SET STEP */
    Location next_examined; /* where `examine` goes on without an operand; no type at first */

    Address here; /* an address in the current instruction, for finding names and lines */
    bool is_after_instruction; /* the PC has passed it */
    bool is_moving, has_ended, is_quitting, is_restarting, had_mistake;

    const char *source_folder;
    ARRAY(SourceText) sources; /* those that have been read */
    const ImageSource *listed_source;
    uint32_t next_listed_line;
};

enum {
    QUALIFIER_ALL = 1 << 0,
    QUALIFIER_TEMPORARY = 1 << 1,
    QUALIFIER_SILENT = 1 << 2,
    QUALIFIER_EXCEPTION = 1 << 3,
    QUALIFIER_INTO = 1 << 4,
    QUALIFIER_OVER = 1 << 5,
    QUALIFIER_INSTRUCTION = 1 << 6,
    QUALIFIER_LINE = 1 << 7,
    QUALIFIER_RETURN = 1 << 8,
    QUALIFIER_CALL = 1 << 9,
    QUALIFIER_BRANCH = 1 << 10,
    QUALIFIER_SOURCE = 1 << 11,
    QUALIFIER_INPUT = 1 << 12,
    QUALIFIER_OUTPUT = 1 << 13,
    QUALIFIER_DETAIL = 1 << 14, /* asks for something that is always shown */
    /* These three set a field of their own in Operands. */
    QUALIFIER_AFTER = 1 << 15,
    QUALIFIER_RADIX = 1 << 16,
    QUALIFIER_TYPE = 1 << 17,

    STEP_DEPTHS = QUALIFIER_INTO | QUALIFIER_OVER,
    STEP_UNITS = QUALIFIER_INSTRUCTION | QUALIFIER_LINE | QUALIFIER_RETURN | QUALIFIER_CALL |
                 QUALIFIER_BRANCH,
};

/* What follows a command's name: its qualifiers, decoded, and the rest of the line. */
typedef struct {
    unsigned qualifiers;
    const ValueType *type;
    unsigned length; /* as in /ASCII:5 */
    unsigned after, radix;
    int variant; /* from the table of commands: tells apart those that share a function */
    Text rest;
} Operands;

/* Reports a mistake in the current command, and returns false. */
bool debugger_fail(Debugger *debugger, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* commands.c */

/* Puts commands, which semicolons separate, before those that are already queued. */
void commands_queue(Debugger *debugger, Text list);

/* Executes the first queued command. A mistake in it cancels the others. */
void commands_execute_next(Debugger *debugger);

/* motion.c */

bool motion_go(Debugger *debugger, Operands *operands);
bool motion_step(Debugger *debugger, Operands *operands); /* the variant has QUALIFIER_ bits */

/* Called whenever the VM stops. True if the motion is complete; otherwise it is set to go on. */
bool motion_has_arrived(Debugger *debugger);

void motion_end(Debugger *debugger);

/* points.c. The variant of a command is a PointKind, or POINTS_OF_ANY_KIND. */

enum {
    POINTS_OF_ANY_KIND = -1
};

bool points_set(Debugger *debugger, Operands *operands);
bool points_cancel(Debugger *debugger, Operands *operands);
bool points_delete(Debugger *debugger, Operands *operands);
bool points_list(Debugger *debugger, Operands *operands);

/* Whether a breakpoint or a tracepoint is at the address. */
bool points_are_at(const Debugger *debugger, Address address);

/* A watched register can only be checked after each instruction. */
bool points_need_stepping(const Debugger *debugger);

/* Appends "Watch 2 on TOTAL: " and the value that was last seen. */
void points_show_watch(Debugger *debugger, const Point *point);
void points_show_contents(Debugger *debugger, const Point *point);

/* Sets every point again, in a process that has just been loaded. */
void points_restart(Debugger *debugger);

void points_remove(Debugger *debugger, Point *point);
void points_free(Debugger *debugger);

/* triggers.c */

typedef enum {
    OCCASION_WRITE = 1,       /* watched values may have changed */
    OCCASION_INSTRUCTION = 2, /* the instruction at the PC is about to run */
    OCCASION_SIGNAL = 4,
} Occasion;

typedef struct {
    bool stops;
    bool is_silent;      /* every point that stops the program has /SILENT */
    unsigned breakpoint; /* its number, if one stops the program */
} Verdict;

/* Checks the points that these occasions concern: counts them, tests their conditions, reports
 * watches and tracepoints, and queues or runs DO clauses. */
Verdict triggers_check(Debugger *debugger, unsigned occasions);

/* Reports the watched values that a deposit has changed. That does not count as meeting them. */
void triggers_note_deposit(Debugger *debugger);

/* examine.c */

bool examine_memory(Debugger *debugger, Operands *operands);
bool examine_expression(Debugger *debugger, Operands *operands);
bool examine_registers(Debugger *debugger, Operands *operands);

/* Up to `most` bytes of a location. A value longer than a register goes on into the next ones. */
Text examine_bytes(const Debugger *debugger, Location location, size_t most);

/* Appends "R1", "PSL" or "TABLE+8". */
void examine_name(Debugger *debugger, Location location);

/* deposit.c */

bool deposit_value(Debugger *debugger, Operands *operands);

/* settings.c */

bool settings_set_radix(Debugger *debugger, Operands *operands);
bool settings_cancel_radix(Debugger *debugger, Operands *operands);
bool settings_show_radix(Debugger *debugger, Operands *operands);
bool settings_set_step(Debugger *debugger, Operands *operands);
bool settings_set_language(Debugger *debugger, Operands *operands);

/* symbols.c */

bool symbols_show(Debugger *debugger, Operands *operands);
bool symbols_show_modules(Debugger *debugger, Operands *operands);
bool symbols_set_module(Debugger *debugger, Operands *operands);

/* where.c */

bool where_backtrace(Debugger *debugger, Operands *operands);
bool where_list(Debugger *debugger, Operands *operands);
bool where_type(Debugger *debugger, Operands *operands);
bool where_disassemble(Debugger *debugger, Operands *operands);

/* Show the instructions, or the source lines, from one address up to and including another. */
bool where_show_instructions(Debugger *debugger, Address address, Address last, unsigned most);
bool where_show_source(Debugger *debugger, Address first, Address last);

/* Appends "MAIN+6, hello.mar:9". */
void where_name(Debugger *debugger, Address address);

/* Shows the line that `here` is in and, if asked or if that says too little, the instruction. */
void where_show_position(Debugger *debugger, bool with_instruction);

void where_free(Debugger *debugger);
