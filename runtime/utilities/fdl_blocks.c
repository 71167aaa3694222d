#include "runtime/utilities/fdl_blocks.h"

#include "runtime/core/guest.h"
#include "runtime/core/heap.h"
#include "vax/vms.h"

typedef struct {
    Call *call;
    BlockPlacer *place;
    Address link; /* the longword that is to point to the next XAB */
} Chain;

Address blocks_keep(Call *call, const void *bytes, size_t size)
{
    Address address = heap_allocate(call->runtime, size);
    if (!address)
        call_return(call, LIB$_INSVIRMEM);
    guest_write(call, address, bytes, size);
    return address;
}

static void add(Chain *chain, const uint8_t *xab)
{
    Address address = chain->place(chain->call, xab, xab[XAB$B_BLN]);
    guest_set_long(chain->call, chain->link, address);
    chain->link = address + XAB$L_NXT;
}

static void add_area(Chain *chain, uint8_t number, RmsArea area)
{
    uint8_t xab[XAB$C_ALLLEN] = {XAB$C_ALL, XAB$C_ALLLEN};
    xab[XAB$B_AID] = number;
    xab[XAB$B_BKZ] = area.bucket_size;
    bytes_store32(xab + XAB$L_ALQ, area.allocation);
    bytes_store16(xab + XAB$W_DEQ, area.extension);
    add(chain, xab);
}

static void add_key(Chain *chain, uint8_t number, const RmsKey *key)
{
    uint8_t xab[XAB$C_KEYLEN] = {XAB$C_KEY, XAB$C_KEYLEN};
    xab[XAB$B_REF] = number;
    xab[XAB$B_DTP] = key->type;
    xab[XAB$B_FLG] = key->flags;
    xab[XAB$B_NUL] = key->null_value;
    xab[XAB$B_DAN] = key->data_area;
    xab[XAB$B_IAN] = key->index_area;
    xab[XAB$B_LAN] = key->lowest_index_area;
    xab[XAB$B_PROLOG] = number ? 0 : key->prologue;
    bytes_store16(xab + XAB$W_DFL, key->data_fill);
    bytes_store16(xab + XAB$W_IFL, key->index_fill);
    memcpy(xab + XAB$W_POS, key->positions, sizeof key->positions);
    memcpy(xab + XAB$B_SIZ, key->sizes, sizeof key->sizes);
    if (key->name[0])
        bytes_store32(xab + XAB$L_KNM, chain->place(chain->call, key->name, sizeof key->name));
    if (key->type == XAB$C_COL || key->type == XAB$C_DCOL)
        bytes_store32(xab + XAB$L_COLTBL,
                      chain->place(chain->call, key->weights, sizeof key->weights));
    add(chain, xab);
}

static void add_history(Chain *chain, const RmsHistory *history)
{
    if (history->created || history->revised || history->expires || history->backed_up ||
        history->revision) {
        uint8_t xab[XAB$C_DATLEN] = {XAB$C_DAT, XAB$C_DATLEN};
        bytes_store64(xab + XAB$Q_CDT, history->created);
        bytes_store64(xab + XAB$Q_RDT, history->revised);
        bytes_store64(xab + XAB$Q_EDT, history->expires);
        bytes_store64(xab + XAB$Q_BDT, history->backed_up);
        bytes_store16(xab + XAB$W_RVN, history->revision);
        add(chain, xab);
    }
    if (history->has_protection) {
        uint8_t xab[XAB$C_PROLEN] = {XAB$C_PRO, XAB$C_PROLEN};
        bytes_store16(xab + XAB$W_PRO, history->protection);
        add(chain, xab);
    }
}

void blocks_build(Call *call, Address fab, const RmsAttributes *attributes, uint32_t options,
                  BlockPlacer *place)
{
    options |= (attributes->contiguity & RMS_CONTIGUOUS ? FAB$M_CTG : 0) |
               (attributes->contiguity & RMS_BEST_TRY ? FAB$M_CBT : 0);
    uint8_t *bytes = guest_writable(call, fab, FAB$C_BLN);
    bytes[FAB$B_ORG] = attributes->organization;
    bytes[FAB$B_RFM] = attributes->format;
    bytes[FAB$B_RAT] = attributes->record_attributes;
    bytes[FAB$B_FSZ] = attributes->control_size;
    bytes[FAB$B_BKS] = attributes->bucket_size;
    bytes_store16(bytes + FAB$W_MRS, attributes->record_size);
    bytes_store32(bytes + FAB$L_MRN, attributes->last_number);
    bytes_store32(bytes + FAB$L_ALQ, attributes->allocation);
    bytes_store16(bytes + FAB$W_DEQ, attributes->extension);
    bytes_store16(bytes + FAB$W_GBC, attributes->global_buffers);
    bytes_store32(bytes + FAB$L_FOP, bytes_load32(bytes + FAB$L_FOP) | options);

    Chain chain = {call, place, fab + FAB$L_XAB};
    for (size_t number = 0; number < attributes->area_count; number++)
        add_area(&chain, number, rms_area(attributes, number));
    for (size_t number = 0; number < attributes->key_count; number++)
        add_key(&chain, number, &attributes->keys[number]);
    add_history(&chain, &attributes->history);
}
