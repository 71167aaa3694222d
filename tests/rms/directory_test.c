/* Versions, wildcards and file IDs on a real folder. */
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "rmslib/names/directory.h"
#include "tests/harness/unit.h"
#include "vax/vms.h"

static Names *names_in_new_folder(void)
{
    char folder[] = "testXXXXXX";
    assert_non_null(mkdtemp(folder));
    assert_int_equal(chdir(folder), 0);
    return names_new(NULL);
}

/* A path that ends in a slash is a folder. */
static void make_all(const char *paths)
{
    char *copy = memory_copy_string(paths), *rest;
    for (char *path = strtok_r(copy, " ", &rest); path; path = strtok_r(NULL, " ", &rest))
        assert_int_equal(path[strlen(path) - 1] == '/' ? mkdir(path, ACCESSPERMS)
                                                       : file_replace(path, TEXT("")),
                         0);
    free(copy);
}

/* `wanted` leaves out the device, and the directory if it is the top one. */
static void expect_search(Names *names, const char *pattern, const char *wanted, VmsStatus ending)
{
    NameSearch *search;
    assert_int_equal(names_search_begin(names, &(NameRequest){text_of(pattern)}, &search),
                     RMS$_NORMAL);
    Buffer all = {0};
    FoundFile file;
    VmsStatus status;
    while (vms_succeeded(status = names_search_next(search, &file))) {
        NamePart first = *file.name.directory ? PART_ROOT : PART_NAME;
        buffer_format(&all, "%s%s", all.length ? " " : "", file.name.syntax.parts[first].start);
        found_file_free(&file);
    }
    assert_string_equal(buffer_string(&all), wanted);
    assert_int_equal(status, ending);
    buffer_free(&all);
    names_search_end(search);
}

static FoundFile find(Names *names, const char *name)
{
    NameSearch *search;
    FoundFile file;
    names_search_begin(names, &(NameRequest){text_of(name)}, &search);
    assert_int_equal(names_search_next(search, &file), RMS$_NORMAL);
    names_search_end(search);
    return file;
}

static VmsStatus write_number(void *number, const char *path, const RmsPlacement *placement)
{
    assert_true(!placement->previous || access(placement->previous, F_OK) == 0);
    if (!number)
        return RMS$_FUL;
    RmsFile *file;
    RmsStream *stream;
    assert_int_equal(rms_create(path, &(RmsAttributes){FAB$C_SEQ, FAB$C_UDF},
                                &(RmsOpening){.placement = placement}, &file),
                     RMS$_NORMAL);
    assert_int_equal(rms_connect(file, 0, 0, &stream), RMS$_NORMAL);
    assert_int_equal(
        rms_put(stream, &(RmsRequest){.data = {number, sizeof(unsigned)}}, &(RmsRecord){0}),
        RMS$_NORMAL);
    return rms_close(file);
}

static unsigned read_number(const char *path)
{
    Buffer contents = {0};
    assert_int_equal(file_read(path, &contents), 0);
    unsigned number;
    memcpy(&number, contents.data, sizeof number);
    buffer_free(&contents);
    return number;
}

/* Without a number the file cannot be made. With `old` that is renamed instead. */
static VmsStatus add(Names *names, const char *name, VersionRule rule, unsigned *number,
                     const char *old)
{
    FileNames parsed;
    FoundFile file, source = old ? find(names, old) : (FoundFile){0};
    names_parse(names, &(NameRequest){text_of(name)}, &parsed);
    VmsStatus status = old ? names_rename(names, &source, parsed.items, &file)
                           : names_create(names, parsed.items, rule, write_number, number, &file);
    found_file_free(&source);
    found_file_free(&file);
    file_names_free(&parsed);
    return status;
}

TEST(names_ascend_versions_descend_and_directories_go_depth_first)
{
    Names *names = names_in_new_folder();
    make_all(
        "b.x a.y a.x a.x;1 a.x;4 AB.x a-b.x .hidden m/ m/n/ m/n/c.x m/d.x z/ z/e.x .git/ .git/f.x");
    expect_search(names, "*.*;*", "a-b.x;1 a.x;5 a.x;4 a.x;1 a.y;1 AB.x;1 b.x;1 m.DIR;1 z.DIR;1",
                  RMS$_NMF);
    expect_search(names, "%.X", "a.x;5 b.x;1", RMS$_NMF);
    expect_search(names, "A.X;-1", "a.x;4", RMS$_NMF);
    expect_search(names, "A.X;-0", "a.x;1", RMS$_NMF);
    expect_search(names, "A.X;3", "", RMS$_FNF);
    expect_search(names, "[...]%.X", "a.x;5 b.x;1 [m]d.x;1 [m.n]c.x;1 [z]e.x;1", RMS$_NMF);
    expect_search(names, "[*]*.X", "[m]d.x;1 [z]e.x;1", RMS$_NMF);
    expect_search(names, "[...N...]*.*", "[m.n]c.x;1", RMS$_NMF);
    expect_search(names, "[NONE]*.*", "", RMS$_DNF);
    expect_search(names, "NONE:*.*", "", RMS$_DEV);
    names_define(names, "BOTH=z/,none/,m/");
    expect_search(names, "BOTH:*.X", "[z.][000000]e.x;1 [m.][000000]d.x;1", RMS$_NMF);
    names_free(names);
}

TEST(a_failed_creation_changes_nothing)
{
    Names *names = names_in_new_folder();
    assert_int_equal(add(names, "F.X;7", VERSION_MUST_BE_NEW, &(unsigned){7}, NULL), RMS$_NORMAL);
    assert_int_equal(add(names, "F.X", VERSION_MUST_BE_NEW, NULL, NULL), RMS$_FUL);
    assert_int_equal(add(names, "F.X;7", VERSION_SUPERSEDES, NULL, NULL), RMS$_FUL);
    assert_int_equal(add(names, "F.X;7", VERSION_MUST_BE_NEW, &(unsigned){0}, NULL), RMS$_FEX);
    assert_int_equal(add(names, "^2E^2E^2FX", VERSION_MUST_BE_NEW, &(unsigned){0}, NULL), RMS$_FNM);
    expect_search(names, "*.*;*", "f.x;7", RMS$_NMF);
    assert_int_equal(read_number("f.x"), 7);
    names_free(names);
}

TEST(an_id_is_not_that_of_whatever_has_the_name_now)
{
    Names *names = names_in_new_folder();
    make_all("a.x");
    FoundFile first = find(names, "A.X"), again;
    assert_int_equal(rename("a.x", "b.x"), 0);
    make_all("a.x");
    assert_int_equal(names_find_by_id(names, first.id, &again), RMS$_NORMAL);
    assert_string_equal(again.name.syntax.parts[PART_NAME].start, "b.x;1");
    found_file_free(&first);
    found_file_free(&again);
    names_free(names);
}

TEST(an_id_outlasts_a_change_of_name_and_the_process)
{
    Names *names = names_in_new_folder();
    make_all("a/ a/b/ f.x");
    FoundFile file = find(names, "F.X"), again;
    assert_int_equal(add(names, "[A.B]G.Y", VERSION_MUST_BE_NEW, NULL, "F.X"), RMS$_NORMAL);
    names_free(names);
    names = names_new(NULL);
    assert_int_equal(names_find_by_id(names, file.id, &again), RMS$_NORMAL);
    assert_string_equal(again.name.text, "SYS$DISK:[a.b]g.y;1");
    found_file_free(&again);
    found_file_free(&file);
    names_free(names);
}

enum {
    MODEL_VERSIONS = 400
};

/* What each version of the files A and B holds; 0 if it does not exist. */
typedef struct {
    unsigned contents[2][MODEL_VERSIONS];
} Model;

static unsigned highest(const unsigned *versions)
{
    unsigned version = MODEL_VERSIONS - 1;
    while (version && !versions[version])
        version--;
    return version;
}

static void check_model(Names *names, const Model *model, unsigned which)
{
    const char stem[] = {(char)('a' + which), '\0'};
    const unsigned *versions = model->contents[which];
    Buffer wanted = {0};
    for (unsigned version = highest(versions); version; version--) {
        if (!versions[version])
            continue;
        char *path =
            wanted.length ? memory_format("%s;%u", stem, version) : memory_copy_string(stem);
        assert_int_equal(read_number(path), versions[version]);
        buffer_format(&wanted, "%s%s.;%u", wanted.length ? " " : "", stem, version);
        free(path);
    }
    expect_search(names, which ? "B;*" : "A;*", buffer_string(&wanted),
                  wanted.length ? RMS$_NMF : RMS$_FNF);
    buffer_free(&wanted);
}

static void random_change(Names *names, Model *model, unsigned step, unsigned *seed)
{
    unsigned from = rand_r(seed) % 2, to = rand_r(seed) % 2, action = rand_r(seed) % 4;
    unsigned old = rand_r(seed) % 2 ? highest(model->contents[from]) : 1u + rand_r(seed) % 6;
    unsigned given = rand_r(seed) % 2 ? 0 : 1u + rand_r(seed) % 6;
    unsigned *source = &model->contents[from][old];
    unsigned *target = &model->contents[to][given ? given : highest(model->contents[to]) + 1];
    char old_name[16], new_name[16];
    snprintf(old_name, sizeof old_name, "%c;%u", 'A' + from, old);
    snprintf(new_name, sizeof new_name, "%c;%u", 'A' + to, given);

    if (action == 0 || !*source) {
        assert_int_equal(add(names, new_name, VERSION_SUPERSEDES, &step, NULL),
                         *target ? RMS$_SUPERSEDE : RMS$_NORMAL);
        *target = step;
    } else if (action == 1) {
        assert_int_equal(add(names, new_name, VERSION_MUST_BE_NEW, NULL, old_name),
                         *target ? RMS$_FEX : RMS$_NORMAL);
        if (!*target) {
            *target = *source;
            *source = 0;
        }
    } else {
        FoundFile file = find(names, old_name);
        assert_int_equal(names_erase(names, &file), RMS$_NORMAL);
        found_file_free(&file);
        *source = 0;
    }
}

static void change_at_random(Names *names)
{
    Model model = {0};
    unsigned seed = 1;
    for (unsigned step = 1; step < MODEL_VERSIONS - 6; step++) {
        random_change(names, &model, step, &seed);
        check_model(names, &model, 0);
        check_model(names, &model, 1);
    }
    names_free(names);
}

TEST(random_changes_keep_every_version_and_its_number)
{
    change_at_random(names_in_new_folder());
}

/* A large folder that has changed between many searches is followed, and no longer read. */
static Names *names_in_busy_folder(void)
{
    Names *names = names_in_new_folder();
    for (int i = 0; i < 300; i++) {
        char name[32];
        snprintf(name, sizeof name, "filler.%d", i);
        assert_int_equal(mknod(name, S_IFREG | DEFFILEMODE, 0), 0);
        expect_search(names, "NONE.X", "", RMS$_FNF);
    }
    return names;
}

TEST(so_they_do_in_a_busy_folder)
{
    change_at_random(names_in_busy_folder());
}

TEST(what_other_tools_do_to_a_busy_folder_is_seen_at_once)
{
    Names *names = names_in_busy_folder();
    make_all("a.x a.x;4 B.y sub/ sub/c.x subdir/");
    expect_search(names, "A.X;*", "a.x;5 a.x;4", RMS$_NMF);
    expect_search(names, "B.*", "B.y;1", RMS$_NMF);
    expect_search(names, "SUBDIR.DIR", "subdir.DIR;1", RMS$_NMF);
    make_all(".a.x;9.newest");
    expect_search(names, "A.X", "a.x;9", RMS$_NMF);

    assert_int_equal(renameat2(AT_FDCWD, "B.y", AT_FDCWD, "sub", RENAME_EXCHANGE), 0);
    expect_search(names, "SUB.*", "sub.;1", RMS$_NMF);
    expect_search(names, "[B^.Y]C.X", "[B^.Y]c.x;1", RMS$_NMF);
    assert_int_equal(rename("B.y/c.x", "c.x") | rename("a.x;4", "B.y/d.x") | unlink("sub"), 0);
    expect_search(names, "*.X;*", "a.x;9 c.x;1", RMS$_NMF);
    expect_search(names, "SUB.", "", RMS$_FNF);

    /* More changes than the host keeps a record of, by default. */
    for (int i = 0; i < 5000; i++)
        assert_int_equal(rename("c.x", "e.x") | rename("e.x", "c.x"), 0);
    assert_int_equal(rename("a.x", "f.x"), 0);
    expect_search(names, "*.X", "c.x;1 f.x;1", RMS$_NMF);
    names_free(names);
}

TEST(four_processes_make_versions_of_one_file_in_a_busy_folder)
{
    Names *names = names_in_busy_folder();
    for (int process = 0; process < 4; process++) {
        if (fork())
            continue;
        Names *own = names_new(NULL);
        for (unsigned i = 0; i < 150; i++)
            if (add(own, "A.X", VERSION_MUST_BE_NEW, &i, NULL) != RMS$_NORMAL)
                _exit(1);
        _exit(0);
    }
    for (int status; wait(&status) > 0;)
        assert_int_equal(status, 0);
    expect_search(names, "A.X", "a.x;600", RMS$_NMF);
    expect_search(names, "A.X;-599", "a.x;1", RMS$_NMF);
    names_free(names);
}

/* The pauses let the folder's time stamp grow old enough for its snapshot to be kept. */
TEST(a_search_sees_what_changed_since_the_last)
{
    const useconds_t pause = 80000;
    Names *names = names_in_new_folder();
    make_all("a.x sub/ sub/b.x");
    usleep(pause);
    expect_search(names, "A.X", "a.x;1", RMS$_NMF);
    expect_search(names, "B.X", "", RMS$_FNF);
    expect_search(names, "[SUB]B.X", "[SUB]b.x;1", RMS$_NMF);
    expect_search(names, "A.X", "a.x;1", RMS$_NMF);
    make_all("a.x;4 B.x");
    expect_search(names, "A.X;*", "a.x;5 a.x;4", RMS$_NMF);
    make_all(".a.x;9.newest");
    expect_search(names, "A.X", "a.x;9", RMS$_NMF);
    usleep(pause);
    expect_search(names, "B.X", "B.x;1", RMS$_NMF);
    assert_int_equal(rename("B.x", "c.x"), 0);
    usleep(pause);
    expect_search(names, "B.X", "", RMS$_FNF);
    names_free(names);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_ascend_versions_descend_and_directories_go_depth_first),
        cmocka_unit_test(a_search_sees_what_changed_since_the_last),
        cmocka_unit_test(a_failed_creation_changes_nothing),
        cmocka_unit_test(an_id_is_not_that_of_whatever_has_the_name_now),
        cmocka_unit_test(an_id_outlasts_a_change_of_name_and_the_process),
        cmocka_unit_test(random_changes_keep_every_version_and_its_number),
        cmocka_unit_test(so_they_do_in_a_busy_folder),
        cmocka_unit_test(what_other_tools_do_to_a_busy_folder_is_seen_at_once),
        cmocka_unit_test(four_processes_make_versions_of_one_file_in_a_busy_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
