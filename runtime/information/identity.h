/* Who the process is. It is the only one that a program can see. */
#pragma once

#include "runtime/information/items.h"
#include "vax/time.h"

enum {
    IDENTITY_LONGEST_NAME = 15
};

typedef struct {
    uint32_t pid, uic;
    char user[IDENTITY_LONGEST_NAME + 1];
    char name[IDENTITY_LONGEST_NAME + 1];
    uint32_t priority;
    uint64_t privileges;
    bool resource_wait_is_off, resume_is_pending;
} Identity;

#define IDENTITY_PRIVILEGES ((uint64_t)1 << PRV$V_TMPMBX | (uint64_t)1 << PRV$V_NETMBX)

enum {
    IDENTITY_BASE_PRIORITY = 4
};

Identity *identity_of_process(Runtime *runtime);

/* The item that names the node, which is the host. */
uint64_t identity_node_name(Call *call, const ItemQuery *query);

/* Abandons the call unless its `pidadr` argument, at this position, and its `prcnam`, at the next,
 * name this process. */
void identity_require_self(Call *call, unsigned position);
