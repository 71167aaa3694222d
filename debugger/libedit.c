#include "debugger/libedit.h"

#include <dlfcn.h>

#include "base/memory.h"

/* Debian's name for the library, and the one that its authors give it. */
static const char *const libedit_names[] = {"libedit.so.2", "libedit.so.0"};

#define FIND(function) (libedit->function = dlsym(library, #function))

static bool find_functions(void *library, Libedit *libedit)
{
    return FIND(el_init) && FIND(el_set) && FIND(el_source) && FIND(el_gets) && FIND(el_end) &&
           FIND(history_init) && FIND(history) && FIND(history_end);
}

bool libedit_load(Libedit *libedit)
{
    for (size_t i = 0; i < COUNT_OF(libedit_names); i++) {
        void *library = dlopen(libedit_names[i], RTLD_LAZY);
        if (library && find_functions(library, libedit))
            return true;
    }
    fprintf(stderr,
            "macro32: the debugger needs %s to read commands from a terminal; install it, "
            "or give them through a pipe\n",
            libedit_names[0]);
    return false;
}
