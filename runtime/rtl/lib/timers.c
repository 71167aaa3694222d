/* LIB$INIT_TIMER and its kin, which measure time and counts of I/O and faults, and LIB$WAIT. */
#include "runtime/core/callback.h"
#include "runtime/events/wait.h"
#include "runtime/host/clock.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/lib/context.h"
#include "runtime/rtl/lib/times.h"
#include "runtime/rtl/real.h"
#include "runtime/text/time_text.h"

/* The codes of LIB$STAT_TIMER and LIB$SHOW_TIMER. */
typedef enum {
    ALL_MEASURES,
    ELAPSED,
    CPU_TIME,
    BUFFERED_IO,
    DIRECT_IO,
    PAGE_FAULTS,
    MEASURE_COUNT
} Measure;

static const struct {
    uint16_t item;
    const char *among_all, *alone;
} measures[MEASURE_COUNT] = {
    [ELAPSED] = {0, "ELAPSED:", "ELAPSED TIME ="},
    [CPU_TIME] = {JPI$_CPUTIM, "CPU:", "CPU TIME ="},
    [BUFFERED_IO] = {JPI$_BUFIO, "BUFIO:", "BUFFERED I/O COUNT ="},
    [DIRECT_IO] = {JPI$_DIRIO, "DIRIO:", "DIRECT I/O COUNT ="},
    [PAGE_FAULTS] = {JPI$_PAGEFLTS, "FAULTS:", "PAGE FAULT COUNT ="},
};

/* A reading is stored as a timer's context. The unused slot ALL_MEASURES holds the context's
 * kind. */
typedef struct {
    uint64_t values[MEASURE_COUNT];
} Reading;

static const RuntimePart own_timer = {sizeof(Reading)};

static Reading take_reading(Call *call)
{
    Reading now = {{[ALL_MEASURES] = CONTEXT_TIMER, [ELAPSED] = (uint64_t)event_clock()}};
    for (Measure measure = CPU_TIME; measure < MEASURE_COUNT; measure++) {
        Address cell = call_push(call, &(uint32_t){measures[measure].item}, sizeof(uint32_t));
        call_routine(call, "LIB$GETJPI", LONGWORDS(cell, 0, 0, cell));
        now.values[measure] = guest_long(call, cell);
    }
    return now;
}

static VmsStatus lib_init_timer(Call *call)
{
    Reading now = take_reading(call);
    Address cell = call_argument(call, 1);
    if (cell)
        guest_write(call, context_open(call, cell, CONTEXT_TIMER, sizeof now), &now, sizeof now);
    else
        *(Reading *)runtime_part(call->runtime, &own_timer) = now;
    return SS$_NORMAL;
}

static VmsStatus lib_free_timer(Call *call)
{
    if (!call_argument(call, 1))
        return LIB$_INVARG;
    context_close(call, call_argument(call, 1), CONTEXT_TIMER);
    return SS$_NORMAL;
}

/* The elapsed time comes as an interval. */
static Reading since_start(Call *call, Address cell)
{
    Reading start = *(Reading *)runtime_part(call->runtime, &own_timer);
    if (cell)
        memcpy(&start, guest_readable(call, context_find(call, cell, CONTEXT_TIMER), sizeof start),
               sizeof start);
    if (!start.values[ALL_MEASURES])
        call_return(call, LIB$_INVARG);
    Reading used = take_reading(call);
    for (Measure measure = ELAPSED; measure < MEASURE_COUNT; measure++)
        used.values[measure] -= start.values[measure];
    used.values[ELAPSED] = used.values[ELAPSED] ? -used.values[ELAPSED] : UINT64_MAX;
    return used;
}

static VmsStatus lib_stat_timer(Call *call)
{
    uint32_t measure = (uint32_t)rtl_number(call, 1);
    if (measure == ALL_MEASURES || measure >= MEASURE_COUNT)
        return LIB$_INVARG;
    Reading used = since_start(call, call_argument(call, 3));
    guest_write(call, call_argument(call, 2), &used.values[measure], measure == ELAPSED ? 8 : 4);
    return SS$_NORMAL;
}

static void show_measure(const Reading *used, Measure measure, const char *label, Buffer *line)
{
    uint32_t count = (uint32_t)used->values[measure];
    buffer_format(line, " %s ", label);
    if (measure == ELAPSED)
        time_text_format((VmsTime)used->values[measure], false, line);
    else if (measure == CPU_TIME)
        buffer_format(line, "%u:%02u:%02u.%02u", count / 360000, count / 6000 % 60,
                      count / 100 % 60, count % 100);
    else
        buffer_format(line, "%u", count);
}

static VmsStatus lib_show_timer(Call *call)
{
    uint32_t wanted = (uint32_t)rtl_number_or(call, 2, ALL_MEASURES);
    if (wanted >= MEASURE_COUNT)
        return LIB$_INVARG;
    Reading used = since_start(call, call_argument(call, 1));
    Buffer *line = call_buffer(call);
    for (Measure measure = ELAPSED; measure < MEASURE_COUNT; measure++) {
        if (wanted == ALL_MEASURES) {
            show_measure(&used, measure, measures[measure].among_all, line);
            buffer_append_byte(line, ' ');
        } else if (wanted == measure) {
            show_measure(&used, measure, measures[measure].alone, line);
        }
    }
    return lib_show(call, buffer_text(line), call_argument(call, 3), call_argument(call, 4));
}

static Real seconds_argument(Call *call)
{
    static const OperandType types[] = {[LIB$K_VAX_F] = TYPE_F,
                                        [LIB$K_VAX_D] = TYPE_D,
                                        [LIB$K_VAX_G] = TYPE_G,
                                        [LIB$K_VAX_H] = TYPE_H};
    Address address = call_argument(call, 1);
    uint32_t kind = (uint32_t)rtl_number_or(call, 3, LIB$K_VAX_F);
    union {
        float single;
        double twice;
    } ieee;
    if (kind < COUNT_OF(types))
        return real_load(call, address, types[kind]);
    if (kind > LIB$K_IEEE_T)
        call_return(call, LIB$_INVARG);
    size_t size = kind == LIB$K_IEEE_S ? sizeof ieee.single : sizeof ieee.twice;
    memcpy(&ieee, guest_readable(call, address, size), size);
    return kind == LIB$K_IEEE_S ? ieee.single : ieee.twice;
}

/* It hibernates, so that $WAKE ends the wait, unless the flags forbid that. */
static VmsStatus lib_wait(Call *call)
{
    enum {
        LONGEST_WAIT = 100000
    };
    Real seconds = seconds_argument(call);
    if (!(seconds >= 0 && seconds <= LONGEST_WAIT))
        return LIB$_INVARG;
    VmsTime interval = -(VmsTime)REAL(round)(seconds * 100) * TIME_TICKS_PER_HUNDREDTH;
    if (!interval || rtl_number_or(call, 2, 0) & LIB$K_NOWAKE) {
        event_sleep(call, -interval);
        return SS$_NORMAL;
    }
    Address wake_up = call_push(call, &interval, sizeof interval);
    VmsStatus status = call_routine(call, "SYS$SCHDWK", LONGWORDS(0, 0, wake_up, 0));
    return vms_succeeded(status) ? call_routine(call, "SYS$HIBER", 0, NULL) : status;
}

static const Routine routines[] = {
    {"LIB$FREE_TIMER", lib_free_timer, "timer:>long"},
    {"LIB$INIT_TIMER", lib_init_timer, "[timer:>long]"},
    {"LIB$SHOW_TIMER", lib_show_timer, "[timer:long code:long action:routine parameter]"},
    {"LIB$STAT_TIMER", lib_stat_timer, "code:long value:>long [timer:long]"},
    {"LIB$WAIT", lib_wait, "seconds:f [flags:long type:long]"},
};

const RoutineFamily family_timers = ROUTINE_FAMILY("Timing and waiting", routines);
