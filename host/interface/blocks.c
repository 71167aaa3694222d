#include "host/interface/blocks.h"

#include "base/memory.h"
#include "vax/vms.h"

enum {
    FAB_TAIL = 80,
    RAB_TAIL = 144,
    NAM_TAIL = 248,
    XAB_TAIL = 104,
    NAM_POINTERS = 9,
};

static const BlockPointer fab[] = {
    {FAB$L_XAB, POINTS_TO_XAB}, {FAB$L_NAM, POINTS_TO_NAM}, {FAB$L_FNA}, {FAB$L_DNA}};

static const BlockPointer rab[] = {{RAB$L_UBF},
                                   {RAB$L_RBF},
                                   {RAB$L_RHB},
                                   {RAB$L_KBF},
                                   {RAB$L_FAB, POINTS_TO_FAB},
                                   {RAB$L_XAB, POINTS_TO_XAB}};

/* clang-format off */
static const BlockPointer naml[] = {
    {NAM$L_RSA}, {NAM$L_ESA}, {NAM$L_RLF, POINTS_TO_NAM}, {NAM$L_NODE}, {NAM$L_DEV}, {NAM$L_DIR},
    {NAM$L_NAME}, {NAM$L_TYPE}, {NAM$L_VER},
    {NAML$L_LONG_DEFNAME}, {NAML$L_LONG_FILENAME}, {NAML$L_LONG_NODE}, {NAML$L_LONG_DEV},
    {NAML$L_LONG_DIR}, {NAML$L_LONG_NAME}, {NAML$L_LONG_TYPE}, {NAML$L_LONG_VER},
    {NAML$L_LONG_EXPAND}, {NAML$L_LONG_RESULT}, {NAML$L_FILESYS_NAME}};

#define NEXT {XAB$L_NXT, POINTS_TO_XAB}
/* clang-format on */

static const BlockPointer xab[] = {NEXT};
static const BlockPointer xabitm[] = {NEXT, {XAB$L_ITEMLIST, POINTS_TO_ITEMS}};
static const BlockPointer xabjnl[] = {NEXT, {XAB$L_JNL_FAB, POINTS_TO_FAB}, {XAB$L_VOLNAM_BUF}};
static const BlockPointer xabkey[] = {NEXT, {XAB$L_KNM}, {XAB$L_COLTBL}, {XAB$L_COLNAM}};
static const BlockPointer xabpro[] = {NEXT, {XAB$L_ACLBUF}};
static const BlockPointer xabtrm[] = {NEXT, {XAB$L_ITMLST, POINTS_TO_ITEMS}};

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
