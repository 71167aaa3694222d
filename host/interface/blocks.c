#include "host/interface/blocks.h"

#include "base/memory.h"
#include "vax/vms.h"

enum {
    FAB_TAIL = 80,
    NAM_TAIL = 248,
    XAB_TAIL = 104,
    NAM_POINTERS = 9,
};

/* clang-format off */
#define TO(target, field) {#field, field, POINTS_TO_##target}
/* clang-format on */

static const BlockPointer fab[] = {TO(XAB, FAB$L_XAB), TO(NAM, FAB$L_NAM), TO(BYTES, FAB$L_FNA),
                                   TO(BYTES, FAB$L_DNA)};

static const BlockPointer rab[RAB_POINTERS] = {TO(BYTES, RAB$L_UBF), TO(BYTES, RAB$L_RBF),
                                               TO(BYTES, RAB$L_RHB), TO(BYTES, RAB$L_KBF),
                                               TO(FAB, RAB$L_FAB),   TO(XAB, RAB$L_XAB)};

static const BlockPointer naml[] = {TO(BYTES, NAM$L_RSA),
                                    TO(BYTES, NAM$L_ESA),
                                    TO(NAM, NAM$L_RLF),
                                    TO(BYTES, NAM$L_NODE),
                                    TO(BYTES, NAM$L_DEV),
                                    TO(BYTES, NAM$L_DIR),
                                    TO(BYTES, NAM$L_NAME),
                                    TO(BYTES, NAM$L_TYPE),
                                    TO(BYTES, NAM$L_VER),
                                    TO(BYTES, NAML$L_LONG_DEFNAME),
                                    TO(BYTES, NAML$L_LONG_FILENAME),
                                    TO(BYTES, NAML$L_LONG_NODE),
                                    TO(BYTES, NAML$L_LONG_DEV),
                                    TO(BYTES, NAML$L_LONG_DIR),
                                    TO(BYTES, NAML$L_LONG_NAME),
                                    TO(BYTES, NAML$L_LONG_TYPE),
                                    TO(BYTES, NAML$L_LONG_VER),
                                    TO(BYTES, NAML$L_LONG_EXPAND),
                                    TO(BYTES, NAML$L_LONG_RESULT),
                                    TO(BYTES, NAML$L_FILESYS_NAME)};

#define NEXT TO(XAB, XAB$L_NXT)

static const BlockPointer xab[] = {NEXT};
static const BlockPointer xabitm[] = {NEXT, TO(ITEMS, XAB$L_ITEMLIST)};
static const BlockPointer xabjnl[] = {NEXT, TO(FAB, XAB$L_JNL_FAB), TO(BYTES, XAB$L_VOLNAM_BUF)};
static const BlockPointer xabkey[] = {NEXT, TO(BYTES, XAB$L_KNM), TO(BYTES, XAB$L_COLTBL),
                                      TO(BYTES, XAB$L_COLNAM)};
static const BlockPointer xabpro[] = {NEXT, TO(BYTES, XAB$L_ACLBUF)};
static const BlockPointer xabtrm[] = {NEXT, TO(ITEMS, XAB$L_ITMLST)};

#define ALL(pointers) COUNT_OF(pointers), pointers

const HostBlock host_blocks[] = {
    {"RAB", RAB$C_BID, RAB$C_BLN, RAB_TAIL, ALL(rab)},
    {"FAB", FAB$C_BID, FAB$C_BLN, FAB_TAIL, ALL(fab)},
    {"NAM", NAM$C_BID, NAM$C_BLN, NAM_TAIL, NAM_POINTERS, naml},
    {"NAML", NAML$C_BID, NAML$C_BLN, NAM_TAIL, ALL(naml)},
    {"RAB64", RAB$C_BID, RAB64$C_BLN64, RAB_TAIL, ALL(rab)},
    {"XABALL", XAB$C_ALL, XAB$C_ALLLEN, XAB_TAIL, ALL(xab)},
    {"XABDAT", XAB$C_DAT, XAB$C_DATLEN, XAB_TAIL, ALL(xab)},
    {"XABFHC", XAB$C_FHC, XAB$C_FHCLEN, XAB_TAIL, ALL(xab)},
    {"XABITM", XAB$C_ITM, XAB$C_ITMLEN, XAB_TAIL, ALL(xabitm)},
    {"XABJNL", XAB$C_JNL, XAB$C_JNLLEN, XAB_TAIL, ALL(xabjnl)},
    {"XABKEY", XAB$C_KEY, XAB$C_KEYLEN, XAB_TAIL, ALL(xabkey)},
    {"XABPRO", XAB$C_PRO, XAB$C_PROLEN, XAB_TAIL, ALL(xabpro)},
    {"XABRDT", XAB$C_RDT, XAB$C_RDTLEN, XAB_TAIL, ALL(xab)},
    {"XABRU", XAB$C_RU, XAB$C_RULEN, XAB_TAIL, ALL(xab)},
    {"XABSUM", XAB$C_SUM, XAB$C_SUMLEN, XAB_TAIL, ALL(xab)},
    {"XABTRM", XAB$C_TRM, XAB$C_TRMLEN, XAB_TAIL, ALL(xabtrm)},
};

const size_t host_block_count = COUNT_OF(host_blocks);

const HostBlock *host_block_find(uint8_t code)
{
    for (size_t i = 0; i < COUNT_OF(host_blocks); i++)
        if (host_blocks[i].code == code)
            return &host_blocks[i];
    return NULL;
}
