/* Linked into each host program, whose `main` the linker's --wrap turns into a call of this. */
#include "host/library/life.h"

Main __real_main, __wrap_main;

int __wrap_main(int argc, char **argv, char **environment)
{
    (void)environment;
    macro32_main(__real_main, argc, argv);
}
