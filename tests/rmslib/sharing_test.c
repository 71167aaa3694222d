/* Sharing and record locks, between streams, files and processes. */
#include <signal.h>
#include <sys/wait.h>

#include "base/bytes.h"
#include "rmslib/engine/engine.h"
#include "tests/rmslib/support.h"

static const RmsKey counter_key = {XAB$C_BN4};

/* In each, the first record can be reached BY_NUMBER(1). */
static const RmsAttributes organizations[] = {
    {FAB$C_REL, FAB$C_FIX, .record_size = 8},
    {FAB$C_IDX, FAB$C_FIX, .record_size = 8, .keys = &counter_key, .key_count = 1},
    {FAB$C_SEQ, FAB$C_FIX, .record_size = 8},
};

static void make_file(const RmsAttributes *attributes)
{
    Handle file = create_with("a.dat", attributes, (RmsOpening){0});
    assert_normal(PUT(file, DATA("\1\0\0\0\0\0\0\0")));
    assert_normal(PUT(file, DATA("\2\0\0\0\0\0\0\0")));
    finish(file);
}

static Handle open_shared(void)
{
    return OPEN("a.dat", ALL_ACCESS, ALL_SHARING);
}

TEST(weighs_access_against_sharing)
{
    static const struct {
        RmsOpening first, second;
        VmsStatus status;
    } cases[] = {
        {{0}, {0}, RMS$_NORMAL},
        {{0}, {FAB$M_PUT, ALL_SHARING}, RMS$_FLK},
        {{FAB$M_PUT}, {FAB$M_GET, ALL_SHARING}, RMS$_FLK},
        {{FAB$M_GET, FAB$M_NIL | FAB$M_SHRGET}, {0}, RMS$_FLK},
        {{FAB$M_PUT, FAB$M_SHRGET}, {0}, RMS$_FLK},
        {{FAB$M_PUT, FAB$M_SHRGET}, {FAB$M_GET, FAB$M_SHRPUT}, RMS$_NORMAL},
        {{0}, {FAB$M_TRN, ALL_SHARING}, RMS$_FLK},
        {{FAB$M_TRN, ALL_SHARING}, {0}, RMS$_FLK},
        {{FAB$M_TRN}, {FAB$M_GET, ALL_SHARING}, RMS$_FLK},
        {{FAB$M_GET, FAB$M_SHRPUT}, {FAB$M_TRN, ALL_SHARING}, RMS$_NORMAL},
        {{FAB$M_GET, FAB$M_SHRPUT}, {FAB$M_DEL, ALL_SHARING}, RMS$_FLK},
        {{ALL_ACCESS, ALL_SHARING}, {FAB$M_BIO, ALL_SHARING}, RMS$_UPI},
        {{ALL_ACCESS, ALL_SHARING}, {FAB$M_BIO, ALL_SHARING | FAB$M_UPI}, RMS$_NORMAL},
    };
    for (size_t kind = 0; kind < 2; kind++) {
        make_file(&organizations[kind]);
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            Handle first = open_with("a.dat", cases[i].first);
            assert_status(try_open("a.dat", cases[i].second), cases[i].status);
            finish(first);
        }
    }
}

TEST(weighs_one_lock_against_another)
{
    static const struct {
        uint32_t held, wanted;
        VmsStatus status;
    } cases[] = {
        {0, 0, RMS$_RLK},
        {0, RAB$M_NLK, RMS$_RLK},
        {0, RAB$M_RRL, RMS$_OK_RRL},
        {0, RAB$M_WAT | RAB$M_TMO, RMS$_TMO},
        {0, RAB$M_WAT | RAB$M_TMO | RAB$M_RRL, RMS$_OK_RRL},
        {RAB$M_RLK, RAB$M_NLK, RMS$_OK_RLK},
        {RAB$M_RLK, RAB$M_REA, RMS$_RLK},
        {RAB$M_REA, RAB$M_REA, RMS$_NORMAL},
        {RAB$M_REA, 0, RMS$_RLK},
        {RAB$M_REA, RAB$M_RLK, RMS$_RLK},
        {RAB$M_RLK, RAB$M_RLK, RMS$_RLK},
        {RAB$M_RLK, 0, RMS$_RLK},
        {0, RAB$M_RLK, RMS$_RLK},
        {0, RAB$M_REA, RMS$_RLK},
        {RAB$M_REA, RAB$M_NLK, RMS$_OK_RLK},
        {RAB$M_NLK, 0, RMS$_NORMAL},
    };
    for (size_t kind = 0; kind < COUNT_OF(organizations); kind++) {
        make_file(&organizations[kind]);
        Handle holder = open_shared(), other = open_shared();
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            bool is_silent =
                cases[i].status == RMS$_OK_RRL && organizations[kind].organization == FAB$C_SEQ;
            assert_normal(GET(holder, BY_NUMBER(1), .options = cases[i].held));
            assert_status(GET(other, BY_NUMBER(1), .options = cases[i].wanted),
                          is_silent ? RMS$_NORMAL : cases[i].status);
            rms_free(holder.stream);
            rms_free(other.stream);
        }
        finish(holder);
        finish(other);
    }
}

TEST(holds_locks_for_as_long_as_asked)
{
    make_file(&organizations[1]);
    Handle one = OPEN("a.dat", ALL_ACCESS, FAB$M_MSE), two = {one.file};
    assert_normal(rms_connect(one.file, 0, 0, &two.stream));
    assert_normal(GET(one, BY_NUMBER(1), .options = RAB$M_ULK));
    RmsAddress first = one.record.address;
    assert_status(GET(one, BY_NUMBER(1)), RMS$_OK_ALK);
    assert_normal(GET(one, BY_NUMBER(2)));
    assert_status(GET(two, RAB$C_SEQ), RMS$_RLK);
    assert_status(PUT(two, RAB$C_KEY, .options = RAB$M_UIF, DATA("\2\0\0\0abcd")), RMS$_RLK);
    assert_status(GET(one, BY_NUMBER(3)), RMS$_RNF);
    assert_normal(GET(two, BY_NUMBER(2), .options = RAB$M_NLK));
    assert_status(DELETE(two), RMS$_RNL);
    assert_normal(rms_release(one.stream, first));
    assert_status(rms_free(one.stream), RMS$_RNL);
    assert_normal(GET(two, BY_NUMBER(1)));
    assert_normal(rms_free(two.stream));
    finish(one);
}

static VmsStatus kill_holder(void *holder, unsigned microseconds)
{
    (void)microseconds;
    kill(*(pid_t *)holder, SIGKILL);
    waitpid(*(pid_t *)holder, NULL, 0);
    return RMS$_NORMAL;
}

TEST(locks_die_with_their_owner)
{
    make_file(&organizations[1]);
    pid_t holder = fork();
    if (!holder) {
        Handle file = open_shared();
        GET(file, BY_NUMBER(1));
        raise(SIGSTOP);
        _exit(1);
    }
    waitpid(holder, NULL, WUNTRACED);
    Handle file = open_shared();
    assert_status(
        GET(file, BY_NUMBER(1), .options = RAB$M_WAT, .pause = kill_holder, .context = &holder),
        RMS$_OK_WAT);
    finish(file);
    assert_false(exists("a.dat-wal") || exists("a.dat-shm"));
}

static void in_four_processes(bool (*work)(void))
{
    for (int i = 0; i < 4; i++)
        if (!fork())
            _exit(!work());
    for (int i = 0, status; i < 4; i++) {
        assert_true(wait(&status) > 0);
        assert_int_equal(status, 0);
    }
}

static bool count_up(void)
{
    Handle file = open_shared();
    for (int i = 0; i < 5000; i++) {
        if (!vms_succeeded(GET(file, BY_NUMBER(1), .options = RAB$M_WAT)))
            return false;
        uint32_t record[] = {1, bytes_load32(file.record.data.start + 4) + 1};
        if (UPDATE(file, .data = {(const char *)record, sizeof record}) != RMS$_NORMAL)
            return false;
    }
    return rms_close(file.file) == RMS$_NORMAL;
}

TEST(four_processes_lose_no_update)
{
    for (size_t kind = 0; kind < COUNT_OF(organizations); kind++) {
        make_file(&organizations[kind]);
        in_four_processes(count_up);
        assert_false(exists("a.dat-wal"));
        Handle file = OPEN("a.dat", 0);
        assert_normal(GET(file, BY_NUMBER(1)));
        assert_int_equal(bytes_load32(file.record.data.start + 4), 20000);
        assert_false(rms_describe(file.file).has_stale_side_file);
        finish(file);
    }
}

static bool append_lines(void)
{
    Handle file = {0};
    bool is_good =
        rms_open("log.txt", &(RmsOpening){FAB$M_PUT, ALL_SHARING}, &file.file) == RMS$_NORMAL &&
        rms_connect(file.file, RAB$M_EOF, 0, &file.stream) == RMS$_NORMAL;
    for (int i = 0; i < 200 && is_good; i++)
        is_good = PUT(file, DATA("two\nlines")) == RMS$_NORMAL;
    return is_good && rms_close(file.file) == RMS$_NORMAL;
}

TEST(four_processes_append_to_one_log)
{
    write_file("log.txt", TEXT(""));
    Handle reader = OPEN("log.txt", FAB$M_GET, ALL_SHARING);
    in_four_processes(append_lines);
    for (int i = 0; i < 800; i++)
        assert_next(reader, "two\nlines");
    assert_status(GET(reader, RAB$C_SEQ), RMS$_EOF);
    finish(reader);
}

static unsigned pauses;

int count_pause(useconds_t microseconds) __asm__("usleep");
int count_pause(useconds_t microseconds)
{
    pauses++;
    return nanosleep(&(struct timespec){0, microseconds * 1000L}, NULL);
}

/* One reader stays inside the gate, which keeps the writer waiting until the other has noticed. */
TEST(readers_give_way_to_a_waiting_writer)
{
    Handle writer = create_with("a.dat", &organizations[0], (RmsOpening){ALL_ACCESS, ALL_SHARING});
    Handle inside = OPEN("a.dat", FAB$M_GET, ALL_SHARING),
           busy = OPEN("a.dat", FAB$M_GET, ALL_SHARING);
    assert_normal(sharing_enter(&inside.file->sharing));
    pid_t child = fork();
    if (!child)
        _exit(PUT(writer, DATA("12345678")) != RMS$_NORMAL);
    for (pauses = 0, alarm(60); !pauses;)
        assert_status(GET(busy, BY_NUMBER(1)), RMS$_RNF);
    alarm(0);
    assert_normal(sharing_leave(&inside.file->sharing));
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);

    pauses = 0;
    for (int i = 0; i < 100; i++)
        assert_gets(busy, "12345678", BY_NUMBER(1));
    assert_int_equal(pauses, 0);
    finish(busy);
    finish(inside);
    finish(writer);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(weighs_access_against_sharing),
        cmocka_unit_test(weighs_one_lock_against_another),
        cmocka_unit_test(holds_locks_for_as_long_as_asked),
        cmocka_unit_test(locks_die_with_their_owner),
        cmocka_unit_test(four_processes_lose_no_update),
        cmocka_unit_test(four_processes_append_to_one_log),
        cmocka_unit_test(readers_give_way_to_a_waiting_writer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
