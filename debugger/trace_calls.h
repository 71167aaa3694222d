/* A call of the run-time system as text, decoded by the routine's signature. */
#pragma once

#include "debugger/values.h"
#include "runtime/core/call.h"

/* As it begins: the routine and its inputs. */
void trace_show_call(Subject subject, const Call *call, Buffer *out);

/* As it ends: R0 and the outputs. */
void trace_show_result(Subject subject, const Call *call, Buffer *out);

bool trace_is_rms_service(const Routine *routine);
