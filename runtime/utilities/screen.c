/* The screen package that came before SMG$. Each routine has two forms: LIB$ takes its numbers by
 * reference, as words, and SCR$ by value. The terminal is a VT100, as $GETDVI says. If SYS$OUTPUT
 * leads to a file, the texts go there as records and the escape sequences are left out. */
#include "rmslib/names/names.h"
#include "runtime/core/callback.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/host/terminal.h"
#include "runtime/keyboard/keyboard.h"
#include "runtime/utilities/families.h"
#include "vax/vms_all.h"

enum {
    BY_REFERENCE,
    BY_VALUE,
};

enum {
    PAGE_LENGTH_SHIFT = 24
};

#define CSI "\033["
#define REVERSE_INDEX "\033M"

typedef struct {
    Runtime *runtime;
    Address buffer; /* the descriptor from SET_BUFFER; 0 if output is not held */
    size_t capacity;
    Buffer held;
} Screen;

static void release(Screen *screen)
{
    if (screen->held.length)
        terminal_write(screen->runtime, TERMINAL_OUTPUT, buffer_text(&screen->held));
    screen->held.length = 0;
}

static void end_screen(void *state)
{
    Screen *screen = state;
    release(screen);
    buffer_free(&screen->held);
}

static Screen *screen_of(Call *call)
{
    static const RuntimePart part = {sizeof(Screen), end_screen};
    Screen *screen = runtime_part(call->runtime, &part);
    screen->runtime = call->runtime;
    return screen;
}

static bool has_screen(Call *call)
{
    const NamedDevice *device = names_device(runtime_names(call->runtime), TEXT("SYS$OUTPUT"));
    return device && device->kind != DEVICE_DISK && device->kind != DEVICE_NULL;
}

static VmsStatus emit(Call *call, Text bytes)
{
    Screen *screen = screen_of(call);
    if (has_screen(call))
        buffer_append_text(&screen->held, bytes);
    if (!screen->buffer || screen->held.length >= screen->capacity)
        release(screen);
    return SS$_NORMAL;
}

static int number_or(Call *call, unsigned position, int otherwise)
{
    uint32_t argument = call_argument(call, position);
    if (call->routine->variant == BY_VALUE)
        return position <= call->count ? (int16_t)argument : otherwise;
    return argument ? (int16_t)guest_word(call, argument) : otherwise;
}

/* Starts the output with a move to the line and column at this position and the next, if they are
 * given. An SCR$ routine takes two zeros for none. */
static Buffer *begin_at(Call *call, unsigned position)
{
    Buffer *out = call_buffer(call);
    if (!call_argument(call, position) && !call_argument(call, position + 1))
        return out;
    int line = number_or(call, position, 0), column = number_or(call, position + 1, 0);
    if (line < 1 || column < 1)
        call_return(call, LIB$_INVSCRPOS);
    buffer_format(out, CSI "%d;%dH", line, column);
    return out;
}

static VmsStatus emit_at(Call *call, const char *sequence)
{
    Buffer *out = begin_at(call, 1);
    buffer_append_text(out, text_of(sequence));
    return emit(call, buffer_text(out));
}

static VmsStatus erase_page(Call *call)
{
    return emit_at(call, CSI "J");
}

static VmsStatus erase_line(Call *call)
{
    return emit_at(call, CSI "K");
}

static VmsStatus set_cursor(Call *call)
{
    return call_argument(call, 1) ? emit_at(call, "") : LIB$_INVSCRPOS;
}

static VmsStatus set_scroll(Call *call)
{
    int top = number_or(call, 1, 0), bottom = number_or(call, 2, 0);
    if (top < 1 || bottom < top)
        return LIB$_INVSCRPOS;
    Buffer *out = call_buffer(call);
    buffer_format(out, CSI "%d;%dr", top, bottom);
    return emit(call, buffer_text(out));
}

static VmsStatus down_scroll(Call *call)
{
    return emit(call, TEXT(REVERSE_INDEX));
}

/* The host would make a new line of a line feed, so this is an index. */
static VmsStatus up_scroll(Call *call)
{
    return emit(call, TEXT("\033D"));
}

static void append_rendered(Buffer *out, Text text, unsigned flags)
{
    static const struct {
        unsigned flag, rendition;
    } renditions[] = {{SCR$M_BOLD, 1}, {SCR$M_UNDERLINE, 4}, {SCR$M_BLINK, 5}, {SCR$M_REVERSE, 7}};
    bool is_plain = true;
    for (size_t i = 0; i < COUNT_OF(renditions); i++) {
        if (flags & renditions[i].flag) {
            buffer_format(out, "%s%u", is_plain ? CSI : ";", renditions[i].rendition);
            is_plain = false;
        }
    }
    buffer_fill(out, 'm', !is_plain);
    buffer_append_text(out, text);
    if (!is_plain)
        buffer_append_text(out, TEXT(CSI "0m"));
}

static VmsStatus emit_text(Call *call, Buffer *out, unsigned flags, int advance)
{
    if (!has_screen(call))
        return call_routine(call, "LIB$PUT_OUTPUT", LONGWORDS(call_argument(call, 1)));
    append_rendered(out, guest_string(call, call_argument(call, 1)), flags);
    buffer_fill(out, '\n', advance > 0 ? advance : 0);
    buffer_fill(out, '\r', advance < 0);
    for (; advance < 0; advance++)
        buffer_append_text(out, TEXT(REVERSE_INDEX));
    return emit(call, buffer_text(out));
}

static VmsStatus put_screen(Call *call)
{
    return emit_text(call, begin_at(call, 2), number_or(call, 4, 0), 0);
}

static VmsStatus put_line(Call *call)
{
    return emit_text(call, call_buffer(call), number_or(call, 3, 0), number_or(call, 2, 1));
}

static VmsStatus get_screen(Call *call)
{
    release(screen_of(call));
    return call_routine(
        call, "LIB$GET_INPUT",
        LONGWORDS(call_argument(call, 1), call_argument(call, 2), call_argument(call, 3)));
}

static void hold_in(Call *call, Address buffer)
{
    Screen *screen = screen_of(call);
    screen->capacity = buffer ? guest_descriptor(call, buffer).capacity : 0;
    screen->buffer = buffer;
    if (!buffer)
        release(screen);
}

/* The output is held in the host's memory: of the program's buffer only the size counts. */
static VmsStatus set_buffer(Call *call)
{
    guest_set_optional_long(call, call_argument(call, 2), screen_of(call)->buffer);
    hold_in(call, call_argument(call, 1));
    return SS$_NORMAL;
}

/* Given the buffer that SET_BUFFER replaced, it goes on holding the output for that one. */
static VmsStatus put_buffer(Call *call)
{
    Address argument = call_argument(call, 1);
    hold_in(call, call->routine->variant == BY_VALUE ? argument : guest_long_or(call, argument, 0));
    return SS$_NORMAL;
}

typedef struct {
    uint32_t flags;
    uint16_t width, page_size;
    uint8_t type;
} ScreenFacts;

static ScreenFacts facts_of(Call *call)
{
    Characteristics terminal = keyboard_characteristics(call->runtime);
    ScreenFacts facts = {.width = terminal.width, terminal.basic >> PAGE_LENGTH_SHIFT};
    if (has_screen(call)) {
        facts.flags = SCR$M_SCREEN | SCR$M_ANSICRT | SCR$M_AVO | SCR$M_DECCRT;
        facts.type = terminal.type;
    }
    return facts;
}

static VmsStatus lib_screen_info(Call *call)
{
    ScreenFacts facts = facts_of(call);
    guest_set_optional_long(call, call_argument(call, 1), facts.flags);
    if (call_argument(call, 2))
        guest_set_byte(call, call_argument(call, 2), facts.type);
    guest_set_optional_word(call, call_argument(call, 3), facts.width);
    guest_set_optional_word(call, call_argument(call, 4), facts.page_size);
    return SS$_NORMAL;
}

static VmsStatus scr_screen_info(Call *call)
{
    ScreenFacts facts = facts_of(call);
    Address block = call_argument(call, 1);
    guest_set_long(call, block + SCR$L_FLAGS, facts.flags);
    guest_set_word(call, block + SCR$W_WIDTH, facts.width);
    guest_set_word(call, block + SCR$W_PAGESIZE, facts.page_size);
    guest_set_byte(call, block + SCR$B_DEVTYPE, facts.type);
    return SS$_NORMAL;
}

#define FORMS(name, function, by_reference, by_value)                                              \
    {"LIB$" name, function, by_reference, .variant = BY_REFERENCE},                                \
    {                                                                                              \
        "SCR$" name, function, by_value, .variant = BY_VALUE                                       \
    }
#define REFUSED(name)                                                                              \
    {                                                                                              \
        name, call_refuse, .variant = SS$_UNSUPPORTED, .note = "The only screen is SYS$OUTPUT."    \
    }
#define INPUT_ARGUMENTS "result:>string [prompt:string length:>word]"

static const Routine routines[] = {
    FORMS("DOWN_SCROLL", down_scroll, "", ""),
    FORMS("ERASE_LINE", erase_line, "[line:word column:word]", "[line column]"),
    FORMS("ERASE_PAGE", erase_page, "[line:word column:word]", "[line column]"),
    FORMS("GET_SCREEN", get_screen, INPUT_ARGUMENTS, INPUT_ARGUMENTS),
    FORMS("PUT_BUFFER", put_buffer, "[old:long]", "[old:address]"),
    FORMS("PUT_LINE", put_line, "text:string [advance:word flags:word]",
          "text:string [advance flags:mask]"),
    FORMS("PUT_SCREEN", put_screen, "text:string [line:word column:word flags:word]",
          "text:string [line column flags:mask]"),
    {"LIB$SCREEN_INFO", lib_screen_info, "flags:>long [type:>byte width:>word lines:>word]"},
    {"SCR$SCREEN_INFO", scr_screen_info, "block:address"},
    FORMS("SET_BUFFER", set_buffer, "buffer:descriptor [old:>long]",
          "buffer:descriptor [old:>long]"),
    FORMS("SET_CURSOR", set_cursor, "line:word column:word", "line column"),
    FORMS("SET_SCROLL", set_scroll, "top:word bottom:word", "top bottom"),
    FORMS("UP_SCROLL", up_scroll, "", ""),
    REFUSED("LIB$SET_OUTPUT"),
    REFUSED("SCR$SET_OUTPUT"),
    REFUSED("LIB$STOP_OUTPUT"),
    REFUSED("SCR$STOP_OUTPUT"),
    {"SCR$ERASE", call_refuse, .variant = SS$_UNSUPPORTED,
     .note = "SCR$ERASE_PAGE has taken its place."},
};

const RoutineFamily family_screen = ROUTINE_FAMILY("The old screen package", routines);
