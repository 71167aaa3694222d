/* CONV$: copies records into a file of other attributes. A program passes the files, then the
 * options, and then converts; a mistake or a finished conversion starts that order again. */
#include "rmslib/convert/copy.h"
#include "rmslib/key.h"
#include "runtime/core/callback.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/rtl/files/finder.h"
#include "runtime/utilities/families.h"
#include "runtime/utilities/fdl_blocks.h"
#include "runtime/utilities/fdl_description.h"
#include "runtime/utilities/named_file.h"
#include "vax/vms_all.h"

enum {
    MOST_INPUTS = 10,
    MOST_WORK_FILES = 10,
    RECLAIM_STATISTICS = 4,
};

typedef enum {
    STAGE_START,
    STAGE_HAS_FILES,
    STAGE_HAS_OPTIONS,
} Stage;

typedef struct {
    Stage stage;
    uint32_t flags;
    size_t input_count;
    Buffer inputs[MOST_INPUTS], output, fdl, exceptions;
    uint32_t options[CONV$K_MAX_OPTIONS + 1]; /* by CONV$K_ code */
} Order;

typedef struct {
    Call *call;
    Order order;
    bool signals;
    Address statistics;
    uint32_t files_read;
    NamedFile *input, *output, *exceptions;
    RmsAttributes input_attributes;
    Copy copy;
} Conversion;

static void free_order(void *state)
{
    Order *order = state;
    for (size_t i = 0; i < MOST_INPUTS; i++)
        buffer_free(&order->inputs[i]);
    buffer_free(&order->output);
    buffer_free(&order->fdl);
    buffer_free(&order->exceptions);
    *order = (Order){0};
}

/* The flags stay as they were unless the call has them, at `position`. */
static Order *order_of(Call *call, unsigned position)
{
    static const RuntimePart part = {sizeof(Order), free_order};
    Order *order = runtime_part(call->runtime, &part);
    order->flags = guest_long_or(call, call_argument(call, position), order->flags);
    return order;
}

static _Noreturn void fail(Call *call, bool signals, VmsStatus status)
{
    if (signals)
        call_signal(call, LONGWORDS(status));
    call_return(call, status);
}

static _Noreturn void reject_order(Call *call, Order *order, VmsStatus status)
{
    bool signals = order->flags & CONV$M_SIGNAL;
    free_order(order);
    fail(call, signals, status);
}

static void keep_argument(Call *call, unsigned position, Buffer *buffer)
{
    buffer_append_text(buffer, guest_optional_string(call, call_argument(call, position)));
}

static VmsStatus conv_pass_files(Call *call)
{
    Order *order = order_of(call, 5);
    if (order->stage == STAGE_HAS_OPTIONS || (order->stage == STAGE_START) != (call->count > 1))
        reject_order(call, order, CONV$_ORDER);
    if (order->input_count == MOST_INPUTS)
        reject_order(call, order, CONV$_INP_FILES);
    keep_argument(call, 1, &order->inputs[order->input_count++]);
    keep_argument(call, 2, &order->output);
    keep_argument(call, 3, &order->fdl);
    keep_argument(call, 4, &order->exceptions);
    order->stage = STAGE_HAS_FILES;
    return SS$_NORMAL;
}

static VmsStatus conv_pass_options(Call *call)
{
    Order *order = order_of(call, 2);
    Address list = call_argument(call, 1);
    uint32_t count = guest_long_or(call, list, 0), *options = order->options;
    if (order->stage != STAGE_HAS_FILES)
        reject_order(call, order, CONV$_ORDER);
    if (count > CONV$K_MAX_OPTIONS)
        reject_order(call, order, CONV$_BADBLK);
    options[CONV$K_CREATE] = true;
    options[CONV$K_FDL] = order->fdl.length != 0;
    options[CONV$K_EXCEPTION] = order->exceptions.length != 0;
    for (uint32_t code = 1; code <= count; code++)
        options[code] = guest_long(call, list + 4 * code);
    if (options[CONV$K_APPEND] && options[CONV$K_MERGE])
        reject_order(call, order, CONV$_CONFQUAL);
    if (options[CONV$K_WORK_FILES] > MOST_WORK_FILES || options[CONV$K_KEY] >= RMS_MOST_KEYS ||
        options[CONV$K_PROLOGUE] > XAB$C_PRG3)
        reject_order(call, order, CONV$_ILL_VALUE);
    order->stage = STAGE_HAS_OPTIONS;
    return SS$_NORMAL;
}

static uint32_t option(const Conversion *conversion, unsigned code)
{
    return conversion->order.options[code];
}

static void store_statistics(const Conversion *conversion)
{
    Call *call = conversion->call;
    const uint32_t values[CONV$K_EXT_STATISTICS + 1] = {
        [CONV$K_FILE_COUNT] = conversion->files_read,
        [CONV$K_RECORD_COUNT] = conversion->copy.processed,
        [CONV$K_EXCEPT_COUNT] = conversion->copy.rejected,
        [CONV$K_VALID_COUNT] = conversion->copy.written,
    };
    uint32_t count = guest_long_or(call, conversion->statistics, 0);
    for (uint32_t code = 1; code <= count && code < COUNT_OF(values); code++)
        guest_set_long(call, conversion->statistics + 4 * code, values[code]);
}

/* Unless `cause` is a success, ends the call with `status`, whose message names the file. */
static void require(Conversion *conversion, const NamedFile *file, VmsStatus status,
                    VmsStatus cause)
{
    if (vms_succeeded(cause))
        return;
    store_statistics(conversion);
    call_return(conversion->call, named_file_fail(file, conversion->signals, status, cause));
}

static RmsAttributes attributes_of(const NamedFile *file)
{
    if (file->open->engine)
        return rms_describe(file->open->engine).attributes;
    return (RmsAttributes){.format = FAB$C_VAR, .record_attributes = FAB$M_CR};
}

static void open_input(Conversion *conversion, Text name)
{
    Call *call = conversion->call;
    NamedFile *file = conversion->input = named_file_prepare(call, name, TEXT(""));
    guest_set_byte(call, file->fab + FAB$B_SHR,
                   option(conversion, CONV$K_SHARE)
                       ? FAB$M_SHRGET | FAB$M_SHRPUT | FAB$M_SHRUPD | FAB$M_SHRDEL
                       : FAB$M_SHRGET);
    VmsStatus status = named_file_open(file, FAB$M_GET);
    require(conversion, file, status == RMS$_WLD ? CONV$_NOWILD : CONV$_OPENIN, status);

    conversion->input_attributes = attributes_of(file);
    size_t key_count = conversion->input_attributes.key_count;
    uint8_t key = key_count ? option(conversion, CONV$K_KEY) : 0;
    if (key && key >= key_count)
        fail(call, conversion->signals, CONV$_NOKEY);
    require(conversion, file, CONV$_OPENIN, named_file_connect(file, key));
}

/* The name and the type of the input, which the output's default to. */
static Text input_name_and_type(const Conversion *conversion)
{
    Call *call = conversion->call;
    Address nam = conversion->input->fab + FINDER_NAM;
    return guest_text(call, guest_long(call, nam + NAM$L_NAME),
                      guest_byte(call, nam + NAM$B_NAME) + guest_byte(call, nam + NAM$B_TYPE));
}

static RmsAttributes new_attributes(Conversion *conversion)
{
    Call *call = conversion->call;
    RmsAttributes attributes = conversion->input_attributes;
    attributes.history = (RmsHistory){0};
    if (option(conversion, CONV$K_FDL)) {
        uint32_t flags = (conversion->signals ? FDL$M_SIGNAL : 0) |
                         (conversion->order.flags & CONV$M_FDL_STRING ? FDL$M_FDL_STRING : 0);
        FdlRequest request = {buffer_text(&conversion->order.fdl), .flags = flags};
        const FdlDescription *description = description_read(call, request);
        if (!description)
            call_return(call, FDL$_FDLERROR);
        attributes = *description->attributes;
    }
    if (attributes.key_count && option(conversion, CONV$K_PROLOGUE)) {
        size_t size = attributes.key_count * sizeof(RmsKey);
        RmsKey *keys = memcpy(call_scratch(call, size), attributes.keys, size);
        keys[0].prologue = option(conversion, CONV$K_PROLOGUE);
        attributes.keys = keys;
    }
    return attributes;
}

static NamedFile *create_file(Conversion *conversion, Text name, Text defaults,
                              RmsAttributes attributes, VmsStatus failure)
{
    NamedFile *file = named_file_prepare(conversion->call, name, defaults);
    blocks_build(conversion->call, file->fab, &attributes, COPY_CREATION.options, call_push);
    require(conversion, file, failure, named_file_create(file, COPY_CREATION.access));
    return file;
}

static NamedFile *open_old_output(Conversion *conversion)
{
    Call *call = conversion->call;
    NamedFile *file = named_file_prepare(call, buffer_text(&conversion->order.output),
                                         input_name_and_type(conversion));
    guest_set_long(call, file->fab + FAB$L_FOP, COPY_OPENING.options);
    require(conversion, file, CONV$_OPENOUT, named_file_open(file, FAB$M_GET | FAB$M_PUT));
    if (option(conversion, CONV$K_APPEND) && attributes_of(file).organization != FAB$C_SEQ)
        fail(call, conversion->signals, CONV$_NOTSEQ);
    return file;
}

static void open_output(Conversion *conversion)
{
    bool appends = option(conversion, CONV$K_APPEND), merges = option(conversion, CONV$K_MERGE);
    NamedFile *file = conversion->output =
        appends || merges || !option(conversion, CONV$K_CREATE)
            ? open_old_output(conversion)
            : create_file(conversion, buffer_text(&conversion->order.output),
                          input_name_and_type(conversion), new_attributes(conversion),
                          CONV$_OPENOUT);

    /* As on VMS, only APPEND goes to the end of a sequential file: else the first put fails. */
    merges &= attributes_of(file).organization != FAB$C_SEQ;
    CopyOptions options = {
        .mode = appends  ? COPY_APPEND
                : merges ? COPY_MERGE
                         : COPY_NEW,
        .pads = option(conversion, CONV$K_PAD),
        .truncates = option(conversion, CONV$K_TRUNCATE),
        .pad_byte = option(conversion, CONV$K_PAD_CHARACTER),
        .moves_control = option(conversion, CONV$K_FIXED_CONTROL),
    };
    require(conversion, file, CONV$_OPENOUT,
            file->open->engine ? copy_begin(&conversion->copy, file->open->engine, options)
                               : named_file_connect(file, 0));
}

static void open_exceptions(Conversion *conversion)
{
    Text name = buffer_text(&conversion->order.exceptions);
    conversion->exceptions =
        create_file(conversion, name.length ? name : TEXT("SYS$OUTPUT"), TEXT(".EXC"),
                    copy_exceptions_attributes(&conversion->input_attributes), CONV$_OPENEXC);
    require(conversion, conversion->exceptions, CONV$_OPENEXC,
            named_file_connect(conversion->exceptions, 0));
}

static VmsStatus exception_status(const Copy *copy, VmsStatus cause)
{
    const RmsAttributes *output = &copy->attributes;
    if (cause != RMS$_RSZ)
        return cause == RMS$_DUP ? CONV$_DUP : cause == RMS$_REX ? CONV$_REX : CONV$_KEY;
    if (output->record_size && copy->last_length > output->record_size)
        return CONV$_RTL;
    if (output->format == FAB$C_FIX)
        return CONV$_RTS;
    return output->key_count && copy->last_length < rms_key_shortest_record(output->keys)
               ? CONV$_RSK
               : CONV$_RSZ;
}

static void reject_record(Conversion *conversion, const RmsRecord *record, VmsStatus cause)
{
    NamedFile *file = conversion->exceptions;
    VmsStatus status = copy_reject(&conversion->copy, file ? file->stream : NULL, record);
    if (file && !file->stream)
        status = named_file_put(file, record->data);
    require(conversion, file, CONV$_WRITEERR, status);
    if (conversion->signals)
        call_signal(conversion->call, LONGWORDS(exception_status(&conversion->copy, cause)));
    if (option(conversion, CONV$K_EXIT)) {
        store_statistics(conversion);
        fail(conversion->call, conversion->signals, CONV$_FATALEXC);
    }
}

static void put_record(Conversion *conversion, const RmsRecord *record)
{
    Copy *copy = &conversion->copy;
    if (!copy->stream) {
        copy->processed++;
        require(conversion, conversion->output, CONV$_WRITEERR,
                named_file_put(conversion->output, record->data));
        copy->written++;
        return;
    }
    VmsStatus status = copy_put(copy, record);
    if (copy_is_exception(status))
        reject_record(conversion, record, status);
    else
        require(conversion, conversion->output, CONV$_WRITEERR, status);
}

static void copy_input(Conversion *conversion)
{
    RmsRecord record;
    VmsStatus status;
    conversion->files_read++;
    while (vms_succeeded(status = named_file_get(conversion->input, &record)))
        put_record(conversion, &record);
    if (status != RMS$_EOF)
        require(conversion, conversion->input, CONV$_READERR, status);
    named_file_close(conversion->input);
}

static void end_conversion(void *state)
{
    Conversion *conversion = state;
    copy_end(&conversion->copy);
    free_order(&conversion->order);
}

static VmsStatus conv_convert(Call *call)
{
    Order *order = order_of(call, 2);
    if (order->stage != STAGE_HAS_OPTIONS)
        reject_order(call, order, CONV$_ORDER);
    if (guest_long_or(call, call_argument(call, 1), 0) > CONV$K_EXT_STATISTICS)
        reject_order(call, order, CONV$_BADBLK);
    Conversion *conversion = call_scratch(call, sizeof *conversion);
    *conversion = (Conversion){call, *order, order->flags & CONV$M_SIGNAL, call_argument(call, 1)};
    *order = (Order){0};
    call_defer(call, end_conversion, conversion);
    if (call_argument(call, 3))
        return call_unsupported(call, "a routine that is told of each key's statistics");

    for (size_t i = 0; i < conversion->order.input_count; i++) {
        open_input(conversion, buffer_text(&conversion->order.inputs[i]));
        if (i == 0)
            open_output(conversion);
        if (i == 0 && option(conversion, CONV$K_EXCEPTION))
            open_exceptions(conversion);
        copy_input(conversion);
    }
    require(conversion, conversion->output, CONV$_WRITEERR, named_file_close(conversion->output));
    if (conversion->exceptions)
        require(conversion, conversion->exceptions, CONV$_WRITEERR,
                named_file_close(conversion->exceptions));
    store_statistics(conversion);
    return SS$_NORMAL;
}

static VmsStatus conv_reclaim(Call *call)
{
    bool signals = guest_long_or(call, call_argument(call, 3), 0) & CONV$M_SIGNAL;
    Address statistics = call_argument(call, 2);
    uint32_t count = guest_long_or(call, statistics, 0);
    if (count > RECLAIM_STATISTICS)
        fail(call, signals, CONV$_BADBLK);
    NamedFile *file =
        named_file_prepare(call, guest_string(call, call_argument(call, 1)), TEXT(""));
    VmsStatus status = named_file_open(file, FAB$M_GET);
    if (!vms_succeeded(status))
        return named_file_fail(file, signals, CONV$_OPENIN, status);
    size_t key_count = attributes_of(file).key_count;
    if (!key_count)
        return named_file_fail(file, signals, CONV$_NOTIDX, RMS$_ORG);
    if (guest_long_or(call, call_argument(call, 4), 0) >= key_count)
        fail(call, signals, CONV$_NOKEY);
    for (uint32_t i = 1; i <= count; i++)
        guest_set_long(call, statistics + 4 * i, 0);
    return SS$_NORMAL;
}

static const Routine routines[] = {
    {"CONV$ADD_KEY", call_refuse, .variant = SS$_UNSUPPORTED,
     .note = "Convert the file with an FDL that has the key."},
    {"CONV$CONVERT", conv_convert, "[statistics:address flags:long routine:routine]",
     .note = "Without the routine."},
    {"CONV$PASS_FILES", conv_pass_files,
     "input:string [output:string fdl:string exceptions:string flags:long]"},
    {"CONV$PASS_OPTIONS", conv_pass_options, "[options:address flags:long]"},
    {"CONV$RECLAIM", conv_reclaim, "file:string [statistics:address flags:long key:long]",
     .note = "It only checks the file: a deleted record's space is free at once."},
};

const RoutineFamily family_record_conversion = ROUTINE_FAMILY("Converting files", routines);
