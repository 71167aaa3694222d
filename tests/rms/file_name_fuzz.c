/* The input's lines are a name, a default name, a related name, a default directory and the
 * equivalences of the logical name L. Whatever they are, all that is found or made lies in the
 * folder `inside`, and an expanded name is well formed. */
#include <assert.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "rmslib/names/directory.h"
#include "rmslib/names/logical.h"
#include "tests/harness/fuzz.h"
#include "vax/vms.h"

enum {
    LINE_NAME,
    LINE_DEFAULTS,
    LINE_RELATED,
    LINE_DIRECTORY,
    LINE_EQUIVALENCES,
    MOST_LINES = 8
};

static void enter_tree(void)
{
    if (access("way_out", F_OK) == 0)
        return;
    mkdir("inside", ACCESSPERMS);
    mkdir("inside/a", ACCESSPERMS);
    file_replace("secret.dat", TEXT(""));
    file_replace("inside/x.dat", TEXT(""));
    file_replace("inside/a/y.dat;2", TEXT(""));
    (void)!symlink("..", "inside/way_out");
    (void)!symlink("../secret.dat", "inside/link.dat");
    if (chdir("inside") != 0)
        abort();
}

static void check_inside(const char *path)
{
    char *here = realpath(".", NULL), *real = realpath(path, NULL);
    assert(real && strncmp(real, here, strlen(here)) == 0);
    free(real);
    free(here);
}

static VmsStatus refuse(void *context, const char *path, const RmsPlacement *placement)
{
    (void)context;
    (void)placement;
    char *folder = text_to_string((Text){path, (size_t)(strrchr(path, '/') - path)});
    check_inside(folder);
    free(folder);
    return RMS$_CRE;
}

static void check_name(Names *names, const FileName *name)
{
    assert(name->syntax.length == strlen(name->text));
    FileId id;
    FoundFile file;
    names_check_directory(names, name, &id);
    assert(!vms_succeeded(names_create(names, name, VERSION_SUPERSEDES, refuse, NULL, &file)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enter_tree();
    Text lines[MOST_LINES] = {0}, rest = {(const char *)data, size};
    Equivalence equivalences[MOST_LINES] = {0};
    LogicalName logical = {TEXT("L"), TEXT("LNM$JOB"), PSL$C_USER, 0, equivalences};
    for (size_t i = 0; i < MOST_LINES && rest.length; i++) {
        const char *end = memchr(rest.start, '\n', rest.length);
        lines[i] = text_slice(rest, 0, end ? (size_t)(end - rest.start) : rest.length);
        rest = text_slice(rest, lines[i].length + 1, SIZE_MAX);
        if (i >= LINE_EQUIVALENCES)
            equivalences[logical.count++] = (Equivalence){lines[i], size % 2 ? LNM$M_CONCEALED : 0};
    }

    Names *names = names_new(NULL);
    logical_create(names, &logical, NULL);
    names_set_default_directory(names, lines[LINE_DIRECTORY]);
    NameRequest request = {lines[LINE_NAME], lines[LINE_DEFAULTS], &lines[LINE_RELATED], 1,
                           size % 3 == 0,    size % 5 == 0};
    FileNames parsed;
    if (vms_succeeded(names_parse(names, &request, &parsed))) {
        check_name(names, parsed.items);
        NameSearch *search = names_search_parsed(names, parsed);
        for (FoundFile file; vms_succeeded(names_search_next(search, &file));
             found_file_free(&file))
            if (file.path)
                check_inside(file.path);
        names_search_end(search);
    }
    names_free(names);
    return 0;
}
