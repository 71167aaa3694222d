/* The condition of a breakpoint, tracepoint or watch: comparisons, joined by AND, OR, XOR and NOT
 * and grouped by parentheses. It holds if its value is not zero. */
#pragma once

#include "debugger/session.h"

/* With `is_trial`, it checks only the syntax and the names. Reports a mistake and returns false. */
bool condition_evaluate(Debugger *debugger, Text text, bool is_trial, bool *holds);
