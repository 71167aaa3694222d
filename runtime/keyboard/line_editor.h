/* What typed characters do to a read: terminators, escape sequences, echo and editing. */
#pragma once

#include "runtime/keyboard/keyboard.h"

/* Shows a prompt or an echo on the terminal, even if standard output leads elsewhere. */
void line_editor_show(Runtime *runtime, Text text);

/* Feeds the read, and sets its status if that completes it. Returns how much was used. With
 * `is_raw`, the input comes from a raw terminal; otherwise its lines end in LF or CR LF. */
size_t line_editor_feed(Runtime *runtime, KeyboardRead *read, Text input, bool is_raw);
