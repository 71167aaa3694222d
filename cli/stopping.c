#include "cli/stopping.h"

#include "base/memory.h"

static const int stopping_signals[] = {SIGINT, SIGTERM, SIGHUP};

sigset_t stopping_hold(void)
{
    sigset_t held, before;
    sigemptyset(&held);
    for (size_t i = 0; i < COUNT_OF(stopping_signals); i++) {
        struct sigaction action; /* an ignored signal would be pending all the same while blocked */
        if (sigaction(stopping_signals[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&held, stopping_signals[i]);
    }
    signal(SIGXFSZ, SIG_IGN);
    sigprocmask(SIG_BLOCK, &held, &before);
    return before;
}

bool stopping_is_asked(void)
{
    sigset_t pending;
    sigpending(&pending);
    for (size_t i = 0; i < COUNT_OF(stopping_signals); i++)
        if (sigismember(&pending, stopping_signals[i]))
            return true;
    return false;
}

void stopping_release(const sigset_t *before)
{
    sigprocmask(SIG_SETMASK, before, NULL);
}
