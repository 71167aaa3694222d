/* Prints docs/routines.md from the table of routines. */
#include <stdio.h>

#include "runtime/routines.h"

static const char introduction[] =
    "# Routines\n"
    "\n"
    "Every routine that a program can call. [runtime.md](runtime.md) has what they share.\n"
    "\n"
    "An argument is `name` if it is a number passed by value, and otherwise `name:kind`. `>` "
    "marks\n"
    "an output. Those in `[ ]` may be left off the end, and `...` repeats the last one. The\n"
    "arguments of a JSB routine are named for their registers.\n"
    "\n"
    "| Passed by | Kinds |\n"
    "|---|---|\n"
    "| value | `mask` `status` `address` `routine` |\n"
    "| reference | `byte` `word` `long` `quad` `octa` `f` `d` `g` `h` `time` `items` `fab` `rab` "
    "|\n"
    "| descriptor | `string` `descriptor` |\n"
    "\n"
    "This page is generated: after `./dev test`, run\n"
    "`build/tests/runtime-routine_list > docs/routines.md`.\n";

static void print_routine(const Routine *routine)
{
    static const char *const linkages[] = {
        [LINKAGE_CALL] = "", [LINKAGE_JSB] = " (JSB)", [LINKAGE_DATA] = " (table)"};
    printf("| `%s`%s | ", routine->name, linkages[routine->linkage]);
    if (routine->signature && *routine->signature)
        printf("`%s` ", routine->signature);
    printf("| %s%s|\n", routine->note ? routine->note : "", routine->note ? " " : "");
}

int main(void)
{
    fputs(introduction, stdout);
    const RoutineFamily *family;
    for (size_t index = 0; (family = routine_family(index)); index++) {
        printf("\n## %s\n\n| Routine | Arguments | Notes |\n|---|---|---|\n", family->title);
        for (size_t i = 0; i < family->count; i++)
            print_routine(&family->routines[i]);
    }
    return 0;
}
