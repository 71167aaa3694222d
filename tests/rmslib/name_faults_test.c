/* $CREATE, $RENAME, $ERASE, $ENTER, $OPEN and $SEARCH under failures, kills and losses of power.
 * The folder must be as it was or as the service makes it: every version has its own number, its
 * own attributes and all of its records. */
#include "rmslib/names/directory.h"
#include "tests/rmslib/trials.h"

static const RmsKey key = {.sizes = {2}};

static const struct {
    const char *name;
    RmsAttributes attributes;
} kinds[] = {
    {"fixed", {FAB$C_SEQ, FAB$C_FIX, .record_size = 4}},
    {"text", {FAB$C_SEQ, FAB$C_VAR, FAB$M_CR}},
    {"relative", {FAB$C_REL, FAB$C_FIX, .record_size = 4}},
    {"indexed", {FAB$C_IDX, FAB$C_FIX, .record_size = 4, .keys = &key, .key_count = 1}},
};

enum {
    RECORDS = 3,
    NEW_FILE = 'n',
    EMPTY_FILE = '-',
};

/* A file is known by the letter that begins its records. The letter also chooses its kind. */
#define BEFORE "A;5=a A;4=b A;1=c B;1=d"

typedef struct Change Change;
struct Change {
    const char *name;
    VmsStatus (*make)(Names *names, const Change *change);
    const char *from, *to;
    VersionRule rule;
    const char *after;
};

static const Change *change;
static size_t rotation; /* of the kinds among the files */
static bool is_poor;

typedef struct {
    bool is_done;    /* the service has succeeded */
    bool is_durable; /* and so has $CLOSE */
    bool has_failed;
} Ledger;

#define MODEL ((Ledger *)ledger)

static const RmsAttributes *attributes_of(char letter)
{
    size_t number = letter == NEW_FILE ? rotation / 2 : (size_t)(letter - 'a');
    return &kinds[(number + rotation) % COUNT_OF(kinds)].attributes;
}

static Text record_of(char letter, unsigned number)
{
    static char bytes[4];
    memset(bytes, '0' + (int)number, sizeof bytes);
    bytes[0] = letter;
    return (Text){bytes, sizeof bytes};
}

static VmsStatus fill_and_close(RmsFile *file, char letter)
{
    Handle handle = {file};
    VmsStatus status = rms_connect(file, 0, 0, &handle.stream);
    for (unsigned number = 0; number < RECORDS && vms_succeeded(status); number++)
        status = PUT(handle, .data = record_of(letter, number));
    host_pause();
    VmsStatus closed = rms_close(file);
    return vms_succeeded(status) ? closed : status;
}

static void fill(void)
{
    static const char *const paths[] = {"a.dat", "a.dat;4", "a.dat;1", "b.dat"};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        RmsFile *file;
        char letter = (char)('a' + i);
        assert_normal(rms_create(paths[i], attributes_of(letter), &(RmsOpening){0}, &file));
        assert_normal(fill_and_close(file, letter));
    }
}

/* Describing the folder */

/* A new file that has not been closed may have only the first of its records, or after a loss of
 * power zeros in their place. */
static VmsStatus identify(RmsFile *file, char *letter)
{
    Handle handle = {file};
    RmsDescription description = rms_describe(file);
    VmsStatus status = rms_connect(file, 0, 0, &handle.stream);
    unsigned count = 0;
    *letter = EMPTY_FILE;
    while (vms_succeeded(status) && vms_succeeded(status = GET(handle, RAB$C_SEQ))) {
        Text data = handle.record.data;
        if (!data.length || !data.start[0])
            return RMS$_NORMAL;
        if (!count)
            *letter = data.start[0];
        expect(text_equal(data, record_of(*letter, count++)));
    }
    if (status != RMS$_EOF || (count < RECORDS && (!count || *letter == NEW_FILE))) {
        *letter = EMPTY_FILE;
        return status == RMS$_EOF ? RMS$_NORMAL : status;
    }
    const RmsAttributes *wanted = attributes_of(*letter), *found = &description.attributes;
    expect(count == RECORDS && found->organization == wanted->organization);
    expect(found->format == (wanted->record_attributes ? FAB$C_STMLF : wanted->format));
    expect(wanted->record_attributes ||
           (!description.has_stale_side_file && !description.doubt.problem[0]));
    return RMS$_NORMAL;
}

/* Without extended attributes, FOP=SUP may be stopped before the side file has followed a new
 * relative file. That has no records yet, and is refused by name. */
static VmsStatus describe_file(Names *names, FoundFile *found, Buffer *text)
{
    RmsFile *file;
    char letter = EMPTY_FILE;
    VmsStatus status =
        names_open(names, found, &(RmsOpening){.listener = ignore}, &file, &(bool){0});
    if (file) {
        status = identify(file, &letter);
        rms_close(file);
    } else if (status == RMS$_ORG && is_poor && change->rule == VERSION_SUPERSEDES &&
               !MODEL->is_durable) {
        status = RMS$_NORMAL;
    }
    const Text *parts = found->name.syntax.parts;
    buffer_format(text, "%s%c%.*s=%c", text->length ? " " : "",
                  text_upper(parts[PART_NAME].start[0]), TEXT_ARGS(parts[PART_VERSION]), letter);
    return status;
}

static VmsStatus describe_folder(Names *names, Buffer *text)
{
    NameSearch *search;
    FoundFile found;
    VmsStatus status = names_search_begin(names, &(NameRequest){TEXT("*.*;*")}, &search);
    while (vms_succeeded(status) && vms_succeeded(status = names_search_next(search, &found))) {
        status = describe_file(names, &found, text);
        found_file_free(&found);
    }
    names_search_end(search);
    return status == RMS$_NMF ? RMS$_NORMAL : status;
}

/* The services */

static VmsStatus find(Names *names, const char *name, FoundFile *file)
{
    NameSearch *search;
    *file = (FoundFile){0};
    VmsStatus status = names_search_begin(names, &(NameRequest){text_of(name)}, &search);
    if (vms_succeeded(status))
        status = names_search_next(search, file);
    names_search_end(search);
    expect(status != RMS$_FNF && status != RMS$_DNF);
    return status;
}

static VmsStatus make_file(void *file, const char *path, const RmsPlacement *placement)
{
    return rms_create(path, attributes_of(NEW_FILE),
                      &(RmsOpening){.placement = placement, .listener = ignore}, file);
}

static VmsStatus create(Names *names, const Change *what)
{
    FileNames parsed;
    FoundFile made = {0};
    RmsFile *file = NULL;
    VmsStatus status = names_parse(names, &(NameRequest){text_of(what->to)}, &parsed);
    if (vms_succeeded(status))
        status = names_create(names, parsed.items, what->rule, make_file, &file, &made);
    expect(vms_succeeded(status) == (file != NULL));
    MODEL->is_done = file;
    if (file)
        MODEL->is_durable = vms_succeeded(status = fill_and_close(file, NEW_FILE));
    found_file_free(&made);
    file_names_free(&parsed);
    return status;
}

static VmsStatus give_name(Names *names, const Change *what, __typeof__(names_rename) *service)
{
    FileNames parsed = {0};
    FoundFile old, new = {0};
    VmsStatus status = find(names, what->from, &old);
    if (vms_succeeded(status))
        status = names_parse(names, &(NameRequest){text_of(what->to)}, &parsed);
    if (vms_succeeded(status))
        status = service(names, &old, parsed.items, &new);
    MODEL->is_done = vms_succeeded(status);
    expect(!MODEL->is_done || file_ids_equal(old.id, new.id));
    found_file_free(&old);
    found_file_free(&new);
    file_names_free(&parsed);
    return status;
}

static VmsStatus rename_file(Names *names, const Change *what)
{
    return give_name(names, what, names_rename);
}

static VmsStatus enter(Names *names, const Change *what)
{
    return give_name(names, what, names_enter);
}

static VmsStatus erase(Names *names, const Change *what)
{
    FoundFile file;
    VmsStatus status = find(names, what->from, &file);
    if (vms_succeeded(status))
        status = names_erase(names, &file);
    MODEL->is_done = vms_succeeded(status);
    found_file_free(&file);
    return status;
}

static VmsStatus read_all(Names *names, const Change *what)
{
    Buffer text = {0};
    VmsStatus status = describe_folder(names, &text);
    expect(status != RMS$_FNF && status != RMS$_DNF);
    expect(!vms_succeeded(status) || strcmp(buffer_string(&text), what->after) == 0);
    buffer_free(&text);
    return status;
}

static VmsStatus restate(Names *names, const Change *what)
{
    (void)names, (void)what;
    RmsAttributes stated = *attributes_of('a');
    stated.format = stated.record_attributes ? FAB$C_STMLF : stated.format;
    VmsStatus status = rms_set_attributes("a.dat", &stated, false, &(RmsDescription){0});
    return status == RMS$_IOP ? RMS$_NORMAL : status;
}

static const Change changes[] = {
    {"a first version", create, .to = "C.DAT", .after = BEFORE " C;1=n"},
    {"a new version", create, .to = "A.DAT", .after = "A;6=n " BEFORE},
    {"a far version", create, .to = "A.DAT;9", .after = "A;9=n " BEFORE},
    {"an older version", create, .to = "A.DAT;2", .after = "A;5=a A;4=b A;2=n A;1=c B;1=d"},
    {"superseding", create, NULL, "A.DAT;5", VERSION_SUPERSEDES, "A;5=n A;4=b A;1=c B;1=d"},
    {"superseding an older", create, NULL, "A.DAT;4", VERSION_SUPERSEDES,
     "A;5=a A;4=n A;1=c B;1=d"},
    {"erasing the newest", erase, "A.DAT", .after = "A;4=b A;1=c B;1=d"},
    {"erasing an older", erase, "A.DAT;4", .after = "A;5=a A;1=c B;1=d"},
    {"renaming", rename_file, "A.DAT", "B.DAT", .after = "A;4=b A;1=c B;2=a B;1=d"},
    {"renaming an older", rename_file, "A.DAT;4", "A.DAT", .after = "A;6=b A;5=a A;1=c B;1=d"},
    {"renaming to itself", rename_file, "A.DAT", "A.DAT", .after = "A;6=a A;4=b A;1=c B;1=d"},
    {"entering", enter, "A.DAT", "B.DAT", .after = "A;5=a A;4=b A;1=c B;2=a B;1=d"},
    {"stating attributes", restate, .after = BEFORE},
    {"searching and reading", read_all, .after = BEFORE},
};

static void begin(Aftermath aftermath)
{
    (void)aftermath;
}

static void run(void)
{
    Names *names = names_new(NULL);
    MODEL->has_failed = !vms_succeeded(change->make(names, change));
    names_free(names);
}

static bool is_as_after(const char *found, bool may_be_empty)
{
    const char *wanted = change->after;
    for (; *wanted &&
           (*found == *wanted || (may_be_empty && *wanted == NEW_FILE && *found == EMPTY_FILE));
         wanted++)
        found++;
    return !*wanted && !*found;
}

/* A service that fails changes nothing. A host that fails for good, or cannot exchange two names,
 * may not let FOP=SUP be undone. */
static void check(Aftermath aftermath)
{
    expect(!MODEL->has_failed || aftermath == AFTER_FAILURE);
    Buffer text = {0};
    Names *names = names_new(NULL);
    expect_status(describe_folder(names, &text), RMS$_NORMAL);
    names_free(names);
    const char *found = buffer_string(&text);
    bool must_be_after = aftermath == AFTER_POWER_LOSS ? MODEL->is_durable : MODEL->is_done;
    bool is_undoable = change->rule != VERSION_SUPERSEDES || (!is_poor && !trial.is_lasting);
    bool must_be_before = aftermath == AFTER_FAILURE && !MODEL->is_done && is_undoable;
    if (!(strcmp(found, BEFORE) == 0 && !must_be_after) &&
        !(is_as_after(found, !MODEL->is_durable) && !must_be_before))
        fail_msg("%s: the folder has %s", trial.text, found);
    if (aftermath <= AFTER_FAILURE && !trial.is_lasting)
        expect(exists("a.dat"));
    buffer_free(&text);
}

/* The short run tries each change with one rotation on a good host, and another on a poor one. */
TEST(every_moment_is_sound)
{
    for (size_t i = 0; i < COUNT_OF(changes) * 2 * COUNT_OF(kinds); i++) {
        size_t number = i / (2 * COUNT_OF(kinds));
        change = &changes[number];
        rotation = i / 2 % COUNT_OF(kinds);
        is_poor = i % 2;
        char name[80];
        snprintf(name, sizeof name, "%s, where A.DAT is %s%s", change->name, kinds[rotation].name,
                 is_poor ? ", on a poor host" : "");
        if (is_poor && change->make == enter)
            continue; /* it has no links */
        if (is_long_run() || rotation == (is_poor ? number % 2 * 2 : number % 2 * 2 + 1))
            try_scenario(&(Scenario){name, is_poor, fill, begin, run, check});
    }
    print_message("%u trials\n", trial.count);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_moment_is_sound)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
