/* The record services, $FLUSH, $EXTEND and $CLOSE under failures, kills and losses of power, held
 * to the table of durability in docs/storage.md. */
#include "tests/rmslib/trials.h"

enum {
    LARGE = 1400, /* such records cross sectors and pages */
    OLD_SLOTS = 4,
    SURVIVOR_SLOT = 9,
    LATER_SLOT,
    SLOT_COUNT,
    ABSENT = 0, /* as a stamp */
};

typedef struct {
    const char *name;
    RmsAttributes attributes;
    size_t size;
    bool has_line_feeds;
} Kind;

static const RmsKey keys[] = {{.sizes = {4}},
                              {.flags = XAB$M_DUP | XAB$M_CHG, .positions = {4}, .sizes = {1}}};

static const Kind sequential_kinds[] = {
    {"fixed", {FAB$C_SEQ, FAB$C_FIX, .record_size = 64}, 64},
    {"variable", {FAB$C_SEQ, FAB$C_VAR}, LARGE},
    {"text", {FAB$C_SEQ, FAB$C_VAR, FAB$M_CR}, LARGE},
    {"text with line feeds", {FAB$C_SEQ, FAB$C_VAR, FAB$M_CR}, LARGE, true},
};
static const Kind relative_kinds[] = {
    {"small relative", {FAB$C_REL, FAB$C_FIX, .record_size = 127}, 127},
    {"large relative", {FAB$C_REL, FAB$C_VAR, .record_size = LARGE}, LARGE},
};
static const Kind indexed_kinds[] = {
    {"indexed", {FAB$C_IDX, FAB$C_VAR, .keys = keys, .key_count = 2}, LARGE},
};

static const Kind *kind;
static bool is_shared;
static RmsAddress addresses[SLOT_COUNT];
static Handle survivor; /* which shares the file with the run, and outlives it */

/* For each slot, a bit for each stamp that its record may have. */
typedef struct {
    uint8_t now[SLOT_COUNT], after_kill[SLOT_COUNT], after_power_loss[SLOT_COUNT];
    bool has_failed;
} Ledger;

#define MODEL ((Ledger *)ledger)

static bool is_organized(uint8_t organization)
{
    return kind->attributes.organization == organization;
}

static bool is_text(void)
{
    return kind->attributes.record_attributes;
}

/* A record is its slot, and then its stamp over and over, so that a mixture of two would show. */
static Text record_of(unsigned slot, unsigned stamp)
{
    static char bytes[LARGE + 1];
    snprintf(bytes, sizeof bytes, "%04u", slot);
    memset(bytes + 4, 'a' + (int)stamp, kind->size - 4);
    if (kind->has_line_feeds && (slot + stamp) % 3)
        bytes[10 + 100 * stamp] = '\n';
    return (Text){bytes, kind->size};
}

static VmsStatus open_file(Handle *file, uint8_t access, uint32_t options)
{
    RmsOpening opening = {access, is_shared ? ALL_SHARING : 0, .listener = ignore};
    *file = (Handle){0};
    VmsStatus status = rms_open("a.dat", &opening, &file->file);
    return vms_succeeded(status) ? rms_connect(file->file, options, 0, &file->stream) : status;
}

static VmsStatus put(Handle *file, unsigned slot)
{
    VmsStatus status = is_organized(FAB$C_SEQ)
                           ? PUT(*file, .data = record_of(slot, 1))
                           : PUT(*file, BY_NUMBER(slot), .data = record_of(slot, 1));
    addresses[slot] = file->record.address;
    return vms_succeeded(status) ? RMS$_NORMAL : status;
}

/* This leaves a sequential stream at the end of the file. */
static VmsStatus find(Handle *file, unsigned slot)
{
    char key[16];
    snprintf(key, sizeof key, "%04u", slot);
    return is_organized(FAB$C_SEQ)   ? FIND(*file, BY_ADDRESS(addresses[slot]))
           : is_organized(FAB$C_REL) ? FIND(*file, BY_NUMBER(slot))
                                     : FIND(*file, RAB$C_KEY, .key = key, .key_size = 4);
}

static void fill(void)
{
    Handle file = create_with("a.dat", &kind->attributes, (RmsOpening){0});
    for (unsigned slot = 1; slot <= OLD_SLOTS; slot++)
        assert_normal(put(&file, slot));
    finish(file);
}

/* The model */

static void know(unsigned slot, unsigned stamp)
{
    MODEL->now[slot] = MODEL->after_kill[slot] = MODEL->after_power_loss[slot] = 1 << stamp;
}

static void begin(Aftermath aftermath)
{
    for (unsigned slot = 1; slot < SLOT_COUNT; slot++)
        know(slot, slot <= OLD_SLOTS);
    survivor = (Handle){0};
    if (is_shared && aftermath != AFTER_POWER_LOSS)
        assert_normal(open_file(&survivor, ALL_ACCESS, RAB$M_EOF));
}

static void attempt(unsigned slot, unsigned stamp)
{
    host_pause();
    MODEL->now[slot] |= 1 << stamp;
    MODEL->after_kill[slot] |= 1 << stamp;
    MODEL->after_power_loss[slot] |= 1 << stamp;
}

static bool succeeds(VmsStatus status)
{
    MODEL->has_failed |= !vms_succeeded(status);
    return vms_succeeded(status);
}

static void acknowledge(unsigned slot, unsigned stamp)
{
    MODEL->now[slot] = 1 << stamp;
    if (is_shared || !is_organized(FAB$C_SEQ))
        MODEL->after_kill[slot] = 1 << stamp;
}

static void secure(VmsStatus status)
{
    if (succeeds(status)) {
        memcpy(MODEL->after_kill, MODEL->now, SLOT_COUNT);
        memcpy(MODEL->after_power_loss, MODEL->now, SLOT_COUNT);
    }
    host_pause();
}

/* The run, which goes on after a failure */

static bool add(Handle *file, unsigned slot)
{
    attempt(slot, 1);
    bool is_done = succeeds(put(file, slot));
    if (is_done)
        acknowledge(slot, 1);
    return is_done;
}

static void change(Handle *file, unsigned slot, unsigned stamp)
{
    attempt(slot, stamp);
    if (succeeds(find(file, slot)) &&
        succeeds(stamp ? UPDATE(*file, .data = record_of(slot, stamp)) : DELETE(*file)))
        acknowledge(slot, stamp);
}

static void truncate_at(Handle *file, unsigned first, unsigned last)
{
    for (unsigned slot = first; slot <= last; slot++)
        attempt(slot, ABSENT);
    if (succeeds(find(file, first)) && succeeds(rms_truncate(file->stream)))
        for (unsigned slot = first; slot <= last; slot++)
            acknowledge(slot, ABSENT);
}

static void run(void)
{
    Handle file;
    if (succeeds(open_file(&file, ALL_ACCESS, RAB$M_EOF))) {
        add(&file, 5);
        bool has_sixth = add(&file, 6);
        secure(rms_flush(file.stream));
        change(&file, 3, 2);
        add(&file, 7);
        change(&file, 1, 2);
        secure(rms_flush(file.stream));
        change(&file, 3, 3);
        succeeds(rms_extend(file.file, 0, 8));
        if (!is_organized(FAB$C_SEQ))
            change(&file, 2, ABSENT);
        else if (has_sixth)
            truncate_at(&file, 6, 7);
        add(&file, 8);
        host_pause();
    }
    if (file.file)
        secure(rms_close(file.file));
}

/* Checking */

typedef struct {
    uint8_t stamps[SLOT_COUNT];
    bool has_rubbish;
} Contents;

static void take(Contents *contents, Text data)
{
    unsigned slot =
        data.length > 4 ? (unsigned)(data.start[2] - '0') * 10 + data.start[3] - '0' : 0;
    unsigned stamp = data.length > 4 ? (unsigned)data.start[4] - 'a' : 0;
    if (!slot || slot >= SLOT_COUNT || stamp > 3 || !text_equal(data, record_of(slot, stamp))) {
        contents->has_rubbish = true;
        return;
    }
    expect(!contents->stamps[slot]);
    contents->stamps[slot] = (uint8_t)stamp;
}

static Contents read_contents(void)
{
    Handle file;
    Contents contents = {0};
    expect_status(open_file(&file, FAB$M_GET, 0), RMS$_NORMAL);
    VmsStatus status = RMS$_NORMAL;
    for (unsigned slot = 1; is_organized(FAB$C_REL) ? slot < SLOT_COUNT : vms_succeeded(status);) {
        status = is_organized(FAB$C_REL) ? find(&file, slot++) : GET(file, RAB$C_SEQ);
        if (vms_succeeded(status))
            take(&contents, file.record.data);
        else if (status == RMS$_IRC)
            contents.has_rubbish = true;
        else
            expect_status(status, is_organized(FAB$C_REL) ? RMS$_RNF : RMS$_EOF);
    }
    Buffer problem = {0};
    expect_status(rms_verify(file.file, &problem), RMS$_NORMAL);
    RmsDescription description = rms_describe(file.file);
    expect(description.attributes.organization == kind->attributes.organization);
    expect(description.attributes.format == (is_text() ? FAB$C_STMLF : kind->attributes.format));
    expect(!(description.has_stale_side_file || description.doubt.problem[0]) ||
           (is_text() && contents.has_rubbish));
    finish(file);
    return contents;
}

/* A loss of power may damage an unflushed record of a sequential or relative file; one that was
 * flushed, only if it is being rewritten and crosses a sector. A kill may leave part of a line. */
static void compare(const Contents *contents, const uint8_t *allowed, Aftermath aftermath)
{
    bool may_tear = aftermath == AFTER_POWER_LOSS && !is_organized(FAB$C_IDX);
    bool excuses_rubbish = false;
    for (unsigned slot = 1; slot < SLOT_COUNT; slot++) {
        bool is_unsettled = allowed[slot] & (allowed[slot] - 1);
        bool is_torn = may_tear && is_unsettled && kind->size == LARGE && contents->has_rubbish &&
                       !contents->stamps[slot];
        if (!(allowed[slot] >> contents->stamps[slot] & 1) && !is_torn)
            fail_msg("%s: record %u has stamp %u", trial.text, slot, contents->stamps[slot]);
        excuses_rubbish |=
            is_unsettled &&
            (may_tear || (is_text() && aftermath == AFTER_KILL && (allowed[slot] & 1 << ABSENT)));
    }
    expect(!contents->has_rubbish || excuses_rubbish);
}

static void check(Aftermath aftermath)
{
    expect(!MODEL->has_failed || aftermath == AFTER_FAILURE);
    if (survivor.file) {
        expect_status(put(&survivor, SURVIVOR_SLOT), RMS$_NORMAL);
        expect_status(rms_close(survivor.file), RMS$_NORMAL);
        know(SURVIVOR_SLOT, 1);
    }
    Contents first = read_contents();
    compare(&first, aftermath == AFTER_POWER_LOSS ? MODEL->after_power_loss : MODEL->after_kill,
            aftermath);
    if (first.has_rubbish && aftermath == AFTER_POWER_LOSS)
        return;

    /* The next writer finds the file sound, and changes nothing that a reader has seen. */
    Handle file;
    expect_status(open_file(&file, ALL_ACCESS, RAB$M_EOF), RMS$_NORMAL);
    expect_status(put(&file, LATER_SLOT), RMS$_NORMAL);
    expect_status(rms_close(file.file), RMS$_NORMAL);
    Contents second = read_contents();
    first.stamps[LATER_SLOT] = 1;
    expect(memcmp(&first, &second, sizeof first) == 0);
}

/* The short run gives each kind a poor host for one of its two ways of sharing. */
static void try_kinds(const Kind *kinds, size_t count)
{
    for (size_t i = 0; i < 4 * count; i++) {
        kind = &kinds[i / 4];
        is_shared = i & 1;
        bool is_poor = i & 2;
        char name[80];
        snprintf(name, sizeof name, "%s%s%s", kind->name, is_shared ? ", shared" : "",
                 is_poor ? ", on a poor host" : "");
        if (is_long_run() || is_poor == (is_shared ^ (i / 4 & 1)))
            try_scenario(&(Scenario){name, is_poor, fill, begin, run, check});
    }
    print_message("%u trials so far\n", trial.count);
}

TEST(sequential_files)
{
    try_kinds(sequential_kinds, COUNT_OF(sequential_kinds));
}

TEST(relative_files)
{
    try_kinds(relative_kinds, COUNT_OF(relative_kinds));
}

TEST(indexed_files)
{
    try_kinds(indexed_kinds, COUNT_OF(indexed_kinds));
}

int main(int count, char **arguments)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sequential_files),
        cmocka_unit_test(relative_files),
        cmocka_unit_test(indexed_files),
    };
    if (count > 1)
        cmocka_set_test_filter(arguments[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
