/* The services that change a directory: $ERASE, $RENAME, $ENTER and $REMOVE. */
#include "rmslib/rms.h"
#include "runtime/core/guest.h"
#include "runtime/rms/search.h"
#include "runtime/rms/services.h"

enum {
    ARGUMENT_NEW_FAB = 4
};

static bool is_ordinary(const FoundFile *file)
{
    return file->path && !file->is_pipe && !file->is_directory;
}

static void require_delete_access(Service *service, const FoundFile *file, VmsStatus denial)
{
    VmsStatus status = is_ordinary(file) ? rms_check_deletion_of(file->path) : RMS$_NORMAL;
    if (status == RMS$_PRV)
        service_fail_with(service, denial, SS$_NOPRIV);
    service_require(service, status);
}

VmsStatus service_erase(Call *call)
{
    Service service = service_begin(call, FAB$C_BID);
    NameBlock block = search_begin_service(&service);
    FoundFile *file = search_new_file(&service);
    service_require(&service, search_one(&block, true, file));
    if (!(service_options(&service) & FAB$M_ERL) && is_ordinary(file))
        service_require(&service, rms_check_unwritten(file->path));
    require_delete_access(&service, file, RMS$_PRV);
    return service_finish(&service, names_erase(runtime_names(call->runtime), file));
}

/* If the new name exists, $RENAME and $ENTER give RMS$_ENT with SS$_DUPFILENAME, not RMS$_FEX. */
static void require_entry(Service *service, VmsStatus status)
{
    if (status == RMS$_FEX)
        service_fail_with(service, RMS$_ENT, SS$_DUPFILENAME);
    service_require(service, status);
}

VmsStatus service_rename(Call *call)
{
    Service service = service_begin(call, FAB$C_BID);
    NameBlock old = search_begin_service(&service);
    Address address = call_argument(call, ARGUMENT_NEW_FAB);
    service_require(&service, service_check_block(call, address, FAB$C_BID));
    const uint8_t *fab = guest_readable(call, address, FAB$C_BLN);
    if (bytes_load16(fab + FAB$W_IFI))
        service_fail(&service, RMS$_IFI);
    NameBlock new = name_block_of(&service, fab);

    FoundFile *file = search_new_file(&service), *renamed = search_new_file(&service);
    service_require(&service, search_one(&old, false, file));
    const FileName *name = search_expand(&new)->items;
    require_delete_access(&service, file, RMS$_RMV);
    require_entry(&service, names_rename(runtime_names(call->runtime), file, name, renamed));
    name_block_set_found(&new, renamed);
    return service_finish(&service, RMS$_NORMAL);
}

VmsStatus service_enter(Call *call)
{
    Service service = service_begin(call, FAB$C_BID);
    NameBlock block = search_begin_service(&service);
    const FileName *name = search_expanded_name(&block);
    FoundFile *file = search_new_file(&service), *entered = search_new_file(&service);
    if (!search_by_id(&block, file))
        service_fail(&service, RMS$_FNF);
    VmsStatus status = names_enter(runtime_names(call->runtime), file, name, entered);
    if (status == RMS$_SUPPORT)
        service_refuse(&service, status, "a second name for a directory");
    require_entry(&service, status);
    name_block_set_found(&block, entered);
    return service_finish(&service, RMS$_NORMAL);
}

VmsStatus service_remove(Call *call)
{
    Service service = service_begin(call, FAB$C_BID);
    NameBlock block = search_begin_service(&service);
    FileId wanted;
    bool is_by_id =
        (service_options(&service) & FAB$M_NAM) && name_block_id(&block, NAM$W_FID, &wanted);
    FoundFile *file = search_new_file(&service);
    if (is_by_id)
        search_in_directory(&block, wanted, file);
    else
        search_next(&block, file);
    require_delete_access(&service, file, RMS$_RMV);
    return service_finish(&service, names_remove(runtime_names(call->runtime), file));
}
