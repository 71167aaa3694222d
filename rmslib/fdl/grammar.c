/* What each FDL attribute sets. Those that tune a VMS disk, or that concern one opening of the
 * file, are accepted without effect. */
#include "rmslib/fdl/grammar.h"

#include "vax/vms.h"

#define OF_FILE(name, member) FIELD(RmsAttributes, name, member)
#define OF_AREA(name, member) FIELD(RmsArea, name, member)
#define OF_KEY(name, member) FIELD(RmsKey, name, member)

// clang-format off
#define SEGMENT(n) \
    {OF_KEY("SEG" #n "_LENGTH", sizes[n]), FDL_NUMBER}, \
    {OF_KEY("SEG" #n "_POSITION", positions[n]), FDL_NUMBER}

static const FdlAttribute file_attributes[] = {
    {OF_FILE("ALLOCATION", allocation), FDL_NUMBER},
    {OF_FILE("BEST_TRY_CONTIGUOUS", contiguity), FDL_SETS, RMS_BEST_TRY},
    {OF_FILE("BUCKET_SIZE", bucket_size), FDL_NUMBER},
    {OF_FILE("CONTIGUOUS", contiguity), FDL_SETS, RMS_CONTIGUOUS},
    {OF_FILE("EXTENSION", extension), FDL_NUMBER},
    {OF_FILE("GLOBAL_BUFFER_COUNT", global_buffers), FDL_NUMBER},
    {OF_FILE("MAX_RECORD_NUMBER", last_number), FDL_NUMBER},
    {OF_FILE("ORGANIZATION", organization), FDL_KEYWORD, .keywords = fdl_organizations},
    {OF_FILE("PROTECTION", history.protection), FDL_PROTECTION},
    {OF_FILE("REVISION", history.revision), FDL_NUMBER},
    {{"ASYNCHRONOUS"}}, {{"CLUSTER_SIZE"}}, {{"CONTEXT"}},
    {{"CREATE_IF"}}, {{"DEFAULT_NAME"}}, {{"DEFERRED_WRITE"}},
    {{"DELETE_ON_CLOSE"}}, {{"DIRECTORY_ENTRY"}}, {{"FILE_MONITORING"}}, {{"GLBUFF_CNT_V83"}},
    {{"GLBUFF_FLAGS_V83"}}, {{"MAXIMIZE_VERSION"}}, {{"MT_BLOCK_SIZE"}}, {{"MT_CLOSE_REWIND"}},
    {{"MT_CURRENT_POSITION"}}, {{"MT_NOT_EOF"}}, {{"MT_OPEN_REWIND"}}, {{"MT_PROTECTION"}},
    {{"NAME"}}, {{"NOBACKUP"}}, {{"NON_FILE_STRUCTURED"}}, {{"OUTPUT_FILE_PARSE"}}, {{"OWNER"}},
    {{"PRINT_ON_CLOSE"}}, {{"READ_CHECK"}}, {{"SEQUENTIAL_ONLY"}}, {{"STORED_SEMANTICS"}},
    {{"SUBMIT_ON_CLOSE"}}, {{"SUPERSEDE"}}, {{"SYNCSTS"}}, {{"TEMPORARY"}}, {{"TRUNCATE_ON_CLOSE"}},
    {{"USER_FILE_OPEN"}}, {{"WINDOW_SIZE"}}, {{"WRITE_CHECK"}},
    {{0}},
};

static const FdlAttribute date_attributes[] = {
    {OF_FILE("BACKUP", history.backed_up), FDL_DATE},
    {OF_FILE("CREATION", history.created), FDL_DATE},
    {OF_FILE("EXPIRATION", history.expires), FDL_DATE},
    {OF_FILE("REVISION", history.revised), FDL_DATE},
    {{0}},
};

static const FdlAttribute record_attributes[] = {
    {OF_FILE("BLOCK_SPAN", record_attributes), FDL_CLEARS, FAB$M_BLK},
    {OF_FILE("CARRIAGE_CONTROL", record_attributes), FDL_KEYWORD, FAB$M_CR | FAB$M_FTN | FAB$M_PRN,
     fdl_carriage_controls},
    {OF_FILE("CONTROL_FIELD_SIZE", control_size), FDL_NUMBER},
    {OF_FILE("FORMAT", format), FDL_KEYWORD, .keywords = fdl_formats},
    {OF_FILE("MSB_RECORD_LENGTH", record_attributes), FDL_SETS, FAB$M_MSB},
    {OF_FILE("SIZE", record_size), FDL_NUMBER},
    {{0}},
};

static const FdlAttribute area_attributes[] = {
    {OF_AREA("ALLOCATION", allocation), FDL_NUMBER},
    {OF_AREA("BUCKET_SIZE", bucket_size), FDL_NUMBER},
    {OF_AREA("EXTENSION", extension), FDL_NUMBER},
    {{"BEST_TRY_CONTIGUOUS"}}, {{"CONTIGUOUS"}}, {{"EXACT_POSITIONING"}}, {{"POSITION"}},
    {{"VOLUME"}},
    {{0}},
};

static const FdlAttribute key_attributes[] = {
    {OF_KEY("CHANGES", flags), FDL_SETS, XAB$M_CHG},
    {OF_KEY("COLLATING_SEQUENCE", collation_name), FDL_NAME},
    {OF_KEY("COLLATING_WEIGHTS", weights), FDL_WEIGHTS},
    {OF_KEY("DATA_AREA", data_area), FDL_NUMBER},
    {OF_KEY("DUPLICATES", flags), FDL_SETS, XAB$M_DUP},
    {OF_KEY("INDEX_AREA", index_area), FDL_NUMBER},
    {OF_KEY("LENGTH", sizes[0]), FDL_NUMBER},
    {OF_KEY("LEVEL1_INDEX_AREA", lowest_index_area), FDL_NUMBER},
    {OF_KEY("NAME", name), FDL_NAME},
    {OF_KEY("NULL_KEY", flags), FDL_SETS, XAB$M_NUL},
    {OF_KEY("NULL_VALUE", null_value), FDL_CHARACTER},
    {OF_KEY("POSITION", positions[0]), FDL_NUMBER},
    {OF_KEY("TYPE", type), FDL_KEYWORD, .keywords = fdl_key_types},
    SEGMENT(0), SEGMENT(1), SEGMENT(2), SEGMENT(3), SEGMENT(4), SEGMENT(5), SEGMENT(6), SEGMENT(7),
    {{"DATA_FILL"}}, {{"DATA_KEY_COMPRESSION"}}, {{"DATA_RECORD_COMPRESSION"}},
    {{"INDEX_COMPRESSION"}}, {{"INDEX_FILL"}}, {{"PROLOG"}}, {{"PROLOGUE"}},
    {{0}},
};

const FdlSection fdl_sections[] = {
    {"FILE", file_attributes},
    {"DATE", date_attributes},
    {"RECORD", record_attributes},
    {"AREA", area_attributes, FDL_OF_AREA},
    {"KEY", key_attributes, FDL_OF_KEY},
    {"IDENT", NULL, FDL_OF_TEXT}, {"TITLE", NULL, FDL_OF_TEXT},
    {"ACCESS"}, {"ANALYSIS_OF_AREA"}, {"ANALYSIS_OF_KEY"}, {"CONNECT"}, {"JOURNAL"}, {"NETWORK"},
    {"SHARING"}, {"SYSTEM"},
    {0},
};
// clang-format on
