#include "linker/directory.h"

#include "linker/globals.h"
#include "linker/layout.h"
#include "linker/report.h"

enum {
    LONGEST_ENVIRONMENT_PATH = 200
};

/* The first module to mention an entity sets the version that the others must have. */
typedef struct IdentCheck {
    ObjectIdentCheck check;
    const Module *module;
    UT_hash_handle hh;
} IdentCheck;

typedef struct {
    Link *link;
    Module *module;
    uint32_t psects_needed; /* a symbol may come before its psect, so this is checked at the end */
} Directory;

static uint32_t binary_ident(const ObjectIdentCheck *check)
{
    return fields_long(&(Fields){check->ident});
}

static bool idents_agree(const ObjectIdentCheck *first, const ObjectIdentCheck *later)
{
    if (first->is_binary && later->is_binary && !first->must_equal)
        return binary_ident(later) <= binary_ident(first);
    return text_equal(first->ident, later->ident);
}

static void check_ident(Link *link, const Module *module, const ObjectIdentCheck *check)
{
    static const Severity severities[8] = {SEVERITY_WARNING, SEVERITY_INFO,  SEVERITY_ERROR,
                                           SEVERITY_INFO,    SEVERITY_ERROR, SEVERITY_ERROR,
                                           SEVERITY_ERROR,   SEVERITY_ERROR};
    char *name = memory_format("%.*s %.*s", TEXT_ARGS(check->object), TEXT_ARGS(check->entity));
    IdentCheck *first;
    HASH_FIND_STR(link->ident_checks, name, first);
    if (!first) {
        Text key = arena_copy_text(&link->arena, text_of(name));
        first = ARENA_NEW(&link->arena, IdentCheck);
        *first = (IdentCheck){*check, module};
        HASH_ADD_KEYPTR(hh, link->ident_checks, key.start, key.length, first);
    } else if (!idents_agree(&first->check, check)) {
        report_module(link, severities[check->severity], module, "ENTIDMTCH",
                      "modules %.*s and %.*s were compiled with different versions of %s",
                      TEXT_ARGS(first->module->title.name), TEXT_ARGS(module->title.name), name);
    }
    free(name);
}

/* Like the other functions that take a record, this returns NULL or what is wrong with it. */
static const char *add_environment(Directory *directory, const ObjectEnvironment *environment)
{
    Module *module = directory->module;
    if (environment->is_nested && environment->parent >= module->environments.count)
        return "it nests an environment in one that the module has not declared";
    Text outer =
        environment->is_nested ? module->environments.items[environment->parent] : TEXT("");
    if (outer.length > LONGEST_ENVIRONMENT_PATH)
        return "its environments are nested too deeply";
    char *path = memory_format("%.*s%.*s\\", TEXT_ARGS(outer), TEXT_ARGS(environment->name));
    ARRAY_PUSH(&module->environments, arena_copy_text(&directory->link->arena, text_of(path)));
    free(path);
    return NULL;
}

static void need_psect(Directory *directory, unsigned psect)
{
    if (psect >= directory->psects_needed)
        directory->psects_needed = psect + 1;
}

static const char *add_symbol(Directory *directory, const ObjectItem *item)
{
    const ObjectSymbol *symbol = &item->symbol;
    Global *global = globals_enter(directory->link, directory->module, item->scope, symbol->name);
    if (!global)
        return "it puts a symbol in an environment that the module has not declared";
    if (!(symbol->flags & GLOBAL_DEFINED)) {
        globals_refer(directory->link, global, directory->module, symbol->flags & GLOBAL_WEAK);
        return NULL;
    }
    if (symbol->flags & GLOBAL_RELOCATABLE)
        need_psect(directory, symbol->psect);
    globals_define(directory->link, global,
                   (Definition){directory->module, *symbol, item->formals});
    return NULL;
}

static void offer_transfer(Link *link, const Module *module, const ObjectEnd *end)
{
    if (!link->transfer_module || (link->transfer.is_transfer_weak && !end->is_transfer_weak)) {
        link->transfer_module = module;
        link->transfer = *end;
    } else if (!end->is_transfer_weak) {
        report_module(link, SEVERITY_WARNING, module, "MULTFR",
                      "module %.*s also says where the program starts; it starts in module %.*s",
                      TEXT_ARGS(module->title.name), TEXT_ARGS(link->transfer_module->title.name));
    }
}

static const char *end_module(Directory *directory, const ObjectEnd *end)
{
    const Module *module = directory->module;
    if (end->completion > COMPLETION_WARNINGS)
        report_module(directory->link, SEVERITY_ERROR, module, "ERRORS",
                      "module %.*s was compiled with errors", TEXT_ARGS(module->title.name));
    if (end->has_transfer) {
        need_psect(directory, end->transfer_psect);
        offer_transfer(directory->link, module, end);
    }
    if (directory->psects_needed > module->psects.count)
        return "the module ends without a psect that it has referred to";
    return NULL;
}

static const char *take_item(Directory *directory, const ObjectItem *item, LinkOptionList *options)
{
    switch (item->kind) {
    case OBJECT_REMARK:
        if (item->code == HEADER_LANGUAGE)
            directory->module->language = item->text;
        return NULL;
    case OBJECT_PSECT:
        layout_add_psect(directory->link, directory->module, &item->psect);
        return NULL;
    case OBJECT_SYMBOL:
        return add_symbol(directory, item);
    case OBJECT_ENVIRONMENT:
        return add_environment(directory, &item->environment);
    case OBJECT_IDENT_CHECK:
        check_ident(directory->link, directory->module, &item->check);
        return NULL;
    case OBJECT_LINK_OPTION:
        ARRAY_PUSH(options, item->option);
        return NULL;
    case OBJECT_END:
        return end_module(directory, &item->end);
    default:
        return NULL;
    }
}

void directory_read(Link *link, const LinkerInput *input, const ObjectModule *object,
                    LinkOptionList *options)
{
    Module *module = ARENA_NEW(&link->arena, Module);
    *module = (Module){input, object->title, .bytes = object->bytes, .number = link->modules.count};
    ARRAY_PUSH(&link->modules, module);

    Directory directory = {link, module};
    ObjectReader reader = {object->bytes, .skips_commands = true};
    for (ObjectItem item; !reader.mistake && object_next(&reader, &item);)
        reader.mistake = take_item(&directory, &item, options);
    if (reader.mistake)
        report_damage(link, module, &reader, reader.mistake);
}

void directory_free(Link *link)
{
    HASH_CLEAR(hh, link->ident_checks);
    ARRAY_FOR_EACH (module, &link->modules) {
        ARRAY_FREE(&(*module)->psects);
        ARRAY_FREE(&(*module)->environments);
    }
    ARRAY_FREE(&link->modules);
}
