#include "runtime/events/flags.h"

#include <assert.h>

#include "runtime/events/wait.h"
#include "vax/vms.h"

enum {
    FLAGS_IN_CLUSTER = 32,
    LOCAL_CLUSTERS = 2,
    CLUSTER_COUNT = 4,
    MOST_COMMON_CLUSTERS = 64,
};

typedef struct {
    char name[LONGEST_CLUSTER_NAME];
    size_t name_length; /* 0 if the entry is free */
    uint32_t flags;
} CommonCluster;

typedef struct {
    uint32_t local[LOCAL_CLUSTERS];
    CommonCluster *associated[CLUSTER_COUNT];
    CommonCluster common[MOST_COMMON_CLUSTERS];
} EventFlags;

static const RuntimePart flags_part = {sizeof(EventFlags)};

/* Only the low byte of a flag's number counts. */
static unsigned cluster_number(uint32_t flag)
{
    return (uint8_t)flag / FLAGS_IN_CLUSTER;
}

static uint32_t flag_bit(uint32_t flag)
{
    return 1u << flag % FLAGS_IN_CLUSTER;
}

/* Returns the state of the flag, or why there is no such flag. */
static VmsStatus find_cluster(Runtime *runtime, uint32_t flag, uint32_t **cluster)
{
    EventFlags *flags = runtime_part(runtime, &flags_part);
    unsigned number = cluster_number(flag);
    if (number >= CLUSTER_COUNT)
        return SS$_ILLEFC;
    if (number >= LOCAL_CLUSTERS && !flags->associated[number])
        return SS$_UNASEFC;
    *cluster = number < LOCAL_CLUSTERS ? &flags->local[number] : &flags->associated[number]->flags;
    return **cluster & flag_bit(flag) ? SS$_WASSET : SS$_WASCLR;
}

VmsStatus event_flag_set(Runtime *runtime, uint32_t flag)
{
    uint32_t *cluster;
    VmsStatus status = find_cluster(runtime, flag, &cluster);
    if (vms_succeeded(status))
        *cluster |= flag_bit(flag);
    return status;
}

VmsStatus event_flag_clear(Runtime *runtime, uint32_t flag)
{
    uint32_t *cluster;
    VmsStatus status = find_cluster(runtime, flag, &cluster);
    if (vms_succeeded(status))
        *cluster &= ~flag_bit(flag);
    return status;
}

typedef struct {
    uint32_t flag, mask;
    bool needs_all;
} FlagWait;

static bool flags_are_set(Call *call, void *context)
{
    const FlagWait *wait = context;
    uint32_t *cluster;
    VmsStatus status = find_cluster(call->runtime, wait->flag, &cluster);
    if (!vms_succeeded(status))
        call_return(call, status);
    return wait->needs_all ? (*cluster & wait->mask) == wait->mask : *cluster & wait->mask;
}

VmsStatus event_flag_wait_for_mask(Call *call, uint32_t flag, uint32_t mask, bool needs_all)
{
    event_wait(call, flags_are_set, &(FlagWait){flag, mask, needs_all});
    return SS$_NORMAL;
}

VmsStatus event_flag_wait(Call *call, uint32_t flag)
{
    return event_flag_wait_for_mask(call, flag, flag_bit(flag), true);
}

VmsStatus event_flag_read(Runtime *runtime, uint32_t flag, uint32_t *flags)
{
    uint32_t *cluster;
    VmsStatus status = find_cluster(runtime, flag, &cluster);
    if (vms_succeeded(status))
        *flags = *cluster;
    return status;
}

/* An empty name finds a free entry. */
static CommonCluster *find_common(EventFlags *flags, Text name)
{
    for (CommonCluster *common = flags->common; common < flags->common + MOST_COMMON_CLUSTERS;
         common++)
        if (text_equal((Text){common->name, common->name_length}, name))
            return common;
    return NULL;
}

static void delete_if_unused(const EventFlags *flags, CommonCluster *common)
{
    for (size_t number = 0; number < CLUSTER_COUNT; number++)
        if (flags->associated[number] == common)
            return;
    if (common)
        *common = (CommonCluster){0};
}

static void associate(EventFlags *flags, unsigned number, CommonCluster *common)
{
    CommonCluster *earlier = flags->associated[number];
    flags->associated[number] = common;
    delete_if_unused(flags, earlier);
}

bool event_flag_is_common(uint32_t flag)
{
    return cluster_number(flag) >= LOCAL_CLUSTERS && cluster_number(flag) < CLUSTER_COUNT;
}

VmsStatus event_cluster_associate(Runtime *runtime, uint32_t flag, Text name, bool is_permanent)
{
    assert(event_flag_is_common(flag) && name.length && name.length <= LONGEST_CLUSTER_NAME);
    EventFlags *flags = runtime_part(runtime, &flags_part);
    CommonCluster *common = find_common(flags, name);
    if (!common) {
        if (is_permanent)
            return SS$_NOPRIV;
        if (!(common = find_common(flags, TEXT(""))))
            return SS$_EXQUOTA;
        memcpy(common->name, name.start, common->name_length = name.length);
    }
    associate(flags, cluster_number(flag), common);
    return SS$_NORMAL;
}

void event_cluster_dissociate(Runtime *runtime, uint32_t flag)
{
    assert(event_flag_is_common(flag));
    associate(runtime_part(runtime, &flags_part), cluster_number(flag), NULL);
}
