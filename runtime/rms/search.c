/* $PARSE, $SEARCH and $SETDDIR, and the search that other services begin with. NAM$L_WCC holds the
 * number of a search that is kept here. */
#include "runtime/rms/search.h"

#include "runtime/core/descriptor.h"
#include "runtime/rms/services.h"

enum {
    MOST_SEARCHES = 4096, /* programs abandon searches, so beyond this the slots are used again */
};

typedef struct {
    NameSearch *search;
    Address nam;
    FileId directory;   /* NAM$W_DID when the search began */
    bool is_redirected; /* to another directory than the expanded string's */
} Context;

typedef struct {
    ARRAY(Context) contexts;
    size_t next_victim;
} Searches;

static void end_searches(void *state)
{
    Searches *searches = state;
    ARRAY_FOR_EACH (context, &searches->contexts)
        names_search_end(context->search);
    ARRAY_FREE(&searches->contexts);
}

static Searches *searches_of(const NameBlock *block)
{
    static const RuntimePart part = {sizeof(Searches), end_searches};
    return runtime_part(block->service->call->runtime, &part);
}

static Names *names_of(const NameBlock *block)
{
    return runtime_names(block->service->call->runtime);
}

static void end_context(Context *context)
{
    names_search_end(context->search);
    *context = (Context){0};
}

/* Registers a search for this NAM, ending any earlier one of the same NAM. */
static Context *new_context(const NameBlock *block, NameSearch *search)
{
    Searches *searches = searches_of(block);
    Context *slot = NULL;
    ARRAY_FOR_EACH (context, &searches->contexts)
        if (context->nam == block->address || (!slot && !context->search))
            slot = context;
    if (!slot && searches->contexts.count < MOST_SEARCHES)
        slot = ARRAY_PUSH(&searches->contexts, (Context){0});
    if (!slot)
        slot = &searches->contexts.items[searches->next_victim++ % MOST_SEARCHES];
    end_context(slot);
    *slot = (Context){search, block->address};
    name_block_id(block, NAM$W_DID, &slot->directory);
    bytes_store32(block->nam + NAM$L_WCC, (uint32_t)(slot - searches->contexts.items) + 1);
    return slot;
}

static void release_names(void *names)
{
    file_names_free(names);
}

static FileNames *parse(const NameBlock *block, const NameRequest *request)
{
    Call *call = block->service->call;
    FileNames *names = call_scratch(call, sizeof *names);
    call_defer(call, release_names, names);
    service_require(block->service, names_parse(names_of(block), request, names));
    block->service->name = names->items[0].text;
    if (names->items[0].flags & NAM$M_NODE && !name_block_has_option(block, NAM$M_SYNCHK))
        service_refuse(block->service, RMS$_SUPPORT, "a file on another node");
    return names;
}

static NameSearch *begin_search(const NameBlock *block, const FileNames *names)
{
    FileNames copies = {0};
    ARRAY_FOR_EACH (name, names)
        ARRAY_PUSH(&copies, file_name_copy(name));
    return names_search_parsed(names_of(block), copies);
}

NameBlock search_begin_service(Service *service)
{
    if (service_word(service, FAB$W_IFI))
        service_fail(service, RMS$_IFI);
    return name_block_of(service, service->block);
}

static void release_file(void *file)
{
    found_file_free(file);
}

FoundFile *search_new_file(Service *service)
{
    FoundFile *file = call_scratch(service->call, sizeof *file);
    call_defer(service->call, release_file, file);
    return file;
}

/* False if NAM$T_DVI is empty. It fails the service if that names no device. */
static bool check_device(const NameBlock *block)
{
    const char *field = (const char *)block->nam + NAM$T_DVI;
    Text device = {field + 1, (uint8_t)field[0]};
    if (device.length && (device.length >= NAM$S_DVI || !names_device(names_of(block), device)))
        service_fail(block->service, RMS$_DVI);
    return device.length;
}

static bool find_identified(const NameBlock *block, unsigned field, VmsStatus missing,
                            FoundFile *file)
{
    FileId id;
    if (!name_block_id(block, field, &id))
        return false;
    check_device(block);
    VmsStatus status = names_find_by_id(names_of(block), id, file);
    service_require(block->service, status == RMS$_FNF ? missing : status);
    return true;
}

bool search_by_id(const NameBlock *block, FoundFile *file)
{
    return find_identified(block, NAM$W_FID, RMS$_FNF, file);
}

static bool takes_ids(const NameBlock *block)
{
    return bytes_load32(block->fab + FAB$L_FOP) & FAB$M_NAM;
}

/* The name, type and version in the directory that NAM$W_DID identifies. NULL if that is zero. */
static FileNames *in_identified_directory(const NameBlock *block, const char *name)
{
    FoundFile *directory = search_new_file(block->service);
    if (!find_identified(block, NAM$W_DID, RMS$_DNF, directory))
        return NULL;
    if (!directory->is_directory)
        service_fail(block->service, RMS$_DNF);
    return parse(block, &(NameRequest){text_of(name), text_of(directory->name.text),
                                       .reveal = name_block_has_option(block, NAM$M_NOCONCEAL)});
}

static const FileNames *place_names(const NameBlock *block, const FileNames *names, bool uses_id)
{
    const FileNames *placed =
        uses_id ? in_identified_directory(block, names->items[0].syntax.parts[PART_NAME].start)
                : NULL;
    if (!placed)
        name_block_set_expanded(block, (placed = names)->items);
    if (placed->items[0].flags & NAM$M_WILDCARD)
        service_fail(block->service, RMS$_WLD);
    return placed;
}

const FileNames *search_expand(const NameBlock *block)
{
    NameRequest request = name_block_request(block);
    return place_names(block, parse(block, &request), takes_ids(block));
}

static FileNames *parse_expanded(const NameBlock *block)
{
    return parse(block, &(NameRequest){name_block_expanded(block),
                                       .reveal = name_block_has_option(block, NAM$M_NOCONCEAL)});
}

const FileName *search_expanded_name(const NameBlock *block)
{
    return place_names(block, parse_expanded(block), true)->items;
}

static void release_search(void *search)
{
    names_search_end(search);
}

static NameSearch *begin_brief_search(const NameBlock *block, const FileNames *names)
{
    NameSearch *search = begin_search(block, names);
    call_defer(block->service->call, release_search, search);
    return search;
}

VmsStatus search_first(const NameBlock *block, const FileNames *names, FoundFile *file)
{
    NameSearch *search = begin_brief_search(block, names);
    VmsStatus status = names_search_next(search, file);
    if (names_search_expanded(search)->flags & NAM$M_SEARCH_LIST)
        name_block_set_expanded(block, names_search_expanded(search));
    if (names_search_expanded(search)->flags & NAM$M_WILDCARD)
        service_fail(block->service, RMS$_WLD);
    if (vms_succeeded(status))
        name_block_set_found(block, file);
    return status;
}

VmsStatus search_one(const NameBlock *block, bool is_first_only, FoundFile *file)
{
    if (takes_ids(block) && search_by_id(block, file))
        return RMS$_NORMAL;
    FileNames names = *search_expand(block);
    if (is_first_only)
        names.count = 1;
    return search_first(block, &names, file);
}

void search_in_directory(const NameBlock *block, FileId id, FoundFile *file)
{
    const FileNames *all = in_identified_directory(block, "*.*;*");
    if (!all)
        service_fail(block->service, RMS$_DNF);
    NameSearch *search = begin_brief_search(block, all);
    while (vms_succeeded(names_search_next(search, file))) {
        if (file_ids_equal(file->id, id)) {
            name_block_set_resultant(block, &file->name);
            return;
        }
        found_file_free(file);
    }
    service_fail(block->service, RMS$_FNF);
}

/* Checks that the device and directory exist. For a search list, one element that does is
 * enough. */
static VmsStatus check_directories(const NameBlock *block, const FileNames *names)
{
    VmsStatus status = RMS$_DNF;
    for (size_t i = 0; i < names->count && !vms_succeeded(status); i++) {
        const NamedDevice *device = names->items[i].device;
        FileId id;
        status = names_check_directory(names_of(block), &names->items[i], &id);
        name_block_set_device(block, device);
        name_block_set_id(block, NAM$W_DID, id);
        if (device)
            service_set_device(block->service, device, false);
    }
    return status;
}

/* Without a NAM it only checks the name. */
VmsStatus service_parse(Call *call)
{
    Service service = service_begin(call, FAB$C_BID);
    NameBlock block = search_begin_service(&service);
    NameRequest request = name_block_request(&block);
    if (block.nam)
        bytes_store32(block.nam + NAM$L_WCC, 0);
    name_block_set_id(&block, NAM$W_FID, (FileId){0});
    name_block_set_id(&block, NAM$W_DID, (FileId){0});
    name_block_set_device(&block, NULL);

    FileNames *names = parse(&block, &request);
    name_block_set_expanded(&block, names->items);
    if (!name_block_has_option(&block, NAM$M_SYNCHK)) {
        service_require(&service, check_directories(&block, names));
        if (block.nam)
            new_context(&block, begin_search(&block, names));
    }
    return service_finish(&service, RMS$_NORMAL);
}

/* If the program has changed NAM$W_DID since the search began, restarts it in that directory. */
static Context *follow_directory_id(const NameBlock *block, Context *context)
{
    const FileName *name = names_search_expanded(context->search);
    FileId id;
    if (!name_block_id(block, NAM$W_DID, &id) || file_ids_equal(id, context->directory) ||
        (name->flags & (NAM$M_WILD_DIR | NAM$M_SEARCH_LIST)))
        return context;
    const FileNames *names = in_identified_directory(block, name->syntax.parts[PART_NAME].start);
    context = new_context(block, begin_search(block, names));
    context->is_redirected = true;
    return context;
}

/* The search that NAM$L_WCC names. A new one begins if the program has cleared WCC or has changed
 * the expanded string. */
static Context *current_context(const NameBlock *block)
{
    Service *service = block->service;
    Searches *searches = searches_of(block);
    Text expanded = name_block_expanded(block);
    uint32_t number = bytes_load32(block->nam + NAM$L_WCC);
    if (number == NAM$M_SRCHNMF)
        service_fail(service, RMS$_NMF);
    if (number > searches->contexts.count ||
        (number && !searches->contexts.items[number - 1].search))
        service_fail(service, RMS$_WCC);
    if (!check_device(block))
        service_fail(service, RMS$_NOVALPRS);

    Context *context = number ? &searches->contexts.items[number - 1] : NULL;
    if (context &&
        (context->is_redirected ||
         text_equal_ignoring_case(expanded, text_of(names_search_expanded(context->search)->text))))
        return follow_directory_id(block, context);
    return new_context(block, begin_search(block, parse_expanded(block)));
}

static void release_context(void *context)
{
    end_context(context);
}

void search_next(const NameBlock *block, FoundFile *file)
{
    Service *service = block->service;
    Context *context = current_context(block);
    if (names_search_expanded(context->search)->flags & NAM$M_WILDCARD)
        name_block_require_resultant(block);
    VmsStatus status = names_search_next(context->search, file);

    const FileName *expanded = names_search_expanded(context->search);
    if (expanded->flags & NAM$M_SEARCH_LIST)
        name_block_set_expanded(block, expanded);
    if (!vms_succeeded(status)) {
        call_defer(service->call, release_context, context);
        bytes_store32(block->nam + NAM$L_WCC, NAM$M_SRCHNMF);
        name_block_set_resultant(block, expanded);
        service_fail(service, status);
    }
    name_block_set_found(block, file);
}

VmsStatus service_search(Call *call)
{
    Service service = service_begin(call, FAB$C_BID);
    NameBlock block = search_begin_service(&service);
    search_next(&block, search_new_file(&service));
    return service_finish(&service, RMS$_NORMAL);
}

VmsStatus service_set_default_directory(Call *call)
{
    Names *names = runtime_names(call->runtime);
    Address new = call_argument(call, 1), length = call_argument(call, 2),
            old = call_argument(call, 3);

    /* The new name may lie in the buffer that receives the old one. */
    Buffer *wanted = call_buffer(call);
    buffer_append_text(wanted, guest_optional_string(call, new));
    if (old)
        guest_fill_buffer(call, old, length, names_default_directory(names));
    return new ? names_set_default_directory(names, buffer_text(wanted)) : RMS$_NORMAL;
}
