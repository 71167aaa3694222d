/* The queue of ASTs, and their delivery. */
#pragma once

#include "runtime/core/process.h"

enum {
    AST_QUOTA = 4096 /* of those that are queued */
};

/* Queues an AST. It runs as soon as ASTs are enabled and none is active: at the earliest when the
 * current routine returns or waits. A routine of 0 queues nothing. False if the quota is used up.
 */
bool ast_queue(Runtime *runtime, Address routine, uint32_t parameter);

bool ast_is_active(const Runtime *runtime);

size_t ast_quota_left(Runtime *runtime);

/* Runs the queued ASTs, if they are enabled and none is active. The program then goes on as it was.
 */
void ast_deliver(Runtime *runtime);

/* Returns the previous setting. */
bool ast_enable(Runtime *runtime, bool is_enabled);
bool ast_is_enabled(Runtime *runtime);
