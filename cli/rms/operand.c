/* Finds files by their names, and copies to and from what is not a regular file. */
#include "cli/rms/operand.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/input_file.h"
#include "lexer/source.h"
#include "rmslib/names/folder.h"
#include "rmslib/names/syntax.h"

enum {
    COPY_SIZE = 64 << 10
};

char *operand_find(Invocation *invocation, const char *operand, const char *default_type)
{
    char *path = access(operand, F_OK) == 0
                     ? NULL
                     : input_file_find(invocation, text_of(operand), text_of(default_type));
    return path ? path : memory_copy_string(operand);
}

/* The shell may have connected /dev/stdout to a regular file. */
static bool is_standard(const char *operand)
{
    return strcmp(operand, "-") == 0 || strcmp(operand, "/dev/stdout") == 0;
}

bool operand_is_serial(const char *operand)
{
    struct stat facts;
    return is_standard(operand) ||
           (stat(operand, &facts) == 0 && (S_ISFIFO(facts.st_mode) || S_ISCHR(facts.st_mode)));
}

bool operand_has_type(const char *operand, const char *types)
{
    Text name = {operand, strcspn(operand, ";")};
    for (Text type; *types; types += type.length + (types[type.length] == ' ')) {
        type = (Text){types, strcspn(types, " ")};
        if (text_ends_with_ignoring_case(name, type))
            return true;
    }
    return false;
}

char *operand_temporary_path(void)
{
    const char *folder = getenv("TMPDIR");
    unsigned long long number;
    if (getrandom(&number, sizeof number, 0) < 0)
        number = (unsigned)getpid();
    return memory_format("%s/macro32-%llx", folder && *folder ? folder : "/tmp", number);
}

static int copy(int source, int target, uint64_t most)
{
    char bytes[COPY_SIZE];
    ssize_t length = 0;
    int error = 0;
    for (uint64_t total = 0; !error && (length = read(source, bytes, sizeof bytes)) > 0;)
        error = (total += (size_t)length) > most
                    ? EFBIG
                    : file_write_all(target, (Text){bytes, (size_t)length});
    return length < 0 ? errno : error;
}

static int receive_text(const char *path, int target)
{
    Buffer contents = {0};
    int error = source_read(path, &contents) ?: file_write_all(target, buffer_text(&contents));
    buffer_free(&contents);
    return error;
}

/* A device may never end, so there is a limit. */
static int receive_bytes(const char *path, int target)
{
    int source = open(path, O_RDONLY | O_CLOEXEC);
    if (source < 0)
        return errno;
    int error = copy(source, target, FILE_LARGEST_INPUT);
    close(source);
    return error;
}

static int create_private(const char *path)
{
    return open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
}

static int copy_to_new_file(int source, const char *path)
{
    int target = create_private(path);
    if (target < 0)
        return errno;
    int error = lseek(source, 0, SEEK_SET) < 0 ? errno : copy(source, target, UINT64_MAX);
    close(target);
    if (error)
        unlink(path);
    return error;
}

/* While it waits for input the file has no name, so that Ctrl-C leaves nothing behind. */
char *operand_receive(Invocation *invocation, const char *operand, bool is_text)
{
    char *path = operand_temporary_path();
    const char *source = strcmp(operand, "-") == 0 ? "/dev/stdin" : operand, *culprit = path;
    int nameless = create_private(path), error = nameless < 0 || unlink(path) != 0 ? errno : 0;
    if (!error && (error = (is_text ? receive_text : receive_bytes)(source, nameless)) &&
        error != ENOSPC)
        culprit = operand;
    if (!error)
        error = copy_to_new_file(nameless, path);
    if (nameless >= 0)
        close(nameless);
    if (!error)
        return path;
    diagnostics_fail(&invocation->diagnostics, culprit, "%s",
                     is_text ? source_error_text(error) : file_error_text(error));
    free(path);
    return NULL;
}

int operand_open(Invocation *invocation, const char *path)
{
    char *copy = operand_is_serial(path) ? operand_receive(invocation, path, false) : NULL;
    if (operand_is_serial(path) && !copy)
        return -1;
    int descriptor = open(copy ?: path, O_RDONLY | O_CLOEXEC);
    struct stat facts;
    if (descriptor >= 0 && fstat(descriptor, &facts) == 0 && S_ISDIR(facts.st_mode)) {
        close(descriptor);
        descriptor = -1;
        errno = EISDIR;
    }
    if (descriptor < 0)
        diagnostics_fail(&invocation->diagnostics, path, "%s", strerror(errno));
    if (copy)
        unlink(copy);
    free(copy);
    return descriptor;
}

/* Programs ignore letter case, and take the name without a version for the newest. */
static void warn_of_namesake(Invocation *invocation, const char *operand)
{
    const char *slash = strrchr(operand, '/'), *name = slash ? slash + 1 : operand;
    char *path = memory_format("%.*s.", (int)(name - operand), operand);
    DIR *folder = opendir(path);
    free(path);
    if (!folder)
        return;
    HostName new = host_name_split(text_of(name));
    for (const struct dirent *entry; (entry = readdir(folder));) {
        HostName old = host_name_split(text_of(entry->d_name));
        bool is_same = text_equal(old.stem, new.stem);
        if (is_same ? new.version && !old.version : text_equal_ignoring_case(old.stem, new.stem)) {
            diagnostics_report(&invocation->diagnostics, SEVERITY_WARNING, (Place){operand}, NULL,
                               is_same
                                   ? "%s stays the newest version, with a number above this one's"
                                   : "programs will find only one of this and %s",
                               entry->d_name);
            break;
        }
    }
    closedir(folder);
}

bool operand_check_new(Invocation *invocation, const char *operand)
{
    if (strchr(operand, '/') || !syntax_scan(text_of(operand)).parts[PART_DIRECTORY].length) {
        warn_of_namesake(invocation, operand);
        return true;
    }
    command_wrong_usage(invocation,
                        "a new file is named by a Linux path, and '%s' looks like a VMS name; "
                        "put ./ before it if it is meant",
                        operand);
    return false;
}

bool operand_send(Invocation *invocation, int source, const char *operand)
{
    int target = is_standard(operand) ? dup(STDOUT_FILENO) : open(operand, O_WRONLY | O_CLOEXEC);
    int error = target < 0 ? errno : copy(source, target, UINT64_MAX);
    if (target >= 0)
        close(target);
    if (error && error != EPIPE)
        diagnostics_fail(&invocation->diagnostics, operand, "%s", strerror(error));
    return !error;
}
