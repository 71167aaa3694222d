/* $SETDFPROT. A process's default protection starts as its umask, and can narrow that. */
#include <sys/stat.h>

#include "rmslib/services/protection.h"
#include "runtime/core/guest.h"
#include "runtime/rms/services.h"

typedef struct {
    bool is_known;
    mode_t first_mask;
    uint16_t protection;
} DefaultProtection;

static void restore_mask(void *state)
{
    umask(((DefaultProtection *)state)->first_mask);
}

static DefaultProtection *default_protection_of(Runtime *runtime)
{
    static const RuntimePart part = {sizeof(DefaultProtection), restore_mask};
    DefaultProtection *state = runtime_part(runtime, &part);
    if (!state->is_known) {
        mode_t mask = umask(ACCESSPERMS);
        umask(mask);
        *state = (DefaultProtection){true, mask, protection_of_mode(~mask)};
    }
    return state;
}

VmsStatus service_set_default_protection(Call *call)
{
    DefaultProtection *state = default_protection_of(call->runtime);
    Address wanted = call_argument(call, 1);
    uint16_t protection = wanted ? guest_word(call, wanted) : state->protection;
    guest_set_optional_word(call, call_argument(call, 2), state->protection);
    state->protection = protection;
    umask(~protection_restrict(~state->first_mask & ACCESSPERMS, protection) & ACCESSPERMS);
    return RMS$_NORMAL;
}
