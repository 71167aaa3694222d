/* Any keys can be asked of any help. The first line of the input has the keys. */
#include "lexer/source.h"
#include "linker/librarian.h"
#include "runtime/utilities/help_text.h"
#include "tests/harness/fuzz.h"

static void ask(const Library *made, Text keys)
{
    Buffer file = {0};
    Library library;
    library_write(made, &file);
    if (library_read_records(buffer_text(&file), &library))
        abort();
    HelpQuestion question = {&library, .width = keys.length * 4};
    HelpAnswer answer = {0};
    help_split_keys(keys, &question.path);
    help_answer(&question, &answer);
    if (!answer.lines.count && library.modules.count)
        abort();
    help_answer_free(&answer);
    library_free(&library);
    buffer_free(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Text source = {(const char *)data, size};
    Text keys = size ? source_take_line(&source) : source;
    Librarian librarian = {{LIBRARY_HELP}, &(Diagnostics){0}};
    if (librarian_add(&librarian, "fuzz", source) && librarian_finish(&librarian))
        ask(&librarian.library, keys);
    librarian_free(&librarian);
    return 0;
}
