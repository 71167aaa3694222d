#include "cli/input_file.h"

#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/file_type.h"
#include "vax/object/image_file.h"
#include "vax/object/library.h"
#include "vax/object/reader.h"
#include "vax/object/vms_image/reader.h"

/* The file types that promise something other than a source. */
static const struct {
    const char *type, *mistake;
} binary_types[] = {
    {".obj", "this is not a VAX object file with a length word before each record; objects for "
             "Alpha, Itanium and Linux cannot be linked"},
    {".olb", "this is not a library in DEC's format"},
    {".exe", "this is not an image for VAX/VMS, or one that 'macro32 link' made"},
};

char *input_file_find(Invocation *invocation, Text name, Text type)
{
    Invocation quiet = *invocation; /* the assembler and run report a wrong --define */
    quiet.diagnostics = (Diagnostics){0};
    Names *names = names_new(NULL);
    assemble_define_names(&quiet, names);
    char *path = names_find_host_file(names, name, type);
    names_free(names);
    return path;
}

char *input_file_find_in(const char *folder, Text name, Text type)
{
    Names *names = names_new(NULL);
    char *definition = memory_format("MACRO32$FOLDER=%s", folder);
    char *defaults = memory_format("MACRO32$FOLDER:%.*s", TEXT_ARGS(type));
    char *path = names_define(names, definition)
                     ? NULL
                     : names_find_host_file(names, name, text_of(defaults));
    free(defaults);
    free(definition);
    names_free(names);
    return path;
}

size_t input_file_name_length(const char *operand)
{
    const char *slash = strrchr(operand, '/');
    bool has_qualifier = slash && slash > operand && strlen(slash) >= strlen("/OP") &&
                         text_starts_with_ignoring_case(TEXT("/OPTIONS"), text_of(slash)) &&
                         access(operand, F_OK) != 0;
    return has_qualifier ? (size_t)(slash - operand) : strlen(operand);
}

static char *find_operand(Invocation *invocation, const char *operand)
{
    static const char *const types[] = {".MAR", ".OBJ", ".EXE", ".OLB",
                                        ".MLB", ".MSG", ".CLD", ".OPT"};
    char *path = NULL;
    for (size_t i = 0; i < COUNT_OF(types) && !path && access(operand, F_OK) != 0; i++)
        path = input_file_find(invocation, text_of(operand), text_of(types[i]));
    return path ? path : memory_copy_string(operand);
}

static bool is_older(const char *path, const char *other)
{
    struct stat first, second;
    if (stat(path, &first) != 0 || stat(other, &second) != 0)
        return false;
    return first.st_mtim.tv_sec != second.st_mtim.tv_sec
               ? first.st_mtim.tv_sec < second.st_mtim.tv_sec
               : first.st_mtim.tv_nsec < second.st_mtim.tv_nsec;
}

bool input_file_is_outdated(Invocation *invocation, const char *built, const char *source)
{
    if (!is_older(built, source))
        return false;
    diagnostics_report(&invocation->diagnostics, SEVERITY_WARNING, (Place){source}, NULL,
                       "this is newer than %s, and is taken in its place", built);
    return true;
}

char *input_file_find_image(Invocation *invocation, const char *operand)
{
    if (access(operand, F_OK) == 0)
        return NULL;
    char *image = input_file_find(invocation, text_of(operand), TEXT(".EXE"));
    char *other = find_operand(invocation, operand);
    if (image && input_file_is_outdated(invocation, image, other)) {
        free(image);
        image = NULL;
    }
    free(other);
    return image;
}

/* NULL if the path may be a source's. */
static const char *binary_mistake(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(binary_types); i++)
        if (file_type_is(path, binary_types[i].type))
            return binary_types[i].mistake;
    return NULL;
}

/* NAME.EXE, or one of the types by which people keep several builds apart, such as .ALPHA_EXE. */
static bool is_named_as_image(const char *path)
{
    return file_type_is(path, ".exe") || file_type_is(path, "_exe") || file_type_is(path, ".tsk");
}

static bool read_bytes(Invocation *invocation, InputFile *input)
{
    const char *mistake = binary_mistake(input->path);
    int error = file_read(input->path, &input->bytes);
    Text bytes = buffer_text(&input->bytes);
    if (error)
        return diagnostics_fail(&invocation->diagnostics, input->path, "%s",
                                file_error_text(error));
    if (image_recognize(bytes))
        input->kind = INPUT_IMAGE;
    else if (library_recognize(bytes))
        input->kind = INPUT_LIBRARY;
    else if (object_recognize(bytes))
        input->kind = INPUT_OBJECT;
    else if (file_type_of(input->path) == FILE_OPTIONS)
        input->kind = INPUT_OPTIONS;
    else if (is_named_as_image(input->path) && vms_image_other_processor(bytes))
        input->kind = INPUT_IMAGE; /* reading it names the processor */
    else if (mistake)
        return diagnostics_fail(&invocation->diagnostics, input->path, "%s",
                                bytes.length ? mistake : "the file is empty");
    return true;
}

bool input_file_read(Invocation *invocation, const char *operand, InputFile *input, PathList *read)
{
    *input = (InputFile){*ARRAY_PUSH(read, find_operand(invocation, operand))};
    return read_bytes(invocation, input);
}

static bool assemble(Invocation *invocation, const char *operand, InputFile *input, PathList *read)
{
    AssemblerOutput output;
    bool is_right = assemble_files(invocation, operand, (AssemblerOptions){0}, &output);
    ARRAY_FOR_EACH (path, &output.files_read) {
        ARRAY_PUSH(read, memory_copy_string(*path));
        ARRAY_PUSH(&input->sources, *ARRAY_LAST(read));
    }
    if (input->sources.count)
        input->path = input->sources.items[0];
    input->kind = INPUT_OBJECT;
    buffer_free(&input->bytes);
    input->bytes = output.object;
    output.object = (Buffer){0};
    assembler_output_free(&output);
    return is_right;
}

/* NAME/OPTIONS, where the name SYS$INPUT means standard input. */
static bool read_options(Invocation *invocation, Text name, InputFile *input, PathList *read)
{
    bool is_standard = text_equal_ignoring_case(name, TEXT("SYS$INPUT")) ||
                       text_equal_ignoring_case(name, TEXT("SYS$INPUT:"));
    char *path = is_standard ? NULL : input_file_find(invocation, name, TEXT(".OPT"));
    *input = (InputFile){*ARRAY_PUSH(read, path ? path : text_to_string(name)), INPUT_OPTIONS};
    int error = file_read(is_standard ? "/dev/stdin" : input->path, &input->bytes);
    return !error ||
           diagnostics_fail(&invocation->diagnostics, input->path, "%s", file_error_text(error));
}

bool input_file_build(Invocation *invocation, const char *operand, InputFile *input, PathList *read)
{
    size_t length = input_file_name_length(operand);
    if (operand[length])
        return read_options(invocation, (Text){operand, length}, input, read);
    *input = (InputFile){*ARRAY_PUSH(read, find_operand(invocation, operand))};
    /* A.MAR+B.MAR is no file, and a pipe can be read only once: both go to the assembler unread. */
    struct stat status;
    bool is_file = stat(input->path, &status) == 0 && S_ISREG(status.st_mode);
    bool is_read =
        is_file || binary_mistake(input->path) || file_type_of(input->path) == FILE_OPTIONS;
    if (is_read && !read_bytes(invocation, input))
        return false;
    return input->kind != INPUT_SOURCE || assemble(invocation, operand, input, read);
}

void input_file_free(InputFile *input)
{
    buffer_free(&input->bytes);
    ARRAY_FREE(&input->sources);
}
