#include "runtime/rms/display.h"

#include <sys/stat.h>

#include "runtime/core/guest.h"
#include "runtime/core/heap.h"
#include "runtime/rms/attributes.h"
#include "runtime/rms/prologue.h"
#include "runtime/rms/xab_items.h"

enum {
    WEIGHT_COUNT = 256,
    DIRECTORY_PROTECTION = 0xBA88, /* S:RWE, O:RWE, G:RE, W:E */
};

typedef struct {
    Service *service;
    const OpenFile *file;
    RmsDescription description;
    const RmsAttributes *attributes; /* of the description */
    bool is_new;
} Display;

static RmsDescription describe_directory(const char *path)
{
    struct stat facts = {0};
    stat(path, &facts);
    VmsTime changed = vms_time_from_host(facts.st_mtim);
    RmsHistory history = {
        .created = changed, .revised = changed, .protection = DIRECTORY_PROTECTION};
    return (RmsDescription){{.format = FAB$C_VAR,
                             .record_attributes = FAB$M_BLK,
                             .record_size = RMS_BLOCK_SIZE,
                             .allocation = 1,
                             .history = history},
                            .end_block = 2};
}

static RmsDescription describe(const OpenFile *file)
{
    if (file->medium == MEDIUM_FILE)
        return rms_describe(file->engine);
    if (file->medium == MEDIUM_DIRECTORY)
        return describe_directory(file->found.path);
    return (RmsDescription){{.format = file->unit.format,
                             .record_attributes = file->unit.attributes,
                             .control_size = file->unit.control_size}};
}

static uint32_t contiguity_bits(const Display *display, uint32_t contiguous, uint32_t best_try)
{
    uint8_t contiguity = display->attributes->contiguity;
    return (contiguity & RMS_CONTIGUOUS ? contiguous : 0) |
           (contiguity & RMS_BEST_TRY ? best_try : 0);
}

static void show_fab(const Display *display)
{
    const RmsAttributes *attributes = display->attributes;
    bool is_unit = display->file->medium == MEDIUM_UNIT;
    uint8_t *fab = display->service->block;
    fab[FAB$B_ORG] = attributes->organization;
    fab[FAB$B_RFM] = attributes->format;
    fab[FAB$B_RAT] = attributes->record_attributes;
    fab[FAB$B_FSZ] = attributes->control_size;
    fab[FAB$B_JOURNAL] = 0;
    fab[FAB$B_BKS] = attributes->bucket_size;
    bytes_store16(fab + FAB$W_MRS, attributes->record_size);
    if (attributes->organization == FAB$C_REL && !display->is_new)
        bytes_store32(fab + FAB$L_MRN,
                      attributes->last_number ? attributes->last_number : INT32_MAX);
    if (!display->is_new && display->file->medium == MEDIUM_FILE)
        bytes_store32(fab + FAB$L_FOP, (bytes_load32(fab + FAB$L_FOP) & ~(FAB$M_CTG | FAB$M_CBT)) |
                                           contiguity_bits(display, FAB$M_CTG, FAB$M_CBT));
    bytes_store32(fab + FAB$L_ALQ, attributes->allocation);
    bytes_store16(fab + FAB$W_DEQ, attributes->extension);
    bytes_store16(fab + FAB$W_GBC, attributes->global_buffers);
    bytes_store16(fab + FAB$W_BLS, is_unit ? display->file->unit.buffer_size
                                   : attributes->organization == FAB$C_SEQ ? RMS_BLOCK_SIZE
                                                                           : 0);
    service_set_device(display->service, display->file->found.name.device,
                       display->file->found.is_pipe);
}

static uint8_t area_count(const RmsAttributes *attributes)
{
    return attributes->area_count ? attributes->area_count : 1;
}

static void show_allocation(const Display *display, const Xab *xab)
{
    const RmsAttributes *attributes = display->attributes;
    uint8_t area = attributes->organization == FAB$C_IDX ? xab->bytes[XAB$B_AID] : 0;
    if (area >= area_count(attributes))
        service_fail_with(display->service, RMS$_AID, area);
    RmsArea values = rms_area(attributes, area);
    xab_set(xab, XAB$L_ALQ, 4, values.allocation);
    xab_set(xab, XAB$W_DEQ, 2, values.extension);
    xab_set(xab, XAB$B_BKZ, 1, values.bucket_size);
    if (display->is_new)
        return;
    memset(xab->bytes + XAB$B_AOP, 0, XAB$L_ALQ - XAB$B_AOP);
    xab_set(xab, XAB$B_AOP, 1, area ? 0 : contiguity_bits(display, XAB$M_CTG, XAB$M_CBT));
}

/* $CREATE does not fill in an XABRDT, because $CLOSE would take those values as the program's own
 * request to set the revision. */
static void show_revision(const Display *display, const Xab *xab)
{
    if (display->is_new && xab->code == XAB$C_RDT)
        return;
    xab_set(xab, XAB$Q_RDT, 8, (uint64_t)display->attributes->history.revised);
    xab_set(xab, XAB$W_RVN, 2, display->attributes->history.revision);
}

static void show_dates(const Display *display, const Xab *xab)
{
    const RmsHistory *history = &display->attributes->history;
    show_revision(display, xab);
    xab_set(xab, XAB$Q_CDT, 8, (uint64_t)history->created);
    xab_set(xab, XAB$Q_EDT, 8, (uint64_t)history->expires);
    xab_set(xab, XAB$Q_BDT, 8, (uint64_t)history->backed_up);
}

static void show_header(const Display *display, const Xab *xab)
{
    const RmsAttributes *attributes = display->attributes;
    RmsFile *engine = display->file->engine;
    xab_set(xab, XAB$B_RFO, 1, attributes->organization | attributes->format);
    xab_set(xab, XAB$B_ATR, 1, attributes->record_attributes);
    xab_set(xab, XAB$W_LRL, 2, engine ? rms_longest_record(engine) : attributes->record_size);
    xab_set(xab, XAB$L_HBK, 4, attributes->allocation);
    /* A program that copies a file by blocks gives $CREATE the original's EBK, and may read it back
     * to know which block is the last. */
    if (!display->is_new || !(display->file->access & FAB$M_BIO) || !xab_get(xab, XAB$L_EBK, 4))
        xab_set(xab, XAB$L_EBK, 4, display->description.end_block);
    xab_set(xab, XAB$W_FFB, 2, display->description.first_free_byte);
    xab_set(xab, XAB$B_BKZ, 1, attributes->bucket_size);
    xab_set(xab, XAB$B_HSZ, 1, attributes->control_size);
    xab_set(xab, XAB$W_MRZ, 2, attributes->record_size);
    xab_set(xab, XAB$W_DXQ, 2, attributes->extension);
    xab_set(xab, XAB$W_GBC, 2, attributes->global_buffers);
    xab_set(xab, XAB$W_VERLIMIT, 2,
            attributes->version_limit ? attributes->version_limit : NAMES_HIGHEST_VERSION);
    xab_set(xab, XAB$L_SBN, 4, 0);
}

static void show_protection(const Display *display, const Xab *xab)
{
    bool has_list = xab_get(xab, XAB$L_ACLBUF, 4) && xab_get(xab, XAB$W_ACLSIZ, 2);
    xab_set(xab, XAB$W_PRO, 2, display->attributes->history.protection);
    xab_set(xab, XAB$L_UIC, 4, display->attributes->history.owner);
    xab_set(xab, XAB$W_ACLLEN, 2, 0);
    xab_set(xab, XAB$L_ACLSTS, 4,
            !has_list         ? SS$_NORMAL
            : display->is_new ? call_unsupported(display->service->call, "an access control list")
                              : SS$_ACLEMPTY);
}

static void show_summary(const Display *display, const Xab *xab)
{
    const RmsAttributes *attributes = display->attributes;
    xab_set(xab, XAB$B_NOK, 1, attributes->key_count);
    xab_set(xab, XAB$B_NOA, 1, attributes->key_count ? area_count(attributes) : 0);
    xab_set(xab, XAB$W_PVN, 2, prologue_level(attributes));
}

/* No file is journaled. The block has two layouts. That of VMS 4 has options and the lengths of
 * three journals' names; the later one has a type, flags, the address of a FAB and a volume's name.
 */
static void show_journal(const Display *display, const Xab *xab)
{
    Address fab = (Address)xab_get(xab, XAB$L_JNL_FAB, 4);
    xab_set(xab, XAB$W_JOP, 2, 0);
    xab_set(xab, XAB$W_JNL_FLAGS, 2, 0);
    xab_set(xab, XAB$W_VOLNAM_LEN, 2, 0);
    if (vms_succeeded(service_check_block(display->service->call, fab, FAB$C_BID)))
        return;
    xab_set(xab, XAB$B_BIL, 1, 0);
    xab_set(xab, XAB$B_AIL, 1, 0);
    xab_set(xab, XAB$B_ATL, 1, 0);
}

typedef ARRAY(Address) Collations;

static void end_collations(void *state)
{
    ARRAY_FREE((Collations *)state);
}

/* Copies a key's collating weights, followed by their counted name, into the program's memory. The
 * copy outlives the file, so that the program can use the same XABKEY for a $CREATE. */
static Address collation_address(Service *service, const RmsKey *key)
{
    static const RuntimePart part = {sizeof(Collations), end_collations};
    Collations *known = runtime_part(service->call->runtime, &part);
    uint8_t bytes[WEIGHT_COUNT + RMS_NAME_SIZE] = {0};
    memcpy(bytes, key->weights, WEIGHT_COUNT);
    bytes[WEIGHT_COUNT] = (uint8_t)strnlen(key->collation_name, RMS_NAME_SIZE - 1);
    memcpy(bytes + WEIGHT_COUNT + 1, key->collation_name, bytes[WEIGHT_COUNT]);

    ARRAY_FOR_EACH (address, known)
        if (memcmp(service_readable(service, *address, sizeof bytes, RMS$_DME), bytes,
                   sizeof bytes) == 0)
            return *address;
    Address address = heap_allocate(service->call->runtime, sizeof bytes);
    memcpy(service_writable(service, address, sizeof bytes, RMS$_DME), bytes, sizeof bytes);
    return *ARRAY_PUSH(known, address);
}

static void show_key_tables(const Display *display, const Xab *xab, const RmsKey *key)
{
    Service *service = display->service;
    Address name = (Address)xab_get(xab, XAB$L_KNM, 4);
    if (name && !guest_can_write(service->call, name, sizeof key->name))
        service_fail_with(service, RMS$_KNM, xab->bytes[XAB$B_REF]);
    if (name)
        guest_write(service->call, name, key->name, sizeof key->name);

    Address table =
        key->type == XAB$C_COL || key->type == XAB$C_DCOL ? collation_address(service, key) : 0;
    xab_set(xab, XAB$L_COLTBL, 4, table);
    xab_set(xab, XAB$L_COLSIZ, 4, table ? WEIGHT_COUNT : 0);
    xab_set(xab, XAB$L_COLNAM, 4, table ? table + WEIGHT_COUNT : 0);
}

static void show_key(const Display *display, const Xab *xab)
{
    const RmsAttributes *attributes = display->attributes;
    uint8_t number = xab->bytes[XAB$B_REF];
    if (!attributes->key_count)
        return;
    if (number >= attributes->key_count)
        service_fail_with(display->service, RMS$_REF, number);

    const RmsKey *key = &attributes->keys[number];
    xab_set(xab, XAB$B_DTP, 1, key->type);
    xab_set(xab, XAB$B_NUL, 1, key->null_value);
    xab_set(xab, XAB$B_DAN, 1, key->data_area);
    xab_set(xab, XAB$B_IAN, 1, key->index_area);
    xab_set(xab, XAB$B_LAN, 1, key->lowest_index_area);
    xab_set(xab, XAB$B_DBS, 1, rms_area(attributes, key->data_area).bucket_size);
    xab_set(xab, XAB$B_IBS, 1, rms_area(attributes, key->index_area).bucket_size);
    xab_set(xab, XAB$B_NSG, 1, rms_key_segments(key));
    xab_set(xab, XAB$B_TKS, 1, rms_key_size(key));
    xab_set(xab, XAB$W_MRL, 2, rms_key_shortest_record(key));
    if (number == 0)
        xab_set(xab, XAB$B_PROLOG, 1, prologue_level(attributes));
    xab_set(xab, XAB$B_LVL, 1, 0);
    xab_set(xab, XAB$L_RVB, 4, 0);
    xab_set(xab, XAB$L_DVB, 4, 0);
    memcpy(xab->bytes + XAB$W_POS, key->positions, sizeof key->positions);
    memcpy(xab->bytes + XAB$B_SIZ, key->sizes, sizeof key->sizes);
    if (display->is_new)
        return;
    xab_set(xab, XAB$B_FLG, 1, prologue_key_flags(attributes, key));
    xab_set(xab, XAB$W_DFL, 2, prologue_fill(attributes, key->data_area, key->data_fill));
    xab_set(xab, XAB$W_IFL, 2, prologue_fill(attributes, key->index_area, key->index_fill));
    show_key_tables(display, xab, key);
}

static const struct {
    uint8_t code;
    bool is_from_prologue; /* VMS does not fill these in for block I/O */
    void (*show)(const Display *display, const Xab *xab);
} kinds[] = {
    {XAB$C_ALL, false, show_allocation}, {XAB$C_DAT, false, show_dates},
    {XAB$C_FHC, false, show_header},     {XAB$C_KEY, true, show_key},
    {XAB$C_PRO, false, show_protection}, {XAB$C_RDT, false, show_revision},
    {XAB$C_SUM, true, show_summary},     {XAB$C_JNL, false, show_journal},
};

VmsStatus attributes_display(Service *service, const XabChain *chain, const OpenFile *file,
                             bool is_new)
{
    Display display = {service, file, describe(file), &display.description.attributes, is_new};
    show_fab(&display);
    if (file->medium == MEDIUM_UNIT)
        return RMS$_NORMAL;

    bool skips_prologue =
        (file->access & FAB$M_BIO) && display.attributes->organization == FAB$C_IDX;
    VmsStatus status = RMS$_NORMAL;
    ARRAY_FOR_EACH (xab, chain) {
        for (size_t i = 0; i < COUNT_OF(kinds); i++) {
            if (kinds[i].code == xab->code && kinds[i].is_from_prologue && skips_prologue)
                status = RMS$_OK_NOP;
            else if (kinds[i].code == xab->code)
                kinds[i].show(&display, xab);
        }
    }
    xab_apply_items(service, chain, false, file->medium == MEDIUM_DIRECTORY);
    return status;
}
