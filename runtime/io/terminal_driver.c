/* $QIO on the standard streams. Reads come from standard input, whatever the device. */
#include "runtime/core/guest.h"
#include "runtime/core/state.h"
#include "runtime/host/terminal.h"
#include "runtime/io/channels.h"
#include "runtime/io/read_options.h"
#include "runtime/keyboard/keyboard.h"

enum {
    LONGEST_TERMINATOR_MASK = 32,
    BASIC_MODE_SIZE = 8,
    MOST_NEW_LINES = 127,
    CARRIAGE_CHARACTER = 0x80, /* in a prefix or postfix: the low bits are a control character */
    CARRIAGE_C1 = 0x40,
    CONTROL_BITS = 0x1F,
    C1_BASE = 0x80,
};

/* What IO$_SENSEMODE gives and IO$_SETMODE takes. */
typedef struct {
    uint8_t class, type;
    uint16_t width;
    uint32_t basic, extended;
} ModeBlock;

/* Every control character but backspace, tab, line feed, vertical tab and form feed. */
static const uint32_t standard_terminators = ~(uint32_t)0x1F00;

static void deliver_read(Runtime *runtime, const KeyboardRead *read)
{
    Text text = text_slice(buffer_text(&read->text), 0, read->buffer_size);
    uint8_t *buffer = vm_writable(runtime->vm, read->buffer, text.length);
    if (buffer)
        memcpy(buffer, text.start, text.length);
    size_t length = read->text.length - read->terminator_length;
    uint8_t terminator = read->terminator_length ? read->text.data[length] : 0;
    bool is_cut_short = read->status == SS$_NORMAL && text.length < read->text.length;
    io_finish(runtime, &read->completion, is_cut_short ? SS$_PARTESCAPE : read->status, length,
              terminator | (text.length - length) << 16);
}

/* A terminator set in the short form holds its mask; in the long form, the mask's length and
 * address. */
static Text terminator_mask(Call *call, Address block)
{
    size_t length = guest_word(call, block);
    if (!length)
        return guest_text(call, block + 4, 4);
    return guest_text(call, guest_long(call, block + 4),
                      length < LONGEST_TERMINATOR_MASK ? length : LONGEST_TERMINATOR_MASK);
}

static VmsStatus read_request(Call *call, const IoRequest *io, TerminalRequest *request)
{
    *request = (TerminalRequest){
        .most = (uint16_t)io->p2,
        .terminators = {(const char *)&standard_terminators, sizeof standard_terminators},
    };
    read_options_add_modifiers(request, io->modifiers);
    if (io->modifiers & IO$M_EXTEND)
        return read_options_add_items(call, request, io->p5, (uint16_t)io->p6);
    request->seconds = io->p3;
    if (io->p4)
        request->terminators = terminator_mask(call, io->p4);
    if (io->function == IO$_READPROMPT || io->function == IO$_TTYREADPALL)
        request->prompt = guest_text(call, io->p5, (uint16_t)io->p6);
    return SS$_NORMAL;
}

static VmsStatus start_read(Call *call, const Channel *channel, const IoRequest *io)
{
    TerminalRequest request;
    VmsStatus status = read_request(call, io, &request);
    if (!vms_succeeded(status))
        return status == SS$_UNSUPPORTED ? io_refuse(call, channel, io) : status;
    uint16_t size = io->p2;
    if (!guest_can_write(call, io->p1, size))
        return SS$_ACCVIO;
    if (keyboard_queue_is_full(call->runtime))
        return SS$_EXQUOTA;

    KeyboardRead *read = keyboard_new_read(&request);
    read->takes_every_key = io->function == IO$_TTYREADALL || io->function == IO$_TTYREADPALL ||
                            io->function == IO$_READPBLK;
    read->deliver = deliver_read;
    read->owner = channel->number;
    read->buffer = io->p1;
    read->buffer_size = size;
    read->completion = io->completion;
    keyboard_queue(call->runtime, read);
    return SS$_NORMAL;
}

/* A prefix or a postfix is a count of new lines, or a control character. */
static void append_carriage_control(Buffer *output, uint8_t control)
{
    if (control & CARRIAGE_CHARACTER)
        buffer_append_byte(output,
                           (control & CONTROL_BITS) | (control & CARRIAGE_C1 ? C1_BASE : 0));
    else
        buffer_fill(output, '\n', control);
}

/* VMS starts a line with a line feed and ends it with a return. Linux ends it with a line feed, so
 * the first new line of a prefix moves to the end. */
static void append_with_carriage_control(Buffer *output, Text text, uint32_t control)
{
    enum {
        RETURN = CARRIAGE_CHARACTER | '\r',
        FORM_FEED = CARRIAGE_CHARACTER | '\f'
    };
    uint8_t fortran = control, prefix = control >> 16, postfix = control >> 24;
    if (fortran) {
        prefix = fortran == '0' ? 2 : fortran == '1' ? FORM_FEED : fortran == '+' ? 0 : 1;
        postfix = fortran == '$' ? 0 : RETURN;
    }
    if (prefix && postfix == RETURN)
        postfix = 1;
    if (prefix && prefix <= MOST_NEW_LINES)
        prefix--;
    append_carriage_control(output, prefix);
    buffer_append_text(output, text);
    append_carriage_control(output, postfix);
}

static VmsStatus write_text(Call *call, const Channel *channel, const IoRequest *io)
{
    Text text = guest_text(call, io->p1, (uint16_t)io->p2);
    Text written = text;
    if (io->p4 && io->function != IO$_WRITEPBLK) {
        Buffer *output = call_buffer(call);
        append_with_carriage_control(output, text, io->p4);
        written = buffer_text(output);
    }
    terminal_write(call->runtime,
                   channel->device->kind == DEVICE_ERROR ? TERMINAL_ERROR : TERMINAL_OUTPUT,
                   written);
    return io_finish(call->runtime, &io->completion, SS$_NORMAL, text.length, 0);
}

static size_t mode_size(const IoRequest *io)
{
    return io->p2 >= sizeof(ModeBlock) ? sizeof(ModeBlock) : BASIC_MODE_SIZE;
}

static ModeBlock current_mode(Runtime *runtime)
{
    Characteristics now = keyboard_characteristics(runtime);
    return (ModeBlock){DC$_TERM, now.type, now.width, now.basic, now.extended};
}

static VmsStatus sense_mode(Call *call, const Channel *channel, const IoRequest *io)
{
    if (io->modifiers == IO$M_TYPEAHDCNT) {
        Text ahead = text_slice(keyboard_type_ahead(call->runtime), 0, UINT16_MAX);
        uint8_t first = ahead.length ? ahead.start[0] : 0;
        guest_set_quad(call, io->p1, ahead.length | (uint32_t)first << 16);
    } else if (io->modifiers) {
        return io_refuse(call, channel, io);
    } else if (io->p1) {
        ModeBlock mode = current_mode(call->runtime);
        guest_write(call, io->p1, &mode, mode_size(io));
    }
    return io_finish(call->runtime, &io->completion, SS$_NORMAL, TT$C_BAUD_9600, 0);
}

static void set_trap(Call *call, const Channel *channel, const IoRequest *io)
{
    KeyboardTrap trap = {.owner = channel->number, .ast = io->p1, .parameter = io->p2};
    if (io->modifiers & IO$M_OUTBAND) {
        trap.kind = TRAP_OUT_OF_BAND;
        trap.characters = io->p1 && io->p2 ? guest_long(call, io->p2 + 4) : 0;
        trap.keeps_character = io->modifiers & IO$M_INCLUDE;
        trap.aborts_read = io->modifiers & IO$M_TT_ABORT;
    } else {
        bool is_control_c = io->modifiers & IO$M_CTRLCAST;
        trap.kind = is_control_c ? TRAP_CONTROL_C : TRAP_CONTROL_Y;
        trap.characters = io->p1 ? 1 << (is_control_c ? KEY_CONTROL_C : KEY_CONTROL_Y) : 0;
        trap.aborts_read = true;
    }
    keyboard_set_trap(call->runtime, trap);
}

static VmsStatus set_mode(Call *call, const Channel *channel, const IoRequest *io)
{
    if (io->modifiers & (IO$M_CTRLCAST | IO$M_CTRLYAST | IO$M_OUTBAND)) {
        set_trap(call, channel, io);
    } else if (io->modifiers) {
        return io_refuse(call, channel, io);
    } else if (io->p1) {
        ModeBlock mode = current_mode(call->runtime);
        memcpy(&mode, guest_readable(call, io->p1, mode_size(io)), mode_size(io));
        keyboard_set_characteristics(
            call->runtime, (Characteristics){mode.basic, mode.extended, mode.width, mode.type});
    }
    return io_finish(call->runtime, &io->completion, SS$_NORMAL, TT$C_BAUD_9600, 0);
}

static VmsStatus start(Call *call, Channel *channel, const IoRequest *io)
{
    if (io_is_write(io))
        return write_text(call, channel, io);
    switch (io->function) {
    case IO$_READVBLK:
    case IO$_READLBLK:
    case IO$_READPBLK:
    case IO$_READPROMPT:
    case IO$_TTYREADALL:
    case IO$_TTYREADPALL:
        return start_read(call, channel, io);
    case IO$_SENSEMODE:
    case IO$_SENSECHAR:
        return sense_mode(call, channel, io);
    case IO$_SETMODE:
    case IO$_SETCHAR:
        return set_mode(call, channel, io);
    default:
        return io_refuse(call, channel, io);
    }
}

static DeviceFacts describe(Runtime *runtime, const Channel *channel)
{
    (void)channel;
    ModeBlock mode = current_mode(runtime);
    return (DeviceFacts){DEV$M_REC | DEV$M_CCL | DEV$M_TRM | DEV$M_AVL | DEV$M_IDV | DEV$M_ODV,
                         mode.basic,
                         mode.extended,
                         mode.class,
                         mode.type,
                         mode.width};
}

static void cancel(Runtime *runtime, Channel *channel)
{
    keyboard_cancel(runtime, channel->number);
    keyboard_remove_traps(runtime, channel->number);
}

const Driver terminal_driver = {start, describe, cancel};
