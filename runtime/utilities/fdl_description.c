/* The engine's reader of FDL takes the file's own attributes, and passes each attribute on to the
 * tables here, which have the rest. */
#include "runtime/utilities/fdl_description.h"

#include <stdlib.h>

#include "rmslib/fdl/read.h"
#include "rmslib/fdl/values.h"
#include "runtime/core/callback.h"
#include "runtime/core/guest.h"
#include "runtime/host/terminal.h"
#include "runtime/utilities/named_file.h"
#include "vax/vms_all.h"

enum {
    LONGEST_FDL = 1 << 20
};

// clang-format off
#define NUMBER(name, block, field, size) {{name, offsetof(FdlUse, block) + (field), size}, FDL_NUMBER}
#define BIT(name, block, field, bit, kind) \
    {{name, offsetof(FdlUse, block) + (field) + (bit) / 8, 1}, kind, 1 << (bit) % 8}
#define FOP(name, bit) BIT(name, fab, FAB$L_FOP, FAB$V_##bit, FDL_SETS)
#define FAC(name, bit) BIT(name, fab, FAB$B_FAC, FAB$V_##bit, FDL_SETS)
#define SHR(name, bit) BIT(name, fab, FAB$B_SHR, FAB$V_##bit, FDL_SETS)
#define ROP(name, bit) BIT(name, rab, RAB$L_ROP, RAB$V_##bit, FDL_SETS)

static const FdlAttribute file_attributes[] = {
    FOP("ASYNCHRONOUS", ASY), FOP("BEST_TRY_CONTIGUOUS", CBT), NUMBER("CONTEXT", fab, FAB$L_CTX, 4),
    FOP("CONTIGUOUS", CTG), FOP("CREATE_IF", CIF),
    {FIELD(FdlUse, "DEFAULT_NAME", default_name), FDL_NAME}, FOP("DEFERRED_WRITE", DFW),
    FOP("DELETE_ON_CLOSE", DLT), BIT("DIRECTORY_ENTRY", fab, FAB$L_FOP, FAB$V_TMP, FDL_CLEARS),
    FOP("MAXIMIZE_VERSION", MXV), FOP("MT_CLOSE_REWIND", RWC), FOP("MT_CURRENT_POSITION", POS),
    FOP("MT_NOT_EOF", NEF), FOP("MT_OPEN_REWIND", RWO), {FIELD(FdlUse, "NAME", name), FDL_NAME},
    FOP("NON_FILE_STRUCTURED", NFS), FOP("OUTPUT_FILE_PARSE", OFP), FOP("PRINT_ON_CLOSE", SPL),
    FOP("READ_CHECK", RCK), FOP("SEQUENTIAL_ONLY", SQO), FOP("SUBMIT_ON_CLOSE", SCF),
    FOP("SUPERSEDE", SUP), FOP("TEMPORARY", TMD), FOP("TRUNCATE_ON_CLOSE", TEF),
    FOP("USER_FILE_OPEN", UFO), NUMBER("WINDOW_SIZE", fab, FAB$B_RTV, 1), FOP("WRITE_CHECK", WCK),
    {{0}},
};

static const FdlAttribute access_attributes[] = {
    FAC("BLOCK_IO", BIO), FAC("DELETE", DEL), FAC("GET", GET), FAC("PUT", PUT),
    FAC("RECORD_IO", BRO), FAC("TRUNCATE", TRN), FAC("UPDATE", UPD),
    {{0}},
};

static const FdlAttribute sharing_attributes[] = {
    SHR("DELETE", SHRDEL), SHR("GET", SHRGET), SHR("MULTISTREAM", MSE), SHR("PROHIBIT", NIL),
    SHR("PUT", SHRPUT), SHR("UPDATE", SHRUPD), SHR("USER_INTERLOCK", UPI),
    {{0}},
};

static const FdlAttribute connect_attributes[] = {
    ROP("ASYNCHRONOUS", ASY), ROP("BLOCK_IO", BIO), NUMBER("BUCKET_CODE", rab, RAB$L_BKT, 4),
    NUMBER("CONTEXT", rab, RAB$L_CTX, 4), ROP("END_OF_FILE", EOF), ROP("FAST_DELETE", FDL),
    ROP("FILL_BUCKETS", LOA), ROP("KEY_GREATER_EQUAL", KGE), ROP("KEY_GREATER_THAN", KGT),
    ROP("KEY_LIMIT", LIM), NUMBER("KEY_OF_REFERENCE", rab, RAB$B_KRF, 1), ROP("LOCATE_MODE", LOC),
    ROP("LOCK_ON_READ", REA), ROP("LOCK_ON_WRITE", RLK), ROP("MANUAL_UNLOCKING", ULK),
    NUMBER("MULTIBLOCK_COUNT", rab, RAB$B_MBC, 1), NUMBER("MULTIBUFFER_COUNT", rab, RAB$B_MBF, 1),
    ROP("NOLOCK", NLK), ROP("NONEXISTENT_RECORD", NXR), ROP("READ_AHEAD", RAH),
    ROP("READ_REGARDLESS", RRL), ROP("TIMEOUT_ENABLE", TMO),
    NUMBER("TIMEOUT_PERIOD", rab, RAB$B_TMO, 1), ROP("TRUNCATE_ON_PUT", TPT),
    ROP("TT_CANCEL_CONTROL_O", CCO), ROP("TT_PROMPT", PMT), ROP("TT_PURGE_TYPE_AHEAD", PTA),
    ROP("TT_READ_NOECHO", RNE), ROP("TT_READ_NOFILTER", RNF), ROP("TT_UPCASE_INPUT", CVT),
    ROP("UPDATE_IF", UIF), ROP("WAIT_FOR_RECORD", WAT), ROP("WRITE_BEHIND", WBH),
    {{0}},
};

/* These set the key itself. A fill is a percentage until the buckets' sizes are known. */
static const FdlAttribute key_attributes[] = {
    {FIELD(RmsKey, "DATA_FILL", data_fill), FDL_NUMBER},
    {FIELD(RmsKey, "DATA_KEY_COMPRESSION", flags), FDL_CLEARS, XAB$M_KEY_NCMPR},
    {FIELD(RmsKey, "DATA_RECORD_COMPRESSION", flags), FDL_CLEARS, XAB$M_DAT_NCMPR},
    {FIELD(RmsKey, "INDEX_COMPRESSION", flags), FDL_CLEARS, XAB$M_IDX_NCMPR},
    {FIELD(RmsKey, "INDEX_FILL", index_fill), FDL_NUMBER},
    {FIELD(RmsKey, "PROLOG", prologue), FDL_NUMBER},
    {FIELD(RmsKey, "PROLOGUE", prologue), FDL_NUMBER},
    {{0}},
};

static const FdlSection sections[] = {
    {"FILE", file_attributes}, {"ACCESS", access_attributes}, {"SHARING", sharing_attributes},
    {"CONNECT", connect_attributes}, {"KEY", key_attributes, FDL_OF_KEY},
};
// clang-format on

static void take_attribute(FdlReader *reader, Text name, Text value)
{
    for (const FdlSection *section = sections; section < sections + COUNT_OF(sections); section++) {
        if (strcmp(section->name, reader->section->name) != 0)
            continue;
        const FdlAttribute *attribute = fdl_find_attribute(section->attributes, name);
        void *target = reader->target;
        if (section->subject != FDL_OF_KEY)
            reader->target = reader->extension->context;
        if (attribute)
            fdl_set_attribute(reader, attribute, value);
        else if (!reader->section->attributes)
            fdl_fail(reader, name, "'%.*s' is not an attribute of %s",
                     TEXT_ARGS(text_slice(name, 0, 40)), section->name);
        reader->target = target;
    }
}

static uint16_t fill_in_bytes(const RmsAttributes *attributes, uint8_t area, unsigned percentage)
{
    if (percentage >= 100 || (area && area >= attributes->area_count))
        return 0;
    return rms_area(attributes, area).bucket_size * RMS_BLOCK_SIZE * percentage / 100;
}

static void settle_fills(FdlDefinition *definition)
{
    const RmsAttributes *attributes = &definition->attributes;
    for (RmsKey *key = definition->keys; key < definition->keys + attributes->key_count; key++) {
        key->data_fill = fill_in_bytes(attributes, key->data_area, key->data_fill);
        key->index_fill = fill_in_bytes(attributes, key->index_area, key->index_fill);
    }
}

/* Copies the FDL, which is `argument` or else is in the file that it names. */
static Text fetch(Call *call, Text argument, bool is_string, bool signals, Buffer *name)
{
    Buffer *text = call_buffer(call);
    if (is_string) {
        buffer_append_text(text, argument);
        buffer_append_text(name, TEXT("the FDL string"));
        return buffer_text(text);
    }
    NamedFile *file = named_file_prepare(call, argument, TEXT(".FDL"));
    VmsStatus status = named_file_open(file, FAB$M_GET);
    if (vms_succeeded(status))
        status = named_file_connect(file, 0);
    RmsRecord record;
    while (vms_succeeded(status) && vms_succeeded(status = named_file_get(file, &record))) {
        buffer_append_text(text, record.data);
        buffer_append_byte(text, '\n');
        if (text->length > LONGEST_FDL)
            status = RMS$_DME;
    }
    if (status != RMS$_EOF)
        call_return(call, named_file_fail(file, signals, utility_severe(FDL$_OPENFDL), status));
    named_file_close(file);
    buffer_append_text(name, named_file_name(file));
    return buffer_text(text);
}

const FdlDescription *description_read(Call *call, FdlRequest request)
{
    bool signals = request.flags & FDL$M_SIGNAL;
    FdlDescription *description = call_scratch(call, sizeof *description);
    FdlExtension extension = {.on_attribute = take_attribute, .context = &description->use};
    if (request.defaults.length)
        extension.defaults = fetch(call, request.defaults, request.flags & FDL$M_DEFAULT_STRING,
                                   signals, call_buffer(call));
    Buffer *name = call_buffer(call);
    Text source = fetch(call, request.source, request.flags & FDL$M_FDL_STRING, signals, name);

    terminal_flush(call->runtime);
    Diagnostics diagnostics = diagnostics_to(stderr);
    FdlDefinition *definition =
        fdl_read_extended(source, buffer_string(name), &diagnostics, &extension);
    call_defer(call, free, definition);
    guest_set_optional_long(call, request.statement, extension.statements);
    if (!definition) {
        if (signals)
            call_signal(call, LONGWORDS(FDL$_SYNTAX, 1, extension.statements));
        return NULL;
    }
    settle_fills(definition);
    description->attributes = &definition->attributes;
    return description;
}

static void write_name(Buffer *out, const Field *field, const FdlUse *use)
{
    const char *name = (const char *)use + field->offset;
    if (!*name)
        return;
    buffer_format(out, "\t%-23s \"", field->name);
    for (size_t i = 0; i < field->size && name[i]; i++)
        buffer_fill(out, (uint8_t)name[i] < ' ' ? ' ' : name[i], name[i] == '"' ? 2 : 1);
    buffer_format(out, "\"\n");
}

static void write_use(Buffer *out, const FdlAttribute *attribute, const FdlUse *use, bool is_full)
{
    for (; attribute->field.name; attribute++) {
        const Field *field = &attribute->field;
        if (attribute->kind == FDL_NAME) {
            write_name(out, field, use);
            continue;
        }
        uint32_t value = rules_load(field, use) & (attribute->bits ? attribute->bits : UINT32_MAX);
        if (!value && !is_full)
            continue;
        if (attribute->kind == FDL_NUMBER)
            buffer_format(out, "\t%-23s %u\n", field->name, value);
        else
            buffer_format(out, "\t%-23s %s\n", field->name,
                          (value != 0) == (attribute->kind == FDL_SETS) ? "yes" : "no");
    }
}

void description_write(Buffer *out, const FdlDescription *description, bool is_full)
{
    Buffer own = {0}, lines = {0};
    fdl_write(&own, description->attributes);
    size_t heading = strlen("FILE\n");
    buffer_append_text(out, text_slice(buffer_text(&own), 0, heading));
    write_use(out, file_attributes, &description->use, is_full);
    buffer_append_text(out, text_slice(buffer_text(&own), heading, SIZE_MAX));
    for (const FdlSection *section = sections + 1; section->subject != FDL_OF_KEY; section++) {
        lines.length = 0;
        write_use(&lines, section->attributes, &description->use, is_full);
        if (lines.length)
            buffer_format(out, "\n%s\n%s", section->name, buffer_string(&lines));
    }
    buffer_free(&own);
    buffer_free(&lines);
}
