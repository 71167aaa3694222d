/* Reads the attributes that a program asks for from its FAB and XABs. */
#include "runtime/rms/attributes.h"

#include "runtime/core/guest.h"
#include "runtime/rms/prologue.h"

#define DEFAULT_PROTECTION UINT16_MAX

uint8_t attributes_check_area(Service *service, const Xab *xab)
{
    uint8_t area = xab->bytes[XAB$B_AID];
    if (xab->bytes[XAB$B_ALN] > XAB$C_RFI)
        service_fail_with(service, RMS$_ALN, area);
    if (xab->bytes[XAB$B_AOP] & ~(XAB$M_HRD | XAB$M_ONC | XAB$M_CBT | XAB$M_CTG))
        service_fail_with(service, RMS$_AOP, area);
    if (xab->bytes[XAB$B_BKZ] > RMS_LARGEST_BUCKET)
        service_fail_with(service, RMS$_BKZ, area);
    return area;
}

/* Indexes the XABKEYs or XABALLs by their number, the byte at `field`, and returns how many there
 * are. The numbers must count from 0 without a gap. */
static size_t sort_xabs(Service *service, const XabChain *chain, uint8_t code, unsigned field,
                        const Xab *sorted[UINT8_MAX + 1])
{
    size_t count = 0;
    ARRAY_FOR_EACH (xab, chain) {
        if (xab->code != code)
            continue;
        if (sorted[xab->bytes[field]])
            service_fail_with(service, RMS$_IMX, xab->address);
        sorted[xab->bytes[field]] = xab;
        count++;
    }
    if (code == XAB$C_KEY && !sorted[0])
        service_fail_with(service, RMS$_NPK, xab_find(chain, code)->address);
    if (sorted[UINT8_MAX])
        service_fail_with(service, code == XAB$C_KEY ? RMS$_REF : RMS$_AID, UINT8_MAX);
    for (size_t number = count; number < UINT8_MAX; number++)
        if (sorted[number])
            service_fail_with(service, RMS$_IMX, sorted[number]->address);
    return count;
}

static uint8_t contiguity_of(uint32_t options, uint32_t contiguous, uint32_t best_try)
{
    return (options & contiguous ? RMS_CONTIGUOUS : 0) | (options & best_try ? RMS_BEST_TRY : 0);
}

/* If there are XABALLs, their allocation, extension and bucket size override the FAB's. */
static void read_areas(Service *service, const XabChain *chain, RmsAttributes *attributes)
{
    const Xab *areas[UINT8_MAX + 1] = {xab_find(chain, XAB$C_ALL)};
    size_t count = 1;
    if (!areas[0])
        return;
    if (attributes->organization == FAB$C_IDX) {
        areas[0] = NULL;
        count = sort_xabs(service, chain, XAB$C_ALL, XAB$B_AID, areas);
    }
    uint64_t allocation = 0;
    attributes->bucket_size = 0;
    for (size_t i = 0; i < count; i++) {
        attributes_check_area(service, areas[i]);
        RmsArea area = {xab_get(areas[i], XAB$L_ALQ, 4), xab_get(areas[i], XAB$W_DEQ, 2),
                        areas[i]->bytes[XAB$B_BKZ]};
        attributes->areas[i] = area;
        allocation += area.allocation;
        if (area.bucket_size > attributes->bucket_size)
            attributes->bucket_size = area.bucket_size;
    }
    attributes->contiguity = contiguity_of(areas[0]->bytes[XAB$B_AOP], XAB$M_CTG, XAB$M_CBT);
    attributes->extension = attributes->areas[0].extension;
    attributes->allocation = allocation < UINT32_MAX ? (uint32_t)allocation : UINT32_MAX;
    attributes->area_count = (uint8_t)count;
}

/* XAB$L_COLTBL points to a weight for each character. If it is 0, a character's weight is its
 * code. */
static void read_collation(Service *service, const Xab *xab, RmsKey *key)
{
    Address table = (Address)xab_get(xab, XAB$L_COLTBL, 4);
    for (size_t i = 0; i < sizeof key->weights; i++)
        key->weights[i] = (uint8_t)i;
    if (table)
        memcpy(key->weights, service_readable(service, table, sizeof key->weights, RMS$_BOGUSCOL),
               sizeof key->weights);
}

static void read_key(Service *service, const Xab *xab, RmsKey *key)
{
    const uint8_t *bytes = xab->bytes;
    *key = (RmsKey){
        .type = bytes[XAB$B_DTP],
        .flags = bytes[XAB$B_FLG],
        .null_value = bytes[XAB$B_NUL],
        .data_area = bytes[XAB$B_DAN],
        .index_area = bytes[XAB$B_IAN],
        .lowest_index_area = bytes[XAB$B_LAN],
        .prologue = (uint8_t)xab_get(xab, XAB$B_PROLOG, 1),
        .data_fill = bytes_load16(bytes + XAB$W_DFL),
        .index_fill = bytes_load16(bytes + XAB$W_IFL),
    };
    memcpy(key->positions, bytes + XAB$W_POS, sizeof key->positions);
    memcpy(key->sizes, bytes + XAB$B_SIZ, sizeof key->sizes);

    Address name = bytes_load32(bytes + XAB$L_KNM);
    if (name && !guest_can_read(service->call, name, sizeof key->name))
        service_fail_with(service, RMS$_KNM, bytes[XAB$B_REF]);
    if (name)
        memcpy(key->name, guest_readable(service->call, name, sizeof key->name), sizeof key->name);
    if (key->type == XAB$C_COL || key->type == XAB$C_DCOL)
        read_collation(service, xab, key);
}

static void read_keys(Service *service, const XabChain *chain, RmsAttributes *attributes)
{
    const Xab *sorted[UINT8_MAX + 1] = {0};
    attributes->key_count = sort_xabs(service, chain, XAB$C_KEY, XAB$B_REF, sorted);
    RmsKey *keys = call_scratch(service->call, attributes->key_count * sizeof *keys);
    for (size_t i = 0; i < attributes->key_count; i++)
        read_key(service, sorted[i], &keys[i]);
    attributes->keys = keys;
}

static void read_revision(const Xab *xab, RmsHistory *history)
{
    history->revised = (VmsTime)xab_get(xab, XAB$Q_RDT, 8);
    history->revision = (uint16_t)xab_get(xab, XAB$W_RVN, 2);
}

void attributes_amend_history(const XabChain *chain, RmsHistory *history)
{
    const Xab *revision = xab_find(chain, XAB$C_RDT), *owner = xab_find(chain, XAB$C_PRO);
    if (revision && xab_get(revision, XAB$Q_RDT, 8))
        read_revision(revision, history);
    if (owner && xab_get(owner, XAB$W_PRO, 2) != DEFAULT_PROTECTION) {
        history->has_protection = true;
        history->protection = (uint16_t)xab_get(owner, XAB$W_PRO, 2);
    }
    if (owner && xab_get(owner, XAB$L_UIC, 4))
        history->owner = (uint32_t)xab_get(owner, XAB$L_UIC, 4);
}

static RmsHistory requested_history(const XabChain *chain)
{
    RmsHistory history = {0};
    const Xab *dates = xab_find(chain, XAB$C_DAT);
    if (dates) {
        history.created = (VmsTime)xab_get(dates, XAB$Q_CDT, 8);
        history.expires = (VmsTime)xab_get(dates, XAB$Q_EDT, 8);
        history.backed_up = (VmsTime)xab_get(dates, XAB$Q_BDT, 8);
        read_revision(dates, &history);
    }
    attributes_amend_history(chain, &history);
    return history;
}

RmsAttributes attributes_described(Service *service, const XabChain *chain)
{
    const uint8_t *fab = service->block;
    RmsAttributes attributes = {
        .organization = fab[FAB$B_ORG],
        .format = fab[FAB$B_RFM],
        .record_attributes = fab[FAB$B_RAT],
        .control_size = fab[FAB$B_FSZ],
        .bucket_size = fab[FAB$B_BKS],
        .record_size = service_word(service, FAB$W_MRS),
        .last_number = service_long(service, FAB$L_MRN),
        .allocation = service_long(service, FAB$L_ALQ),
        .extension = service_word(service, FAB$W_DEQ),
        .global_buffers = service_word(service, FAB$W_GBC),
        .contiguity = contiguity_of(service_options(service), FAB$M_CTG, FAB$M_CBT),
        .history = requested_history(chain),
    };
    read_areas(service, chain, &attributes);
    if (attributes.organization == FAB$C_IDX && xab_find(chain, XAB$C_KEY))
        read_keys(service, chain, &attributes);
    return attributes;
}

RmsAttributes attributes_requested(Service *service, const XabChain *chain)
{
    RmsAttributes attributes = attributes_described(service, chain);

    /* Under block I/O an indexed file needs no keys: they come with its blocks. */
    bool is_blank = (service->block[FAB$B_FAC] & FAB$M_BIO) && !attributes.key_count;
    if (attributes.organization == FAB$C_IDX && !attributes.key_count && !is_blank)
        service_fail_with(service, RMS$_NPK, 0);

    uint32_t key = 0;
    VmsStatus status = rms_attributes_check(&attributes, &key);
    if (vms_succeeded(status))
        status = prologue_check(&attributes, &key);
    if (!vms_succeeded(status) && !(is_blank && status == RMS$_NPK))
        service_fail_with(service, status, key);
    return attributes;
}
