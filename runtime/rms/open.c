/* $OPEN and $CREATE. */
#include "runtime/information/quotas.h"
#include "runtime/rms/attributes.h"
#include "runtime/rms/display.h"
#include "runtime/rms/mailbox.h"
#include "runtime/rms/search.h"
#include "runtime/rms/services.h"
#include "runtime/rms/user_open.h"
#include "runtime/rms/xab_items.h"

/* STV gets a channel number that the program cannot use, as on VMS. These numbers lie above any
 * that $ASSIGN gives. */
enum {
    FIRST_INNER_CHANNEL = 0x1000,
    CHANNEL_STEP = 16,
    MOST_SEARCHES = 100, /* for a file that other processes keep replacing */
};

typedef struct {
    Service *service;
    NameBlock names;
    XabChain chain;
    OpenFile *file;
    RmsAttributes requested;
    bool is_gone; /* what was found was erased or renamed before it could be opened */
} Opening;

static Opening begin_opening(Service *service, uint8_t access)
{
    Opening opening = {service, search_begin_service(service),
                       xab_chain(service, service_long(service, FAB$L_XAB))};
    if (service_options(service) & FAB$M_NFS)
        service_refuse(service, RMS$_SUPPORT, "FOP=NFS, access to a whole volume,");
    uint8_t sharing = service->block[FAB$B_SHR];
    if ((service_options(service) & FAB$M_UFO) && !(sharing & (FAB$M_UPI | FAB$M_NIL)) &&
        (sharing & (FAB$M_SHRPUT | FAB$M_SHRUPD | FAB$M_SHRDEL)))
        service_fail(service, RMS$_SHR);
    opening.file = session_new_file(service);
    opening.file->access = access;
    opening.file->sharing = sharing;
    return opening;
}

typedef ARRAY(char *) Notes;

static void end_notes(void *notes)
{
    ARRAY_FREE_WITH_ITEMS((Notes *)notes);
}

/* A program may open one file again and again, so each note is given once. */
static void note_once(void *runtime, const char *path, const char *text)
{
    static const RuntimePart part = {sizeof(Notes), end_notes};
    Notes *given = runtime_part(runtime, &part);
    char *note = memory_format("%s: %s", path, text);
    ARRAY_FOR_EACH (earlier, given) {
        if (strcmp(*earlier, note) == 0) {
            free(note);
            return;
        }
    }
    runtime_note(runtime, "%s", *ARRAY_PUSH(given, note));
}

/* With FOP=UFO the program reads raw blocks, so the engine opens the file for block I/O. */
static RmsOpening engine_opening(const Opening *opening)
{
    uint32_t options = service_options(opening->service);
    RmsOpening result = {opening->file->access, opening->file->sharing, options,
                         .listener = note_once, .context = opening->service->call->runtime};
    if (options & FAB$M_UFO) {
        result.access |= FAB$M_BIO;
        result.sharing |= result.sharing & ~(FAB$M_NIL | FAB$M_MSE) ? FAB$M_UPI : 0;
    }
    return result;
}

/* On a terminal or a pipe, $OPEN ignores RAT and uses CR, unless RAT is PRN. $CREATE uses RAT. */
static VmsStatus open_unit(const Opening *opening, bool is_creation)
{
    OpenFile *file = opening->file;
    const uint8_t *fab = opening->service->block;
    uint8_t attributes = is_creation || (fab[FAB$B_RAT] & FAB$M_PRN) ? fab[FAB$B_RAT] : FAB$M_CR;
    if (is_creation && fab[FAB$B_ORG] != FAB$C_SEQ)
        return RMS$_DEV;
    if (fab[FAB$B_RFM] > FAB$C_MAXRFM)
        return RMS$_RFM;

    file->medium = MEDIUM_UNIT;
    file->unit = (Unit){
        .format = fab[FAB$B_RFM] ? fab[FAB$B_RFM] : FAB$C_VAR,
        .attributes = attributes,
        .control_size = fab[FAB$B_RFM] == FAB$C_VFC ? (fab[FAB$B_FSZ] ? fab[FAB$B_FSZ] : 2) : 0,
    };
    return unit_open(opening->service->call, &file->found, open_file_is_written(file), &file->unit);
}

static bool is_unit(const FoundFile *found)
{
    return !found->path || found->is_pipe;
}

static VmsStatus open_found(Opening *opening, bool is_creation)
{
    OpenFile *file = opening->file;
    if (is_unit(&file->found))
        return open_unit(opening, is_creation);
    if (file->found.is_directory) {
        file->medium = MEDIUM_DIRECTORY;
        return open_file_is_written(file) ? RMS$_PRV : RMS$_NORMAL;
    }
    RmsOpening how = engine_opening(opening);
    return names_open(runtime_names(opening->service->call->runtime), &file->found, &how,
                      &file->engine, &opening->is_gone);
}

static VmsStatus finish_opening(const Opening *opening, VmsStatus status)
{
    Service *service = opening->service;
    OpenFile *file = opening->file;
    service_require(service, status);
    VmsStatus shown = attributes_display(service, &opening->chain, file, file->is_new);
    file->opening = engine_opening(opening);
    file->organization = service->block[FAB$B_ORG];
    file->format = service->block[FAB$B_RFM];
    file->record_size = service_word(service, FAB$W_MRS);

    if (service_options(service) & FAB$M_UFO) {
        service->value = user_open_channel(service, file);
    } else {
        file->is_ready = true;
        quota_count_file(service->call->runtime, file->medium != MEDIUM_UNIT);
        service->value = FIRST_INNER_CHANNEL + file->identifier * CHANNEL_STEP;
        bytes_store16(service->block + FAB$W_IFI, file->identifier);
    }
    file->disposition |= service_options(service) & OPEN_FILE_DISPOSITIONS;
    return service_finish(service, status == RMS$_NORMAL ? shown : status);
}

VmsStatus service_open(Call *call)
{
    Service service = service_begin(call, FAB$C_BID);
    uint8_t access = service.block[FAB$B_FAC];
    Opening opening = begin_opening(&service, access & FAB$M_PUT ? access : access | FAB$M_GET);
    VmsStatus status = search_one(&opening.names, false, &opening.file->found);
    if (status == RMS$_DEV &&
        mailbox_open(&service, search_expand(&opening.names)->items, opening.file))
        return finish_opening(&opening, RMS$_NORMAL);
    for (unsigned searches = 1; vms_succeeded(status); searches++) {
        opening.is_gone = false;
        status = open_found(&opening, false);
        if (!opening.is_gone || searches == MOST_SEARCHES)
            break;
        found_file_free(&opening.file->found);
        status = search_one(&opening.names, false, &opening.file->found);
    }
    return finish_opening(&opening, status);
}

static VmsStatus make_file(void *context, const char *path, const RmsPlacement *placement)
{
    Opening *opening = context;
    RmsOpening how = engine_opening(opening);
    how.placement = placement;
    return rms_create(path, &opening->requested, &how, &opening->file->engine);
}

static VmsStatus create_named(Opening *opening, const FileName *name, VersionRule rule)
{
    Names *names = runtime_names(opening->service->call->runtime);
    FoundFile *found = &opening->file->found;
    VmsStatus status = names_create(names, name, rule, make_file, opening, found);
    if (!vms_succeeded(status))
        return status;
    if (is_unit(found))
        return open_unit(opening, true);
    opening->file->is_new = true;
    opening->file->has_given_revision = opening->requested.history.revised;
    return status;
}

/* A temporary file gets a hidden name, so that the program can only find it again by its ID. */
static VmsStatus create_temporary(Opening *opening, const FileName *beside)
{
    FileName name = names_unlisted_name(beside);
    VmsStatus status = create_named(opening, &name, VERSION_MUST_BE_NEW);
    file_name_free(&name);
    service_require(opening->service, status);

    const FoundFile *found = &opening->file->found;
    if (service_options(opening->service) & FAB$M_TMD)
        opening->file->disposition = FAB$M_DLT;
    name_block_set_device(&opening->names, found->name.device);
    name_block_set_id(&opening->names, NAM$W_FID, found->id);
    name_block_set_id(&opening->names, NAM$W_DID, (FileId){0});
    name_block_set_resultant(&opening->names, beside);
    return status;
}

static VmsStatus create_listed(Opening *opening, const FileName *name, VersionRule rule)
{
    VmsStatus status = create_named(opening, name, rule);
    if (vms_succeeded(status))
        name_block_set_found(&opening->names, &opening->file->found);
    return status;
}

/* FOP=CIF. It tries to create the file and opens it only if that fails, so that if two processes
 * race, just one creates it. */
static VmsStatus create_if_absent(Opening *opening, const FileNames *names)
{
    FoundFile *found = &opening->file->found;
    if (names->count > 1) {
        VmsStatus searched = search_first(&opening->names, names, found);
        if (vms_succeeded(searched))
            return open_found(opening, true);
        if (searched == RMS$_FND || searched == RMS$_CHN)
            return searched;
        name_block_set_expanded(&opening->names, names->items);
    }
    VmsStatus status = create_listed(opening, names->items, VERSION_MUST_BE_FIRST);
    if (status != RMS$_FEX)
        return vms_succeeded(status) && opening->file->is_new ? RMS$_CREATED : status;
    service_require(opening->service, search_first(&opening->names, names, found));
    return open_found(opening, true);
}

/* VMS 4's XAB$W_JOP has the offset of the later type of journal, so one test serves both
 * layouts. */
static bool asks_for_journaling(const Opening *opening)
{
    const Xab *journal = xab_find(&opening->chain, XAB$C_JNL);
    return opening->service->block[FAB$B_JOURNAL] ||
           (journal && xab_get(journal, XAB$W_JOP, 2) & ~XAB$M_NEVER_RU);
}

static VmsStatus create(Opening *opening, const FileNames *names)
{
    Service *service = opening->service;
    const NamedDevice *device = names->items[0].device;
    if (!device && mailbox_open(service, names->items, opening->file))
        return RMS$_NORMAL;
    if (device && device->kind != DEVICE_DISK) {
        service_require(service, search_first(&opening->names, names, &opening->file->found));
        return open_unit(opening, true);
    }
    if (asks_for_journaling(opening))
        service_refuse(service, RMS$_JNS, "RMS journaling");
    opening->requested = attributes_requested(service, &opening->chain);
    xab_apply_items(service, &opening->chain, true, false);

    uint32_t options = service_options(service);
    if (options & (FAB$M_TMP | FAB$M_TMD))
        return create_temporary(opening, names->items);
    if (options & FAB$M_CIF)
        return create_if_absent(opening, names);
    return create_listed(opening, names->items,
                         options & FAB$M_MXV   ? VERSION_AT_LEAST
                         : options & FAB$M_SUP ? VERSION_SUPERSEDES
                                               : VERSION_MUST_BE_NEW);
}

VmsStatus service_create(Call *call)
{
    Service service = service_begin(call, FAB$C_BID);
    uint8_t access = service.block[FAB$B_FAC];
    Opening opening = begin_opening(&service, (access ? access : FAB$M_GET) | FAB$M_PUT);
    return finish_opening(&opening, create(&opening, search_expand(&opening.names)));
}
