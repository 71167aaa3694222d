/* LBR$GET_HELP, which gives the text for some keys, and LBR$OUTPUT_HELP, which also prompts for
 * further ones as the HELP command does. */
#include "rmslib/names/logical.h"
#include "runtime/core/callback.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/utilities/families.h"
#include "runtime/utilities/help_text.h"
#include "runtime/utilities/library_file.h"
#include "vax/vms_all.h"

enum {
    DEFAULT_WIDTH = 80,
    LONGEST_LINE = LBR$C_MAXRECSIZ + 2 * HELP_MOST_KEYS,
    LONGEST_REPLY = 256,
    MOST_LIBRARIES = 16,
    FIRST_KEY_ARGUMENT = 5,
    DEFAULT_FLAGS = HLP$M_PROMPT | HLP$M_PROCESS | HLP$M_GROUP | HLP$M_SYSTEM,
    CANNOT_OPEN = LBR$_FACILITY << 16 | SHR$_OPENIN | STS$K_ERROR,
};

typedef struct {
    Call *call;
    unsigned width;
    Address descriptor, line; /* for passing a line to the program */
    HelpAnswer answer;

    /* The rest is for LBR$OUTPUT_HELP. */
    uint32_t flags;
    Address
        reply_length; /* a word for the input routine; the blanks that pad a reply show it too */
    LibraryFile libraries[MOST_LIBRARIES];
    size_t library_count;
    size_t current; /* the library of `answer` */
} Help;

static void end_help(void *state)
{
    Help *help = state;
    help_answer_free(&help->answer);
    for (size_t i = 0; i < help->library_count; i++)
        library_free(&help->libraries[i].library);
}

/* Both routines have the width as their second argument. */
static Help *begin_help(Call *call)
{
    Help *help = call_scratch(call, sizeof *help);
    help->call = call;
    call_defer(call, end_help, help);
    int32_t width = (int32_t)guest_long_or(call, call_argument(call, 2), 0);
    help->width = width > 0 ? width : DEFAULT_WIDTH;
    help->line = call_push(call, NULL, LONGEST_LINE);
    help->descriptor = call_push_string(call, TEXT(""));
    return help;
}

static Address pass_line(Help *help, size_t indent, Text text)
{
    Call *call = help->call;
    text = text_slice(text, 0, LONGEST_LINE - indent);
    memset(guest_writable(call, help->line, LONGEST_LINE), ' ', indent);
    guest_write(call, help->line + indent, text.start, text.length);
    guest_set_word(call, help->descriptor + DSC$W_LENGTH, indent + text.length);
    guest_set_long(call, help->descriptor + DSC$A_POINTER, help->line);
    return help->descriptor;
}

static void require(Call *call, VmsStatus status)
{
    if (!vms_succeeded(status))
        call_return(call, status);
}

/* Through the program's routine or, if that is 0, LIB$PUT_OUTPUT. */
static void print_answer(Help *help, Address routine)
{
    Call *call = help->call;
    ARRAY_FOR_EACH (line, &help->answer.lines) {
        Address text = pass_line(help, help_indent(line), line->text);
        require(call, routine ? call_guest(call, routine, LONGWORDS(text))
                              : call_routine(call, "LIB$PUT_OUTPUT", LONGWORDS(text)));
    }
}

static HelpQuestion question_about_help(const Library *library, unsigned width)
{
    return (HelpQuestion){library, {{TEXT("HELP")}, 1}, width, .adds_all_topics = true};
}

static VmsStatus lbr_get_help(Call *call)
{
    const Library *library = &library_control(call, true)->file.library;
    if (library->kind != LIBRARY_HELP)
        return LBR$_NOTHLPLIB;
    if (call->count >= FIRST_KEY_ARGUMENT + HELP_MOST_KEYS)
        return LBR$_INVNAM;
    Help *help = begin_help(call);
    HelpQuestion question = {library, .width = help->width};
    HelpPath *path = &question.path;
    for (unsigned position = FIRST_KEY_ARGUMENT; position <= call->count; position++) {
        Text key = text_trim(guest_optional_string(call, call_argument(call, position)));
        if (!key.length)
            break;
        path->keys[path->count++] = key;
    }
    if (!path->count || (path->count == 1 && text_equal_ignoring_case(path->keys[0], TEXT("HELP"))))
        question = question_about_help(library, help->width);
    help_answer(&question, &help->answer);

    Address routine = call_argument(call, 3), data = call_argument(call, 4);
    if (!routine) {
        print_answer(help, 0);
        return SS$_NORMAL;
    }
    Address flags = call_push(call, NULL, 3 * sizeof(uint32_t)), level = flags + 4,
            zero = level + 4;
    ARRAY_FOR_EACH (line, &help->answer.lines) {
        guest_set_long(call, flags, line->flags);
        guest_set_long(call, level, line->level);
        Address text = pass_line(help, 0, line->text);
        require(call, call_guest(call, routine, LONGWORDS(text, flags, data ? data : zero, level)));
    }
    return SS$_NORMAL;
}

/* A library that cannot be opened is reported and left out. Unless SYS$HELP is defined, a name
 * without a directory is in the current one. */
static bool add_library(Help *help, Text name)
{
    Call *call = help->call;
    if (help->library_count == MOST_LIBRARIES)
        call_return(call, LBR$_TOOMNYLIB);
    const LogicalName *directory;
    bool has_directory =
        vms_succeeded(logical_find(runtime_names(call->runtime), TEXT("LNM$FILE_DEV"),
                                   TEXT("SYS$HELP"), PSL$C_USER, false, &directory));
    NamedFile *file =
        named_file_prepare(call, name, has_directory ? TEXT("SYS$HELP:.HLB") : TEXT(".HLB"));
    LibraryFile *library = &help->libraries[help->library_count];
    VmsStatus status = library_file_read(file, library);
    if (vms_succeeded(status) && library->library.kind != LIBRARY_HELP) {
        library_free(&library->library);
        status = LBR$_NOTHLPLIB;
    }
    help->library_count += vms_succeeded(status);
    if (!vms_succeeded(status))
        named_file_fail(file, true, CANNOT_OPEN, status);
    return vms_succeeded(status);
}

/* HLP$LIBRARY, HLP$LIBRARY_1 and so on, up to the first that the table lacks. */
static void add_libraries_of(Help *help, Text table)
{
    Buffer *name = call_buffer(help->call);
    buffer_append_text(name, TEXT("HLP$LIBRARY"));
    const LogicalName *found;
    for (unsigned number = 1;
         vms_succeeded(logical_find(runtime_names(help->call->runtime), table, buffer_text(name),
                                    PSL$C_USER, false, &found)) &&
         found->count;
         number++) {
        add_library(help, found->equivalences[0].text);
        name->length = 0;
        buffer_format(name, "HLP$LIBRARY_%u", number);
    }
}

static void answer_from(Help *help, size_t library, const HelpPath *path)
{
    HelpQuestion question = {&help->libraries[library].library, *path, help->width};
    if (!path->count && help->flags & HLP$M_HELP &&
        library_find_module(question.library, TEXT("HELP")))
        question = question_about_help(question.library, help->width);
    help_answer_free(&help->answer);
    help_answer(&question, &help->answer);
    help->current = library;
}

/* A new topic is looked for in each library in turn, and a subtopic in its topic's. `line` may
 * start with @ and the name of the library to look in. */
static void show(Help *help, HelpPath path, Text line)
{
    bool is_new = !path.count;
    size_t library = is_new ? 0 : help->current;
    if (is_new && line.length && line.start[0] == '@') {
        HelpPath words = {0};
        help_split_keys(line, &words);
        if (!add_library(help, text_slice(words.keys[0], 1, SIZE_MAX))) {
            help_answer_free(&help->answer);
            return;
        }
        LibraryFile *last = &help->libraries[help->library_count - 1], named = *last;
        memmove(help->libraries + 1, help->libraries, (last - help->libraries) * sizeof named);
        help->libraries[0] = named;
        line = text_slice(line, words.keys[0].length, SIZE_MAX);
    }
    if (!help->library_count)
        call_return(help->call, LBR$_NOHLPLIBS);
    help_split_keys(line, &path);
    answer_from(help, library, &path);
    for (size_t i = 1; is_new && path.count && !help->answer.has_topic && i < help->library_count;
         i++)
        answer_from(help, i, &path);
    if (!help->answer.has_topic && help->current != library)
        answer_from(help, library, &path);
    print_answer(help, call_argument(help->call, 1));
}

/* Fills `keys` with the path's keys, each followed by a blank. False at the end of the input. */
static bool prompt(Help *help, const HelpPath *path, Buffer *keys, Address reply)
{
    Call *call = help->call;
    keys->length = 0;
    for (size_t i = 0; i < path->count; i++)
        buffer_format(keys, "%.*s ", TEXT_ARGS(path->keys[i]));
    char text[LONGEST_LINE];
    snprintf(text, sizeof text, "\r\n%s%s", buffer_string(keys),
             path->count ? "Subtopic? " : "Topic? ");
    memset(guest_writable(call, guest_descriptor(call, reply).data, LONGEST_REPLY), ' ',
           LONGEST_REPLY);
    VmsStatus status =
        call_guest(call, call_argument(call, 6),
                   LONGWORDS(reply, pass_line(help, 0, text_of(text)), help->reply_length));
    if (!vms_succeeded(status) && status != RMS$_EOF)
        call_return(call, LBR$_USRINPERR);
    return status != RMS$_EOF;
}

static void converse(Help *help)
{
    Call *call = help->call;
    Buffer *keys = call_buffer(call), *line = call_buffer(call);
    Address reply =
        call_push_string(call, (Text){call_scratch(call, LONGEST_REPLY), LONGEST_REPLY});
    help->reply_length = call_push(call, NULL, sizeof(uint32_t));
    HelpPath *listed = &help->answer.listed;
    while (prompt(help, listed, keys, reply)) {
        line->length = 0;
        buffer_append_text(line, text_trim(guest_string(call, reply)));
        if (!line->length && !listed->count)
            return;
        if (!line->length) {
            listed->count--;
            continue;
        }
        HelpPath path = {0};
        help_split_keys(buffer_text(keys), &path);
        show(help, path, text_equal(buffer_text(line), TEXT("?")) ? TEXT("") : buffer_text(line));
    }
}

static VmsStatus lbr_output_help(Call *call)
{
    static const struct {
        uint32_t flag;
        const char *table;
    } tables[] = {
        {HLP$M_PROCESS, "LNM$PROCESS"}, {HLP$M_GROUP, "LNM$GROUP"}, {HLP$M_SYSTEM, "LNM$SYSTEM"}};
    uint32_t flags = guest_long_or(call, call_argument(call, 5), DEFAULT_FLAGS);
    if (call->count > 6)
        return LBR$_TOOMNYARG;
    if (!call_argument(call, 1))
        return LBR$_ILLOUTROU;
    if (flags & HLP$M_PROMPT && !call_argument(call, 6))
        return LBR$_ILLINROU;

    Help *help = begin_help(call);
    help->flags = flags;
    Text name = text_trim(guest_optional_string(call, call_argument(call, 4)));
    if (name.length && !add_library(help, name))
        return CANNOT_OPEN | STS$M_INHIB_MSG;
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        if (flags & tables[i].flag)
            add_libraries_of(help, text_of(tables[i].table));
    if (flags & HLP$M_LIBLIST && help->library_count > 1)
        call_unsupported(call, "the list of libraries that HLP$M_LIBLIST asks for");

    Buffer *line = call_buffer(call);
    buffer_append_text(line, text_trim(guest_optional_string(call, call_argument(call, 3))));
    show(help, (HelpPath){0}, buffer_text(line));
    if (flags & HLP$M_PROMPT && help->library_count)
        converse(help);
    return SS$_NORMAL;
}

static const Routine routines[] = {
    {"LBR$GET_HELP", lbr_get_help,
     "control:long [width:long routine:routine data:address key:string ...]"},
    {"LBR$OUTPUT_HELP", lbr_output_help,
     "output:routine [width:long keys:string library:string flags:long input:routine]",
     .note = "HLP$M_LIBLIST lists nothing."},
};

const RoutineFamily family_help = ROUTINE_FAMILY("Help", routines);
