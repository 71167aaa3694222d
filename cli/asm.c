/* macro32 asm */
#include "base/make_rule.h"
#include "cli/assemble.h"
#include "cli/commands.h"
#include "cli/dcl_spelling.h"
#include "cli/file_type.h"
#include "cli/input_file.h"
#include "cli/output.h"

/* Beside the object, unless that goes to something like /dev/null. */
static char *default_listing_path(const char *object, const char *source)
{
    bool is_ordinary = text_ends_with_ignoring_case(text_of(object), TEXT(".obj"));
    return is_ordinary ? output_with_type(object, ".lis") : output_default_path(source, ".lis");
}

static bool has_sibling(Invocation *invocation, const char *source, const char *type)
{
    char *name = output_with_type(source, type);
    char *path = input_file_find(invocation, text_of(name), TEXT(""));
    bool is_found = path;
    free(path);
    free(name);
    return is_found;
}

/* NAME.msg and NAME.cld leave NAME.obj to a NAME.mar beside them. */
static char *default_object_path(Invocation *invocation, const char *source)
{
    FileType type = file_type_of(source);
    if (type == FILE_MESSAGES && has_sibling(invocation, source, ".mar"))
        return output_default_path(source, "_msg.obj");
    if (type == FILE_COMMANDS &&
        (has_sibling(invocation, source, ".mar") || has_sibling(invocation, source, ".msg")))
        return output_default_path(source, "_cld.obj");
    return output_default_path(source, ".obj");
}

static bool write_output(Invocation *invocation, const AssemblerOutput *output, const char *path,
                         const Buffer *contents)
{
    return output_write(invocation, path, buffer_text(contents), output->files_read.items,
                        output->files_read.count);
}

static bool append_name(Invocation *invocation, Buffer *rules, const char *path, bool is_target)
{
    return make_rule_append_name(rules, path, is_target) ||
           diagnostics_fail(&invocation->diagnostics, path,
                            "this name cannot be written in a rule for make, as --depfile asks");
}

/* False, after a report and with nothing appended, if make could not read one of the names. */
static bool append_rule(Invocation *invocation, Buffer *rules, const char *object,
                        const AssemblerOutput *output)
{
    size_t start = rules->length;
    bool is_right = append_name(invocation, rules, object, true);
    buffer_append_byte(rules, ':');
    ARRAY_FOR_EACH (input, &output->files_read) {
        buffer_append_byte(rules, ' ');
        is_right &= append_name(invocation, rules, *input, false);
    }
    buffer_append_byte(rules, '\n');
    if (!is_right)
        rules->length = start;
    return is_right;
}

static bool write_outputs(Invocation *invocation, const AssemblerOutput *output, Buffer *rules)
{
    const char *chosen = command_option(invocation, "output");
    const char *list = command_option(invocation, "list");
    const char *depfile = command_option(invocation, "depfile");
    const char *source = output->files_read.items[0];
    char *object = chosen ? memory_copy_string(chosen) : default_object_path(invocation, source);
    char *listing = list && *list ? memory_copy_string(list) : default_listing_path(object, source);

    bool is_written =
        (!depfile || append_rule(invocation, rules, object, output)) &&
        (!output->listing.length || write_output(invocation, output, listing, &output->listing)) &&
        output->object.length && write_output(invocation, output, object, &output->object) &&
        (!depfile || write_output(invocation, output, depfile, rules));
    free(object);
    free(listing);
    return is_written;
}

/* NULL, or what is wrong with the options. */
static const char *find_wrong_usage(const Invocation *invocation)
{
    const char *list = command_option(invocation, "list");
    const char *cross = command_option(invocation, "cross-reference");
    ARRAY_FOR_EACH (operand, &invocation->operands)
        if (list && !*list && text_ends_with_ignoring_case(text_of(*operand), TEXT(".lis")))
            return "a listing is not a source; to name the one that is written, use --list=FILE";
    if (invocation->operands.count > 1 && (command_option(invocation, "output") || (list && *list)))
        return "each FILE has an object and a listing of its own, so they cannot be named; "
               "A.MAR+B.MAR makes one module of two sources";
    if (cross && *cross && !text_equal_ignoring_case(text_of(cross), TEXT("all")))
        return "--cross-reference takes no value but 'all'";
    const char *pointer = command_option(invocation, "message-file");
    if (pointer && strlen(pointer) > UINT8_MAX)
        return "the name of --message-file has at most 255 characters";
    return NULL;
}

static ExitStatus run(Invocation *invocation)
{
    if (!dcl_spelling_check(invocation))
        return CLI_FAILURE;
    const char *mistake = find_wrong_usage(invocation);
    if (mistake)
        return command_wrong_usage(invocation, "%s", mistake);
    const char *cross = command_option(invocation, "cross-reference");
    AssemblerOptions options = {.show = command_option_values(invocation, "show")};
    if (cross)
        options.cross_reference = *cross ? CROSS_ALL : CROSS_NAMES;
    options.wants_listing = command_option(invocation, "list") || options.show.count || cross;

    Buffer rules = {0};
    bool is_right = true;
    ARRAY_FOR_EACH (operand, &invocation->operands) {
        AssemblerOutput output;
        is_right &= assemble_files(invocation, *operand, options, &output);
        if (output.object.length || output.listing.length)
            is_right &= write_outputs(invocation, &output, &rules);
        assembler_output_free(&output);
    }
    buffer_free(&rules);
    ARRAY_FREE(&options.show);
    return is_right ? CLI_SUCCESS : CLI_FAILURE;
}

static const Option options[] = {
    {"output", "FILE", "write the object here, not to NAME.obj", 'o'},
    {"list", "FILE", "write a listing, by default NAME.lis; - is standard output",
     .value_is_optional = true},
    {"show", "OPTION,...", "list as after .SHOW; NO before an option is .NOSHOW"},
    {"cross-reference", "all", "list the uses of symbols and macros, or of all names",
     .value_is_optional = true},
    ASSEMBLE_LIBRARY_OPTION,
    ASSEMBLE_SYMBOL_OPTION,
    ASSEMBLE_DEFINE_OPTION,
    {"message-file", "NAME", "make a .MSG's object point to this image for its texts"},
    {"depfile", "FILE", "write the object's inputs as a rule for make or ninja"},
    {0},
};

const Command command_asm = {
    .name = "asm",
    .operands = "FILE...",
    .summary = "Assemble sources into objects",
    .details = "Each FILE becomes one object; A.MAR+B.MAR is one module made of two sources.\n"
               "A .MSG or .CLD file is compiled, to NAME_msg.obj or NAME_cld.obj if there is\n"
               "a NAME.mar beside it. A .OPT file is only checked.\n"
               "The options of --show are binary, calls, conditionals, definitions and\n"
               "expansions. --show and --cross-reference each imply --list.",
    .example = "macro32 asm hello.mar --list --show=binary\n"
               "macro32 asm prefix.mar+main.mar -o main.obj --library macros.mar -D DEBUG",
    .options = options,
    .fewest_operands = 1,
    .run = run,
};
