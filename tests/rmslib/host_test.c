/* What the engine does about hosts that differ, and about others who act while it is at work. */
#include <sys/file.h>

#include "rmslib/names/directory.h"
#include "tests/rmslib/trials.h"

static const RmsAttributes fixed = {FAB$C_SEQ, FAB$C_FIX, .record_size = 4},
                           variable = {FAB$C_SEQ, FAB$C_VAR},
                           text = {FAB$C_SEQ, FAB$C_VAR, FAB$M_CR};

static Buffer said;

static void listen_to(void *context, const char *path, const char *words)
{
    (void)context, (void)path;
    buffer_format(&said, "%s\n", words);
}

static bool has_said(const char *words)
{
    bool has = strstr(buffer_string(&said), words);
    buffer_free(&said);
    return has;
}

static void make_file(const char *path, const RmsAttributes *attributes)
{
    Handle file = create_with(path, attributes, (RmsOpening){0});
    assert_normal(PUT(file, DATA("abcd")));
    finish(file);
}

/* Locks */

TEST(without_locks_only_the_creator_writes)
{
    host.lock_error = ENOLCK;
    finish(create_with("a.dat", &fixed, (RmsOpening){.listener = listen_to}));
    assert_true(has_said("sharing is not enforced"));
    assert_normal(try_open("a.dat", (RmsOpening){.listener = listen_to}));
    assert_true(has_said("sharing is not enforced"));
    assert_status(try_open("a.dat", (RmsOpening){FAB$M_PUT, .listener = listen_to}), RMS$_ENQ);
    assert_true(has_said("MACRO32_LOCKS=none"));

    setenv("MACRO32_LOCKS", "none", true);
    Handle file = OPEN("a.dat", ALL_ACCESS, ALL_SHARING, .listener = listen_to);
    assert_normal(PUT(file, DATA("abcd")));
    finish(file);
    assert_false(has_said("locks"));
    unsetenv("MACRO32_LOCKS");
    host.lock_error = 0;
    assert_contents("a.dat", TEXT("abcd"));
}

/* The first is how NFS and SMB carry out another tool's flock. */
TEST(another_tools_lock_is_not_waited_for)
{
    make_file("a.dat", &fixed);
    int descriptor = open("a.dat", O_RDWR), folder = open(".", O_RDONLY);
    assert_int_equal(fcntl(descriptor, F_OFD_SETLK, &(struct flock){.l_type = F_WRLCK}), 0);
    assert_status(try_open("a.dat", (RmsOpening){0}), RMS$_FLK);
    assert_int_equal(fcntl(descriptor, F_OFD_SETLK, &(struct flock){.l_type = F_UNLCK}), 0);
    assert_int_equal(flock(descriptor, LOCK_EX) | flock(folder, LOCK_EX), 0);
    assert_normal(try_open("a.dat", (RmsOpening){FAB$M_PUT}));
    assert_normal(rms_rename("a.dat", "locked.dat"));
    close(descriptor);
    close(folder);
}

static int leased;

static void give_up_lease(int signal)
{
    (void)signal;
    fcntl(leased, F_SETLEASE, F_UNLCK);
}

TEST(a_lease_is_waited_for)
{
    make_file("a.dat", &fixed);
    leased = open("a.dat", O_RDONLY);
    signal(SIGIO, give_up_lease);
    if (fcntl(leased, F_SETLEASE, F_RDLCK) != 0)
        skip();
    assert_normal(try_open("a.dat", (RmsOpening){FAB$M_PUT}));
    close(leased);
}

/* Others at work */

static void publish_another(void)
{
    assert_normal(rms_rename("a.dat", "old.dat"));
    assert_normal(rms_rename("new.dat", "a.dat"));
}

static void replace_with_another(void)
{
    RmsFile *file;
    RmsOpening opening = {.placement = &(RmsPlacement){.replaces = true}};
    assert_normal(rms_create("a.dat", &variable, &opening, &file));
    assert_normal(rms_close(file));
}

/* The opener gets either file with its own attributes, or finds the first one erased. */
TEST(an_opener_is_overtaken_at_each_call)
{
    host.is_poor = true;
    for (int replaces = 0; replaces < 2; replaces++) {
        host.struck = "";
        for (unsigned at = 1; host.struck; at++) {
            empty_folder();
            make_file("a.dat", &fixed);
            make_file("new.dat", &variable);
            RmsFile *file;
            host_interrupt_at(at, replaces ? replace_with_another : publish_another);
            VmsStatus status = rms_open("a.dat", &(RmsOpening){0}, &file);
            host.is_watching = false;
            if (status == RMS$_FNF && replaces)
                continue;
            assert_normal(status);
            RmsDescription description = rms_describe(file);
            assert_int_equal(description.attributes.format,
                             description.first_free_byte == 4 ? FAB$C_FIX : FAB$C_VAR);
            assert_false(description.has_stale_side_file);
            assert_normal(rms_close(file));
        }
    }
    host.is_poor = false;
}

TEST(a_found_version_is_followed_or_known_to_be_gone)
{
    empty_folder();
    make_file("a.dat", &fixed);
    Names *names = names_new(NULL);
    NameSearch *search;
    FoundFile found;
    assert_normal(names_search_begin(names, &(NameRequest){TEXT("A.DAT;1")}, &search));
    assert_normal(names_search_next(search, &found));
    assert_normal(rms_rename("a.dat", "a.dat;1"));
    make_file("a.dat", &variable);

    RmsFile *file;
    bool is_gone;
    assert_normal(names_open(names, &found, &(RmsOpening){0}, &file, &is_gone));
    assert_int_equal(rms_describe(file).attributes.format, FAB$C_FIX);
    assert_normal(rms_erase("a.dat;1"));
    assert_normal(rms_close(file));
    assert_status(names_open(names, &found, &(RmsOpening){0}, &file, &is_gone), RMS$_FNF);
    assert_true(is_gone);
    found_file_free(&found);
    names_search_end(search);
    names_free(names);
}

TEST(a_side_file_follows_a_file_that_is_moved_while_open)
{
    host.is_poor = true;
    Handle file = create_with("a.dat", &fixed, (RmsOpening){0});
    assert_int_equal(rename("a.dat", "moved.dat"), 0);
    assert_normal(PUT(file, DATA("abcd")));
    finish(file);
    assert_true(exists(".moved.dat.rms") && !exists(".a.dat.rms"));
    file = OPEN("moved.dat", 0);
    assert_int_equal(rms_describe(file.file).attributes.format, FAB$C_FIX);
    finish(file);
    host.is_poor = false;
}

/* The cost of opening */

static void fill_long_file(const RmsAttributes *attributes, bool has_line_feeds, unsigned count)
{
    char bytes[40];
    memset(bytes, 'x', sizeof bytes);
    bytes[1] = has_line_feeds ? '\n' : 'x';
    Handle file = create_with("a.dat", attributes, (RmsOpening){0});
    while (count--)
        assert_normal(PUT(file, .data = {bytes, attributes->record_size ?: sizeof bytes}));
    finish(file);
}

static uint64_t bytes_read_to_append(uint8_t sharing)
{
    host.bytes_read = 0;
    RmsFile *file;
    Handle handle;
    assert_normal(rms_open("a.dat", &(RmsOpening){FAB$M_PUT, sharing}, &file));
    assert_int_equal(rms_longest_record(file) % 36, 4);
    assert_normal(rms_connect(file, RAB$M_EOF, 0, &handle.stream));
    assert_normal(PUT(handle, DATA("abcd")));
    assert_normal(rms_close(file));
    return host.bytes_read;
}

static uint64_t bytes_read_to_open_abandoned(void)
{
    if (!fork()) {
        Handle file = create_with("a.dat", &variable, (RmsOpening){0});
        for (unsigned count = 0; count < 200000; count++)
            PUT(file, DATA("0123456789"));
        _exit(0);
    }
    wait(NULL);
    host.bytes_read = 0;
    finish(OPEN("a.dat", 0));
    return host.bytes_read;
}

TEST(opening_reads_only_the_ends)
{
    enum {
        ENDS = 700 << 10 /* each file has more than twice this */
    };
    for (int kind = 0; kind < 4; kind++) {
        fill_long_file(kind == 0   ? &fixed
                       : kind == 1 ? &variable
                                   : &text,
                       kind == 3, kind == 0 ? 400000 : 50000);
        assert_in_range(bytes_read_to_append(0), 0, ENDS);
        assert_in_range(bytes_read_to_append(ALL_SHARING), 0, ENDS);
        assert_in_range(bytes_read_to_append(0), 0, ENDS);
    }
    assert_in_range(bytes_read_to_open_abandoned(), 0, ENDS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_locks_only_the_creator_writes),
        cmocka_unit_test(another_tools_lock_is_not_waited_for),
        cmocka_unit_test(a_lease_is_waited_for),
        cmocka_unit_test(an_opener_is_overtaken_at_each_call),
        cmocka_unit_test(a_found_version_is_followed_or_known_to_be_gone),
        cmocka_unit_test(a_side_file_follows_a_file_that_is_moved_while_open),
        cmocka_unit_test(opening_reads_only_the_ends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
