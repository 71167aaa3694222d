#include "runtime/keyboard/terminal_read.h"

#include "runtime/events/wait.h"
#include "runtime/keyboard/keyboard.h"
#include "vax/vms.h"

typedef struct {
    Runtime *runtime;
    KeyboardRead *read;
} WaitedRead;

static void release_waited_read(void *context)
{
    const WaitedRead *waited = context;
    if (!waited->read->status)
        keyboard_withdraw(waited->runtime, waited->read);
    keyboard_free_read(waited->read);
}

static bool is_complete(Call *call, void *read)
{
    (void)call;
    return ((const KeyboardRead *)read)->status;
}

TerminalReply terminal_read(Call *call, const TerminalRequest *request)
{
    KeyboardRead *read = keyboard_new_read(request);
    WaitedRead *waited = call_scratch(call, sizeof *waited);
    *waited = (WaitedRead){call->runtime, read};
    call_defer(call, release_waited_read, waited);
    keyboard_queue(call->runtime, read);
    event_wait(call, is_complete, read);
    return keyboard_reply(read);
}
