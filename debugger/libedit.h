/* The line editor's library. It is loaded when the debugger first prompts on a terminal, because
 * linking it would add four shared libraries to the start of every command. */
#pragma once

#include <histedit.h>
#include <stdbool.h>

typedef struct {
    __typeof__(el_init) *el_init;
    __typeof__(el_set) *el_set;
    __typeof__(el_source) *el_source;
    __typeof__(el_gets) *el_gets;
    __typeof__(el_end) *el_end;
    __typeof__(history_init) *history_init;
    __typeof__(history) *history;
    __typeof__(history_end) *history_end;
} Libedit;

/* On failure it tells the user why. The library stays loaded. */
bool libedit_load(Libedit *libedit);
