#include "cli/stopping.h"

#include <stddef.h>

sigset_t stopping_hold(void)
{
    sigset_t held, before;
    sigemptyset(&held);
    sigaddset(&held, SIGINT);
    sigaddset(&held, SIGTERM);
    signal(SIGXFSZ, SIG_IGN);
    sigprocmask(SIG_BLOCK, &held, &before);
    return before;
}

bool stopping_is_asked(void)
{
    sigset_t pending;
    return sigpending(&pending) == 0 &&
           (sigismember(&pending, SIGINT) || sigismember(&pending, SIGTERM));
}

void stopping_release(const sigset_t *before)
{
    sigprocmask(SIG_SETMASK, before, NULL);
}
