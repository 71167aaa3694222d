/* The date and time, and their conversion to and from text and numbers. Each service on the 64-bit
 * local time has a twin on the 128-bit universal one, which its variant selects. */
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/text/time_text.h"
#include "vax/vms.h"

enum {
    TM_YEAR_BASE = 1900,
    TICKS_PER_HUNDREDTH = VMS_TICKS_PER_SECOND / 100,
    TICKS_PER_MINUTE = VMS_TICKS_PER_SECOND * 60,
    LOCAL_NUMBERS = 7,
    UNIVERSAL_NUMBERS = 13,
};

typedef enum {
    LOCAL,
    UNIVERSAL,
} TimeForm;

/* A universal time counts from 15-OCT-1582. Its second quadword has the inaccuracy, which is
 * infinite here, the minutes east of Greenwich, and a version. */
#define TICKS_BEFORE_1858 (100840 * VMS_TICKS_PER_DAY)
#define INFINITE_INACCURACY UINT64_C(0xFFFFFFFFFFFF)

enum {
    ZONE_SHIFT = 48,
    ZONE_BITS = 12,
    VERSION_SHIFT = ZONE_SHIFT + ZONE_BITS,
    VERSION = 1,
};

typedef struct {
    VmsTime local;
    int zone; /* in minutes */
} ZonedTime;

static int host_zone(VmsTime local)
{
    struct tm date = {0};
    time_t seconds = vms_time_to_host(local).tv_sec;
    localtime_r(&seconds, &date);
    return (int)(date.tm_gmtoff / 60);
}

static ZonedTime read_universal(Call *call, Address address)
{
    if (!address) {
        VmsTime now = vms_time_now();
        return (ZonedTime){now, host_zone(now)};
    }
    uint64_t ticks = guest_quad(call, address), rest = guest_quad(call, address + 8);
    int zone = (int)((int64_t)(rest << (64 - VERSION_SHIFT)) >> (64 - ZONE_BITS));
    VmsTime local = (VmsTime)(ticks - TICKS_BEFORE_1858 + (uint64_t)zone * TICKS_PER_MINUTE);
    if (rest >> VERSION_SHIFT != VERSION || local < 0)
        call_return(call, SS$_IVTIME);
    return (ZonedTime){local, zone};
}

/* An address of 0 stands for the present. */
static ZonedTime read_time(Call *call, Address address, TimeForm form)
{
    if (form == UNIVERSAL)
        return read_universal(call, address);
    return (ZonedTime){address ? (VmsTime)guest_quad(call, address) : vms_time_now()};
}

static VmsStatus write_time(Call *call, Address address, TimeForm form, VmsTime local)
{
    if (form == LOCAL) {
        guest_set_quad(call, address, local);
        return SS$_NORMAL;
    }
    if (local < 0 || !time_text_is_valid(local))
        return SS$_IVTIME;
    int64_t zone = host_zone(local);
    uint64_t fields[] = {local - zone * TICKS_PER_MINUTE + TICKS_BEFORE_1858,
                         INFINITE_INACCURACY | (zone & ((1 << ZONE_BITS) - 1)) << ZONE_SHIFT |
                             (uint64_t)VERSION << VERSION_SHIFT};
    guest_write(call, address, fields, sizeof fields);
    return SS$_NORMAL;
}

static VmsStatus sys_gettim(Call *call)
{
    return write_time(call, call_argument(call, 1), call->routine->variant, vms_time_now());
}

/* A short buffer is the documented way to ask for the date alone. */
static VmsStatus sys_asctim(Call *call)
{
    VmsTime time = read_time(call, call_argument(call, 3), call->routine->variant).local;
    Buffer *text = call_buffer(call);
    if (!time_text_format(time, call_argument(call, 4) & 1, text))
        return SS$_IVTIME;
    return guest_fill_buffer(call, call_argument(call, 2), call_argument(call, 1),
                             buffer_text(text));
}

static VmsStatus sys_bintim(Call *call)
{
    VmsTime time;
    if (!time_text_parse(guest_string(call, call_argument(call, 1)), vms_time_now(), &time))
        return SS$_IVTIME;
    return write_time(call, call_argument(call, 2), call->routine->variant, time);
}

/* An interval has 0 for its year and month. Negative numbers say that an inaccuracy is infinite. */
static VmsStatus sys_numtim(Call *call)
{
    TimeForm form = call->routine->variant;
    ZonedTime time = read_time(call, call_argument(call, 2), form);
    if (!time_text_is_valid(time.local))
        return SS$_IVTIME;
    bool is_interval = time.local < 0;
    VmsTime ticks = is_interval ? -time.local : time.local;
    struct tm date = vms_time_split(ticks);
    int16_t numbers[UNIVERSAL_NUMBERS] = {
        is_interval ? 0 : date.tm_year + TM_YEAR_BASE,
        is_interval ? 0 : date.tm_mon + 1,
        is_interval ? ticks / VMS_TICKS_PER_DAY : date.tm_mday,
        date.tm_hour,
        date.tm_min,
        date.tm_sec,
        ticks % VMS_TICKS_PER_SECOND / TICKS_PER_HUNDREDTH,
        [LOCAL_NUMBERS... UNIVERSAL_NUMBERS - 2] = -1,
        time.zone,
    };
    guest_write(call, call_argument(call, 1), numbers,
                (form == UNIVERSAL ? UNIVERSAL_NUMBERS : LOCAL_NUMBERS) * sizeof *numbers);
    return SS$_NORMAL;
}

static VmsStatus sys_timcon(Call *call)
{
    Address local = call_argument(call, 1), universal = call_argument(call, 2);
    if (call_argument(call, 3))
        return write_time(call, universal, UNIVERSAL, read_time(call, local, LOCAL).local);
    return write_time(call, local, LOCAL, read_time(call, universal, UNIVERSAL).local);
}

static const Routine routines[] = {
    {"SYS$ASCTIM", sys_asctim, "timlen:>word timbuf:>string [timadr:time cvtflg]"},
    {"SYS$ASCUTC", sys_asctim, "timlen:>word timbuf:>string [utcadr:octa cvtflg]",
     .variant = UNIVERSAL},
    {"SYS$BINTIM", sys_bintim, "timbuf:string timadr:>time"},
    {"SYS$BINUTC", sys_bintim, "timbuf:string utcadr:>octa", .variant = UNIVERSAL},
    {"SYS$GETTIM", sys_gettim, "timadr:>time"},
    {"SYS$GETUTC", sys_gettim, "utcadr:>octa", .variant = UNIVERSAL},
    {"SYS$NUMTIM", sys_numtim, "timbuf:>address [timadr:time]"},
    {"SYS$NUMUTC", sys_numtim, "timbuf:>address [utcadr:octa]", .variant = UNIVERSAL},
    {"SYS$TIMCON", sys_timcon, "smnadr:time utcadr:octa cvtflg"},
};

const RoutineFamily sys_times = ROUTINE_FAMILY("Date and time", routines);
