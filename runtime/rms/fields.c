/* The fields of the FAB, RAB, NAM, NAML and the XABs, in the order of their offsets. */
#include "runtime/rms/fields.h"

#include "base/memory.h"
#include "vax/vms_all.h"

/* clang-format off */
#define BIT(block, name) {#name, block##$M_##name}
#define VALUE(block, name) {#name, block##$C_##name}

#define NUMBER(field, size) {#field, field, size, FIELD_NUMBER}
#define ADDRESS(field) {#field, field, 4, FIELD_ADDRESS}
#define ADDRESS64(field) {#field, field, 8, FIELD_ADDRESS}
#define STRING(field, length, size) {#field, field, 4, FIELD_STRING, NULL, length, size}
#define STATUS(field) {#field, field, 4, FIELD_STATUS}
#define OPTIONS(field, size, values) {#field, field, size, FIELD_OPTIONS, values}
#define CHOICE(field, values) {#field, field, 1, FIELD_CHOICE, values}
#define TIME(field) {#field, field, 8, FIELD_TIME}
#define SEVERAL(field, size, kind) {#field, field, size, kind}

static const FieldValue file_options[] = {
    BIT(FAB, ASY), BIT(FAB, MXV), BIT(FAB, SUP), BIT(FAB, TMP), BIT(FAB, TMD), BIT(FAB, DFW),
    BIT(FAB, SQO), BIT(FAB, RWO), BIT(FAB, POS), BIT(FAB, WCK), BIT(FAB, NEF), BIT(FAB, RWC),
    BIT(FAB, SPL), BIT(FAB, SCF), BIT(FAB, DLT), BIT(FAB, NFS), BIT(FAB, UFO), BIT(FAB, CTG),
    BIT(FAB, CBT), BIT(FAB, SYNCSTS), BIT(FAB, RCK), BIT(FAB, NAM), BIT(FAB, CIF), BIT(FAB, TEF),
    BIT(FAB, OFP), {0}};
static const FieldValue accesses[] = {
    BIT(FAB, PUT), BIT(FAB, GET), BIT(FAB, DEL), BIT(FAB, UPD), BIT(FAB, TRN), BIT(FAB, BIO),
    BIT(FAB, BRO), BIT(FAB, EXE), {0}};
static const FieldValue sharings[] = {
    BIT(FAB, PUT), BIT(FAB, GET), BIT(FAB, DEL), BIT(FAB, UPD), BIT(FAB, MSE), BIT(FAB, NIL),
    BIT(FAB, UPI), BIT(FAB, NQL), {0}};
static const FieldValue organizations[] = {VALUE(FAB, SEQ), VALUE(FAB, REL), VALUE(FAB, IDX), {0}};
static const FieldValue record_attributes[] = {
    BIT(FAB, FTN), BIT(FAB, CR), BIT(FAB, PRN), BIT(FAB, BLK), BIT(FAB, MSB), {0}};
static const FieldValue record_formats[] = {
    VALUE(FAB, UDF), VALUE(FAB, FIX), VALUE(FAB, VAR), VALUE(FAB, VFC), VALUE(FAB, STM),
    VALUE(FAB, STMLF), VALUE(FAB, STMCR), {0}};
static const FieldValue device_traits[] = {
    BIT(DEV, REC), BIT(DEV, CCL), BIT(DEV, TRM), BIT(DEV, DIR), BIT(DEV, FOD), BIT(DEV, SHR),
    BIT(DEV, AVL), BIT(DEV, MNT), BIT(DEV, MBX), BIT(DEV, IDV), BIT(DEV, ODV), BIT(DEV, RND), {0}};

static const BlockField fab[] = {
    NUMBER(FAB$B_BID, 1),
    NUMBER(FAB$B_BLN, 1),
    NUMBER(FAB$W_IFI, 2),
    OPTIONS(FAB$L_FOP, 4, file_options),
    STATUS(FAB$L_STS),
    NUMBER(FAB$L_STV, 4),
    NUMBER(FAB$L_ALQ, 4),
    NUMBER(FAB$W_DEQ, 2),
    OPTIONS(FAB$B_FAC, 1, accesses),
    OPTIONS(FAB$B_SHR, 1, sharings),
    NUMBER(FAB$L_CTX, 4),
    NUMBER(FAB$B_RTV, 1),
    CHOICE(FAB$B_ORG, organizations),
    OPTIONS(FAB$B_RAT, 1, record_attributes),
    CHOICE(FAB$B_RFM, record_formats),
    ADDRESS(FAB$L_XAB),
    ADDRESS(FAB$L_NAM),
    STRING(FAB$L_FNA, FAB$B_FNS, 1),
    STRING(FAB$L_DNA, FAB$B_DNS, 1),
    NUMBER(FAB$B_FNS, 1),
    NUMBER(FAB$B_DNS, 1),
    NUMBER(FAB$W_MRS, 2),
    NUMBER(FAB$L_MRN, 4),
    NUMBER(FAB$W_BLS, 2),
    NUMBER(FAB$B_BKS, 1),
    NUMBER(FAB$B_FSZ, 1),
    OPTIONS(FAB$L_DEV, 4, device_traits),
    OPTIONS(FAB$L_SDC, 4, device_traits),
    NUMBER(FAB$W_GBC, 2),
    NUMBER(FAB$B_ACMODES, 1),
    {0}};

static const FieldValue record_options[] = {
    BIT(RAB, ASY), BIT(RAB, TPT), BIT(RAB, REA), BIT(RAB, RRL), BIT(RAB, UIF), BIT(RAB, MAS),
    BIT(RAB, FDL), BIT(RAB, REV), BIT(RAB, EOF), BIT(RAB, RAH), BIT(RAB, WBH), BIT(RAB, BIO),
    BIT(RAB, CDK), BIT(RAB, LOA), BIT(RAB, LIM), BIT(RAB, SYNCSTS), BIT(RAB, LOC), BIT(RAB, WAT),
    BIT(RAB, ULK), BIT(RAB, RLK), BIT(RAB, NLK), BIT(RAB, KGE), BIT(RAB, KGT), BIT(RAB, NXR),
    BIT(RAB, RNE), BIT(RAB, TMO), BIT(RAB, CVT), BIT(RAB, RNF), BIT(RAB, ETO), BIT(RAB, PTA),
    BIT(RAB, PMT), BIT(RAB, CCO), {0}};
static const FieldValue more_record_options[] = {
    BIT(RAB, NQL), BIT(RAB, NODLCKWT), BIT(RAB, NODLCKBLK), {0}};
static const FieldValue access_modes[] = {VALUE(RAB, SEQ), VALUE(RAB, KEY), VALUE(RAB, RFA), {0}};

static const BlockField rab[] = {
    NUMBER(RAB$B_BID, 1),
    NUMBER(RAB$B_BLN, 1),
    NUMBER(RAB$W_ISI, 2),
    OPTIONS(RAB$L_ROP, 4, record_options),
    STATUS(RAB$L_STS),
    NUMBER(RAB$L_STV, 4),
    SEVERAL(RAB$W_RFA, 6, FIELD_WORDS),
    NUMBER(RAB$L_CTX, 4),
    OPTIONS(RAB$W_ROP_2, 2, more_record_options),
    CHOICE(RAB$B_RAC, access_modes),
    NUMBER(RAB$B_TMO, 1),
    NUMBER(RAB$W_USZ, 2),
    NUMBER(RAB$W_RSZ, 2),
    ADDRESS(RAB$L_UBF),
    STRING(RAB$L_RBF, RAB$W_RSZ, 2),
    ADDRESS(RAB$L_RHB),
    STRING(RAB$L_KBF, RAB$B_KSZ, 1),
    NUMBER(RAB$B_KSZ, 1),
    NUMBER(RAB$B_KRF, 1),
    NUMBER(RAB$B_MBF, 1),
    NUMBER(RAB$B_MBC, 1),
    NUMBER(RAB$L_BKT, 4),
    ADDRESS(RAB$L_FAB),
    ADDRESS(RAB$L_XAB),
    ADDRESS64(RAB64$PQ_UBF),
    NUMBER(RAB64$Q_USZ, 8),
    ADDRESS64(RAB64$PQ_RBF),
    NUMBER(RAB64$Q_RSZ, 8),
    ADDRESS64(RAB64$PQ_KBF),
    ADDRESS64(RAB64$PQ_RHB),
    NUMBER(RAB64$Q_CTX, 8),
    {0}};

static const FieldValue name_options[] = {
    BIT(NAM, PWD), BIT(NAM, SYNCHK), BIT(NAM, NOCONCEAL), BIT(NAM, SRCHXABS),
    BIT(NAM, NO_SHORT_UPCASE), {0}};
static const FieldValue name_facts[] = {
    BIT(NAM, EXP_VER), BIT(NAM, EXP_TYPE), BIT(NAM, EXP_NAME), BIT(NAM, WILD_VER),
    BIT(NAM, WILD_TYPE), BIT(NAM, WILD_NAME), BIT(NAM, EXP_DIR), BIT(NAM, EXP_DEV),
    BIT(NAM, WILDCARD), BIT(NAM, SEARCH_LIST), BIT(NAM, CNCL_DEV), BIT(NAM, ROOT_DIR),
    BIT(NAM, LOWVER), BIT(NAM, HIGHVER), BIT(NAM, PPF), BIT(NAM, NODE), BIT(NAM, QUOTED),
    BIT(NAM, GRP_MBR), BIT(NAM, WILD_DIR), {0}};

static const BlockField nam[] = {
    NUMBER(NAM$B_BID, 1),
    NUMBER(NAM$B_BLN, 1),
    NUMBER(NAM$B_RSS, 1),
    NUMBER(NAM$B_RSL, 1),
    STRING(NAM$L_RSA, NAM$B_RSL, 1),
    OPTIONS(NAM$B_NOP, 1, name_options),
    NUMBER(NAM$B_ESS, 1),
    NUMBER(NAM$B_ESL, 1),
    STRING(NAM$L_ESA, NAM$B_ESL, 1),
    ADDRESS(NAM$L_RLF),
    SEVERAL(NAM$T_DVI, NAM$S_DVI, FIELD_COUNTED),
    SEVERAL(NAM$W_FID, NAM$S_FID, FIELD_WORDS),
    SEVERAL(NAM$W_DID, NAM$S_DID, FIELD_WORDS),
    NUMBER(NAM$L_WCC, 4),
    OPTIONS(NAM$L_FNB, 4, name_facts),
    STRING(NAM$L_NODE, NAM$B_NODE, 1),
    STRING(NAM$L_DEV, NAM$B_DEV, 1),
    STRING(NAM$L_DIR, NAM$B_DIR, 1),
    STRING(NAM$L_NAME, NAM$B_NAME, 1),
    STRING(NAM$L_TYPE, NAM$B_TYPE, 1),
    STRING(NAM$L_VER, NAM$B_VER, 1),
    NUMBER(NAM$W_FIRST_WILD_DIR, 2),
    NUMBER(NAM$W_LONG_DIR_LEVELS, 2),
    {0}};

static const FieldValue long_name_options[] = {BIT(NAML, NO_SHORT_OUTPUT), {0}};

static const BlockField naml[] = {
    STRING(NAML$L_LONG_DEFNAME, NAML$L_LONG_DEFNAME_SIZE, 4),
    STRING(NAML$L_LONG_FILENAME, NAML$L_LONG_FILENAME_SIZE, 4),
    STRING(NAML$L_LONG_NODE, NAML$L_LONG_NODE_SIZE, 4),
    STRING(NAML$L_LONG_DEV, NAML$L_LONG_DEV_SIZE, 4),
    STRING(NAML$L_LONG_DIR, NAML$L_LONG_DIR_SIZE, 4),
    STRING(NAML$L_LONG_NAME, NAML$L_LONG_NAME_SIZE, 4),
    STRING(NAML$L_LONG_TYPE, NAML$L_LONG_TYPE_SIZE, 4),
    STRING(NAML$L_LONG_VER, NAML$L_LONG_VER_SIZE, 4),
    STRING(NAML$L_LONG_EXPAND, NAML$L_LONG_EXPAND_SIZE, 4),
    NUMBER(NAML$L_LONG_EXPAND_ALLOC, 4),
    STRING(NAML$L_LONG_RESULT, NAML$L_LONG_RESULT_SIZE, 4),
    NUMBER(NAML$L_LONG_RESULT_ALLOC, 4),
    STRING(NAML$L_FILESYS_NAME, NAML$L_FILESYS_NAME_SIZE, 4),
    NUMBER(NAML$L_FILESYS_NAME_ALLOC, 4),
    NUMBER(NAML$L_OUTPUT_FLAGS, 4),
    OPTIONS(NAML$L_INPUT_FLAGS, 4, long_name_options),
    NUMBER(NAML$Q_USER_CONTEXT, 8),
    {0}};

static const BlockField xab[] = {NUMBER(XAB$B_COD, 1), NUMBER(XAB$B_BLN, 1), ADDRESS(XAB$L_NXT), {0}};

static const FieldValue allocation_options[] = {
    BIT(XAB, HRD), BIT(XAB, ONC), BIT(XAB, CBT), BIT(XAB, CTG), {0}};
static const FieldValue alignments[] = {
    VALUE(XAB, ANY), VALUE(XAB, CYL), VALUE(XAB, LBN), VALUE(XAB, VBN), VALUE(XAB, RFI), {0}};

static const BlockField xaball[] = {
    OPTIONS(XAB$B_AOP, 1, allocation_options),
    CHOICE(XAB$B_ALN, alignments),
    NUMBER(XAB$W_VOL, 2),
    NUMBER(XAB$L_LOC, 4),
    NUMBER(XAB$L_ALQ, 4),
    NUMBER(XAB$W_DEQ, 2),
    NUMBER(XAB$B_BKZ, 1),
    NUMBER(XAB$B_AID, 1),
    SEVERAL(XAB$W_RFI, 6, FIELD_WORDS),
    {0}};

static const BlockField xabdat[] = {
    NUMBER(XAB$W_RVN, 2), TIME(XAB$Q_RDT), TIME(XAB$Q_CDT), TIME(XAB$Q_EDT), TIME(XAB$Q_BDT), {0}};

static const BlockField xabfhc[] = {
    NUMBER(XAB$B_RFO, 1),
    OPTIONS(XAB$B_ATR, 1, record_attributes),
    NUMBER(XAB$W_LRL, 2),
    NUMBER(XAB$L_HBK, 4),
    NUMBER(XAB$L_EBK, 4),
    NUMBER(XAB$W_FFB, 2),
    NUMBER(XAB$B_BKZ, 1),
    NUMBER(XAB$B_HSZ, 1),
    NUMBER(XAB$W_MRZ, 2),
    NUMBER(XAB$W_DXQ, 2),
    NUMBER(XAB$W_GBC, 2),
    NUMBER(XAB$W_VERLIMIT, 2),
    NUMBER(XAB$L_SBN, 4),
    {0}};

static const FieldValue item_modes[] = {
    {"SENSEMODE", XAB$K_SENSEMODE}, {"SETMODE", XAB$K_SETMODE}, {0}};

static const BlockField xabitm[] = {ADDRESS(XAB$L_ITEMLIST), CHOICE(XAB$B_MODE, item_modes), {0}};

static const FieldValue key_options[] = {
    BIT(XAB, DUP), BIT(XAB, CHG), BIT(XAB, NUL), BIT(XAB, IDX_NCMPR), BIT(XAB, KEY_NCMPR),
    BIT(XAB, DAT_NCMPR), {0}};
static const FieldValue key_types[] = {
    VALUE(XAB, STG), VALUE(XAB, IN2), VALUE(XAB, BN2), VALUE(XAB, IN4), VALUE(XAB, BN4),
    VALUE(XAB, PAC), VALUE(XAB, IN8), VALUE(XAB, BN8), VALUE(XAB, COL), VALUE(XAB, DSTG),
    VALUE(XAB, DIN2), VALUE(XAB, DBN2), VALUE(XAB, DIN4), VALUE(XAB, DBN4), VALUE(XAB, DPAC),
    VALUE(XAB, DIN8), VALUE(XAB, DBN8), VALUE(XAB, DCOL), {0}};

static const BlockField xabkey[] = {
    NUMBER(XAB$B_IAN, 1),
    NUMBER(XAB$B_LAN, 1),
    NUMBER(XAB$B_DAN, 1),
    NUMBER(XAB$B_LVL, 1),
    NUMBER(XAB$B_IBS, 1),
    NUMBER(XAB$B_DBS, 1),
    NUMBER(XAB$L_RVB, 4),
    OPTIONS(XAB$B_FLG, 1, key_options),
    CHOICE(XAB$B_DTP, key_types),
    NUMBER(XAB$B_NSG, 1),
    NUMBER(XAB$B_NUL, 1),
    NUMBER(XAB$B_TKS, 1),
    NUMBER(XAB$B_REF, 1),
    NUMBER(XAB$W_MRL, 2),
    NUMBER(XAB$W_IFL, 2),
    NUMBER(XAB$W_DFL, 2),
    SEVERAL(XAB$W_POS, 16, FIELD_WORDS),
    SEVERAL(XAB$B_SIZ, 8, FIELD_BYTES),
    ADDRESS(XAB$L_KNM),
    NUMBER(XAB$L_DVB, 4),
    NUMBER(XAB$B_PROLOG, 1),
    ADDRESS(XAB$L_COLTBL),
    NUMBER(XAB$L_COLSIZ, 4),
    ADDRESS(XAB$L_COLNAM),
    {0}};

static const BlockField xabpro[] = {
    NUMBER(XAB$W_PRO, 2),
    NUMBER(XAB$B_MTACC, 1),
    NUMBER(XAB$B_PROT_OPT, 1),
    SEVERAL(XAB$L_UIC, 4, FIELD_WORDS),
    ADDRESS(XAB$L_ACLBUF),
    NUMBER(XAB$W_ACLSIZ, 2),
    NUMBER(XAB$W_ACLLEN, 2),
    NUMBER(XAB$L_ACLCTX, 4),
    STATUS(XAB$L_ACLSTS),
    {0}};

static const BlockField xabrdt[] = {NUMBER(XAB$W_RVN, 2), TIME(XAB$Q_RDT), {0}};
static const BlockField xabsum[] = {
    NUMBER(XAB$B_NOA, 1), NUMBER(XAB$B_NOK, 1), NUMBER(XAB$W_PVN, 2), {0}};
static const BlockField xabtrm[] = {ADDRESS(XAB$L_ITMLST), NUMBER(XAB$W_ITMLST_LEN, 2), {0}};
/* clang-format on */

static const BlockLayout layouts[] = {
    {"FAB", FAB$C_BID, FAB$C_BLN, {fab}},
    {"RAB", RAB$C_BID, RAB$C_BLN, {rab}},
    {"NAM", NAM$C_BID, NAM$C_BLN_V2, {nam}},
    {"NAML", NAML$C_BID, NAML$C_BLN, {nam, naml}},
    {"XABALL", XAB$C_ALL, XAB$C_ALLLEN, {xab, xaball}},
    {"XABCXF", XAB$C_CXF, XAB$C_CXFLEN, {xab}},
    {"XABCXR", XAB$C_CXR, XAB$C_CXRLEN, {xab}},
    {"XABDAT", XAB$C_DAT, XAB$C_DATLEN_V2, {xab, xabdat}},
    {"XABFHC", XAB$C_FHC, XAB$C_FHCLEN, {xab, xabfhc}},
    {"XABITM", XAB$C_ITM, XAB$C_ITMLEN, {xab, xabitm}},
    {"XABJNL", XAB$C_JNL, XAB$L_ATA + sizeof(uint32_t), {xab}},
    {"XABKEY", XAB$C_KEY, XAB$C_KEYLEN_V2, {xab, xabkey}},
    {"XABPRO", XAB$C_PRO, XAB$C_PROLEN_V3, {xab, xabpro}},
    {"XABRDT", XAB$C_RDT, XAB$C_RDTLEN, {xab, xabrdt}},
    {"XABRU", XAB$C_RU, XAB$C_RULEN, {xab}},
    {"XABSUM", XAB$C_SUM, XAB$C_SUMLEN, {xab, xabsum}},
    {"XABTRM", XAB$C_TRM, XAB$C_TRMLEN, {xab, xabtrm}},
};

const BlockLayout *block_layout(uint8_t code)
{
    for (size_t i = 0; i < COUNT_OF(layouts); i++)
        if (layouts[i].code == code)
            return &layouts[i];
    return NULL;
}
