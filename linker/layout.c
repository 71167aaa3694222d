#include "linker/layout.h"

#include <sys/param.h>

#include "linker/report.h"
#include "linker/shareables.h"

#define NO_ADDRESS UINT32_MAX

enum {
    /* The attributes whose disagreement can change what a program does. */
    BINDING_FLAGS = PSECT_OVR | PSECT_REL | PSECT_WRT,
};

static void check_attributes(Link *link, const Contribution *first, const Contribution *later)
{
    unsigned differences = (first->declared.flags ^ later->declared.flags) & BINDING_FLAGS;
    if (!differences)
        return;
    const char *what = differences & PSECT_REL   ? "REL or ABS"
                       : differences & PSECT_OVR ? "CON or OVR"
                                                 : "WRT or NOWRT";
    report_module(link, differences & PSECT_REL ? SEVERITY_ERROR : SEVERITY_WARNING, later->module,
                  "MULPSC", "modules %.*s and %.*s disagree whether psect %.*s is %s",
                  TEXT_ARGS(first->module->title.name), TEXT_ARGS(later->module->title.name),
                  TEXT_ARGS(later->declared.name), what);
}

/* Psects of one name are joined within a cluster, and across clusters too if they are GBL. */
static LinkedPsect *enter_psect(Link *link, const ObjectPsect *declared, unsigned cluster)
{
    Text name = declared->name;
    LinkedPsect *psect, *global = NULL;
    if (declared->flags & PSECT_GBL)
        HASH_FIND(global_hh, link->global_psects, name.start, name.length, global);
    if (global)
        return global;
    char *key = arena_allocate(&link->arena, sizeof cluster + name.length);
    memcpy(mempcpy(key, &cluster, sizeof cluster), name.start, name.length);
    HASH_FIND(hh, link->psects, key, sizeof cluster + name.length, psect);
    if (!psect) {
        psect = ARENA_NEW(&link->arena, LinkedPsect);
        psect->cluster = cluster;
        HASH_ADD_KEYPTR(hh, link->psects, key, sizeof cluster + name.length, psect);
        if (declared->flags & PSECT_GBL)
            HASH_ADD_KEYPTR(global_hh, link->global_psects, name.start, name.length, psect);
    }
    return psect;
}

bool layout_has_psect(const Link *link, Text name)
{
    LinkedPsect *psect;
    HASH_FIND(global_hh, link->global_psects, name.start, name.length, psect);
    return psect;
}

/* A VMS image finds its list of initialization procedures between two empty psects, whose names
 * sort around LIB$INITIALIZE. That works only if all three have the same attributes. */
static bool is_initialization_list(Text name)
{
    return text_starts_with_ignoring_case(name,
                                          text_slice(INITIALIZATION, 0, INITIALIZATION.length - 1));
}

void layout_add_psect(Link *link, Module *module, const ObjectPsect *declared)
{
    static const PlanPsect unchanged;
    const PlanPsect *planned = plan_find_psect(&link->options->plan, declared->name);
    planned = planned ? planned : &unchanged;
    Contribution *contribution = ARENA_NEW(&link->arena, Contribution);
    *contribution = (Contribution){*declared, module};
    contribution->declared.flags = (declared->flags & ~planned->cleared) | planned->set;
    ARRAY_PUSH(&module->psects, contribution);
    if ((contribution->shared = shareables_find_psect(link, module, &contribution->declared)))
        return;

    unsigned cluster = planned->cluster ? planned->cluster : module->input->use.cluster;
    if (link->image->is_vms && is_initialization_list(declared->name)) {
        contribution->declared.flags = PSECT_REL | PSECT_GBL | PSECT_RD;
        cluster = DEFAULT_CLUSTER;
    }
    LinkedPsect *psect = enter_psect(link, &contribution->declared, cluster);
    if (psect->first) {
        check_attributes(link, psect->first, contribution);
        psect->last->next = contribution;
    } else {
        psect->first = contribution;
    }
    psect->last = contribution;
    psect->is_solitary = planned->is_solitary;
    psect->alignment = MAX(psect->alignment, MAX(declared->alignment, planned->alignment));
}

/* Sections come in the order of this number: read-only data, writable data, read-only code,
 * writable code, and then the same four for vectors. A shareable image also parts SHR from NOSHR,
 * and NOPIC from PIC. */
static int section_of(const Link *link, const LinkedPsect *psect)
{
    unsigned flags = psect->first->declared.flags;
    unsigned sharing =
        link->image->is_shareable ? !(flags & PSECT_SHR) + 2 * !!(flags & PSECT_PIC) : 0;
    return !!(flags & PSECT_WRT) + 2 * !!(flags & PSECT_EXE) + 4 * sharing +
           16 * !!(flags & PSECT_VEC);
}

static int compare_psects(const LinkedPsect *a, const LinkedPsect *b)
{
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    int order = 2 * (a->section - b->section) + a->is_solitary - b->is_solitary;
    return order ? order : text_compare(a->first->declared.name, b->first->declared.name);
}

static void add_parts(Link *link, const LinkedPsect *psect)
{
    Text name = arena_copy_text(&link->image->arena, psect->first->declared.name);
    for (const Contribution *part = psect->first; part; part = part->next)
        if (part->declared.size)
            ARRAY_PUSH(&link->image->parts,
                       (ImagePart){name, part->address, part->declared.size, part->module->number,
                                   psect->first->declared.flags});
}

static bool place_psect(Link *link, LinkedPsect *psect, uint32_t from)
{
    psect->address = roundup(from, 1U << psect->alignment);
    bool is_overlaid = psect->first->declared.flags & PSECT_OVR;
    uint32_t end = psect->address;
    for (Contribution *part = psect->first; part; part = part->next) {
        part->address = is_overlaid ? psect->address : roundup(end, 1U << part->declared.alignment);
        if ((uint64_t)part->address + part->declared.size > link->limit) {
            report_module(link, SEVERITY_ERROR, part->module, "IMGSIZ",
                          "psect %.*s of module %.*s takes the image past the limit of %u MiB",
                          TEXT_ARGS(part->declared.name), TEXT_ARGS(part->module->title.name),
                          link->limit >> 20);
            return false;
        }
        end = MAX(end, part->address + part->declared.size);
    }
    psect->size = end - psect->address;
    add_parts(link, psect);
    return true;
}

/* 0 if the linker chooses. */
static uint32_t base_of(const Link *link, unsigned cluster)
{
    return cluster == DEFAULT_CLUSTER ? 0 : link->options->plan.clusters.items[cluster - 1].base;
}

/* Clusters with a base come first, by address. The others follow in their order. */
static unsigned rank_of(const Link *link, unsigned cluster)
{
    const unsigned clusters = link->options->plan.clusters.count + 1;
    uint32_t base = base_of(link, cluster);
    if (!base)
        return clusters + (cluster == DEFAULT_CLUSTER ? clusters : cluster);
    unsigned rank = 0;
    for (unsigned other = 1; other < clusters; other++)
        rank += base_of(link, other) < base || (base_of(link, other) == base && other < cluster);
    return rank;
}

/* Where a section starts if the one before it ends at `end`. NO_ADDRESS after a report. */
static uint32_t start_section(Link *link, const LinkedPsect *psect, uint32_t end)
{
    const LinkPlan *plan = &link->options->plan;
    uint32_t base = base_of(link, psect->cluster);
    if (!base)
        return MAX(roundup(end, IMAGE_PAGE), plan->base);
    if (link->sections.count && ARRAY_LAST(&link->sections)->cluster == psect->cluster)
        return roundup(end, IMAGE_PAGE);
    if (base >= end)
        return base;
    const PlanCluster *cluster = &plan->clusters.items[psect->cluster - 1];
    diagnostics_report(link->diagnostics, SEVERITY_ERROR, cluster->place, NULL,
                       "cluster %.*s cannot start at %%X%X, since the one before it ends at %%X%X",
                       TEXT_ARGS(cluster->name), base, end);
    return NO_ADDRESS;
}

static bool has_base(const LinkPlan *plan)
{
    ARRAY_FOR_EACH (cluster, &plan->clusters)
        if (cluster->base)
            return true;
    return plan->base;
}

bool layout_place(Link *link)
{
    if (link->image->is_shareable && has_base(&link->options->plan))
        return diagnostics_fail(link->diagnostics, link->options->plan.path,
                                "a shareable image with a base address is not supported");
    for (LinkedPsect *psect = link->psects; psect; psect = psect->hh.next) {
        psect->rank = rank_of(link, psect->cluster);
        psect->section = section_of(link, psect);
    }
    HASH_SORT(link->psects, compare_psects);
    uint32_t end = link->start;
    const LinkedPsect *previous = NULL;
    for (LinkedPsect *psect = link->psects; psect; psect = psect->hh.next) {
        unsigned flags = psect->first->declared.flags;
        if (!(flags & PSECT_REL))
            continue;
        if (!previous || psect->section != previous->section ||
            psect->cluster != previous->cluster || psect->is_solitary) {
            end = start_section(link, psect, end);
            if (end == NO_ADDRESS)
                return false;
            ARRAY_PUSH(&link->sections, (Section){end, end, flags, psect->cluster});
        }
        if (!place_psect(link, psect, end))
            return false;
        end = psect->address + psect->size;
        ARRAY_LAST(&link->sections)->end = roundup(end, IMAGE_PAGE);
        previous = psect;
    }
    return true;
}
