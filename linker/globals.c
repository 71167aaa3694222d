#include "linker/globals.h"

#include "linker/report.h"
#include "linker/shareables.h"
#include "vax/symbols.h"

Global *globals_find(const Link *link, Text name)
{
    Global *global;
    HASH_FIND(hh, link->globals, name.start, name.length, global);
    return global;
}

static Global *enter_name(Link *link, Text name)
{
    Global *global = globals_find(link, name);
    if (!global) {
        global = ARENA_NEW(&link->arena, Global);
        global->name = arena_copy_text(&link->image->arena, name);
        HASH_ADD_KEYPTR(hh, link->globals, global->name.start, global->name.length, global);
    }
    return global;
}

Global *globals_enter(Link *link, const Module *module, ObjectScope scope, Text name)
{
    if (!scope.is_local)
        return enter_name(link, name);
    if (scope.environment >= module->environments.count)
        return NULL;
    Buffer path = {0};
    buffer_append_text(&path, module->environments.items[scope.environment]);
    buffer_append_text(&path, name);
    Global *global = enter_name(link, buffer_text(&path));
    buffer_free(&path);
    return global;
}

static bool is_weak_definition(Definition definition)
{
    return definition.symbol.flags & GLOBAL_WEAK;
}

void globals_define(Link *link, Global *global, Definition definition)
{
    if (definition.module->input->use.is_selective && global->origin == ORIGIN_NONE &&
        !global->uses) {
        if (!global->definition.module)
            global->definition = definition;
    } else if (global->origin != ORIGIN_MODULE ||
               (is_weak_definition(global->definition) && !is_weak_definition(definition))) {
        global->origin = ORIGIN_MODULE;
        global->definition = definition;
    } else if (!is_weak_definition(definition) && !definition.module->input->use.is_selective) {
        ARRAY_PUSH(&link->rivals, (Rival){global, definition});
    }
}

void globals_refer(Link *link, Global *global, const Module *module, bool is_weak)
{
    if (!global->last_use || global->last_use->module != module) {
        Use *use = ARENA_NEW(&link->arena, Use);
        use->module = module;
        *(global->last_use ? &global->last_use->next : &global->uses) = use;
        global->last_use = use;
    }
    if (!is_weak && !global->is_needed) {
        global->is_needed = true;
        ARRAY_PUSH(&link->needed, global);
    }
}

static uint32_t value_of(Definition definition)
{
    const ObjectSymbol *symbol = &definition.symbol;
    if (!(symbol->flags & GLOBAL_RELOCATABLE))
        return symbol->value;
    return definition.module->psects.items[symbol->psect]->address + symbol->value;
}

static bool is_relocatable(Definition definition)
{
    return definition.symbol.flags & GLOBAL_RELOCATABLE &&
           definition.module->psects.items[definition.symbol.psect]->declared.flags & PSECT_REL;
}

/* A label in a psect that is laid over a shareable image's becomes an offset from that import. */
static void place_label(Global *global)
{
    const Contribution *part =
        global->definition.module->psects.items[global->definition.symbol.psect];
    const Global *start = part->shared;
    global->piece = part->piece;
    if (!start)
        return;
    global->origin = ORIGIN_ROUTINE;
    global->import = start->import;
    global->is_relocatable = false;
}

/* As on VMS, a weak reference searches no library. The run-time system takes the place of VMS's
 * libraries, so it is not searched for one either. */
static void resolve(Link *link, Global *global)
{
    if (global->origin == ORIGIN_NONE && global->is_needed && global->definition.module)
        global->origin = ORIGIN_MODULE;
    if (global->origin == ORIGIN_MODULE) {
        global->value = value_of(global->definition);
        global->is_relocatable = is_relocatable(global->definition);
        if (global->is_relocatable)
            place_label(global);
    }
    if (global->origin == ORIGIN_NONE && global->uses && shareables_resolve(link, global))
        return;
    const Relocation *relocation = link->options->relocation;
    bool is_hosts = relocation && relocation_imports(relocation, global->name);
    global->is_needed |= is_hosts;
    if (global->origin != ORIGIN_NONE || !global->is_needed)
        return;
    bool (*has_routine)(Text) = link->options->host.has_routine;
    bool is_routine =
        is_hosts || (has_routine && !link->image->is_vms && has_routine(global->name));
    bool keeps_name = is_routine || link->options->undefined == UNDEFINED_IS_EXPECTED;
    const VmsSymbol *symbol = keeps_name ? NULL : vms_symbol_find(global->name);
    if (symbol) {
        global->origin = ORIGIN_VMS_SYMBOL;
        global->value = symbol->value;
        return;
    }
    is_routine |= relocation && relocation->imports_all;
    global->origin = is_routine ? ORIGIN_ROUTINE : ORIGIN_UNDEFINED;
    global->import = link->image->imports.count;
    ARRAY_PUSH(&link->image->imports, (ImageImport){global->name, !is_routine});
}

/* A SYMBOL option silently overrides a module's constant. It overrides a label with a warning. */
static void check_rival(Link *link, const Rival *rival)
{
    const Module *first = rival->global->definition.module, *second = rival->definition.module;
    if (first == link->options_module && is_relocatable(rival->definition))
        report_module(link, SEVERITY_WARNING, second, "MULDEF",
                      "the label %.*s of module %.*s is overridden by a SYMBOL option",
                      TEXT_ARGS(rival->global->name), TEXT_ARGS(second->title.name));
    if (first != link->options_module && value_of(rival->definition) != rival->global->value)
        report_module(link, SEVERITY_ERROR, second, "MULDEF",
                      "module %.*s defines %.*s, which module %.*s of %s has defined already",
                      TEXT_ARGS(second->title.name), TEXT_ARGS(rival->global->name),
                      TEXT_ARGS(first->title.name), first->input->path);
}

static void mark_universals(Link *link)
{
    const LinkPlan *plan = &link->options->plan;
    for (Global *global = link->globals; global; global = global->hh.next)
        global->is_universal =
            global->origin == ORIGIN_MODULE &&
            (plan->are_all_universal || global->definition.symbol.flags & GLOBAL_UNIVERSAL);
    ARRAY_FOR_EACH (universal, &plan->universals) {
        Global *global = globals_find(link, universal->name);
        if (global && global->origin == ORIGIN_MODULE)
            global->is_universal = true;
        else
            diagnostics_report(link->diagnostics, SEVERITY_WARNING, universal->place, "UDFSYM",
                               "no module defines the universal symbol %.*s",
                               TEXT_ARGS(universal->name));
    }
}

void globals_resolve(Link *link)
{
    if (link->image->is_vms)
        shareables_add_built_in(link);
    for (Global *global = link->globals; global; global = global->hh.next)
        resolve(link, global);
    ARRAY_FOR_EACH (rival, &link->rivals)
        check_rival(link, rival);
    mark_universals(link);
}

void globals_use(Link *link, Global *global, const Module *module, uint32_t address)
{
    if (global->origin == ORIGIN_NONE && !global->uses) { /* no directory has named it */
        globals_refer(link, global, module, false);
        resolve(link, global);
    }
    Use *use = global->current_use ? global->current_use : global->uses;
    while (use && use->next && use->next->module->number <= module->number)
        use = use->next;
    global->current_use = use;
    if (use && !use->address)
        use->address = address;
}
