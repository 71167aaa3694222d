#include "linker/plan.h"

static PlanPsect *find_psect(const LinkPlan *plan, Text name)
{
    PlanPsect *psect;
    HASH_FIND(hh, plan->psects, name.start, name.length, psect);
    return psect;
}

const PlanPsect *plan_find_psect(const LinkPlan *plan, Text name)
{
    return find_psect(plan, name);
}

PlanPsect *plan_enter_psect(LinkPlan *plan, Text name)
{
    PlanPsect *psect = find_psect(plan, name);
    if (!psect) {
        psect = ARENA_NEW(&plan->arena, PlanPsect);
        psect->name = arena_copy_text(&plan->arena, name);
        HASH_ADD_KEYPTR(hh, plan->psects, psect->name.start, psect->name.length, psect);
    }
    return psect;
}

unsigned plan_enter_cluster(LinkPlan *plan, Text name, Place place)
{
    for (size_t i = 0; i < plan->clusters.count; i++)
        if (text_equal(plan->clusters.items[i].name, name))
            return i + 1;
    ARRAY_PUSH(&plan->clusters, (PlanCluster){arena_copy_text(&plan->arena, name), .place = place});
    return plan->clusters.count;
}

void plan_free(LinkPlan *plan)
{
    HASH_CLEAR(hh, plan->psects);
    ARRAY_FREE(&plan->clusters);
    ARRAY_FREE(&plan->symbols);
    ARRAY_FREE(&plan->universals);
    ARRAY_FREE(&plan->shareables);
    arena_free(&plan->arena);
}
