#include "macros/working.h"

#include "macros/directives.h"
#include "macros/starlet/starlet.h"

static const char *const listing_statements[] = {
    ".SHOW", ".NOSHOW", ".CROSS", ".NOCROSS", ".ENABLE SUPPRESSION", ".DISABLE SUPPRESSION",
};

bool working_controls_listing(Text statement)
{
    Text bare = cursor_before_comment(cursor_over(statement));
    for (size_t i = 0; i < COUNT_OF(listing_statements); i++)
        if (text_equal(bare, text_of(listing_statements[i])))
            return true;
    return false;
}

Text working_assigned_symbol(Text statement)
{
    Cursor cursor = cursor_over(statement);
    Head head = statement_next_head(&cursor);
    if (head.kind == HEAD_OPERATOR && text_equal(head.word, TEXT(".NTYPE")))
        return cursor_word(&cursor);
    if (head.kind != HEAD_ASSIGNMENT || head.is_global || text_equal(head.word, TEXT(".")))
        return (Text){0};
    return head.word;
}

/* Whether the line comes from a macro such as $SSDEF, whose symbols would fill fifty pages. */
static bool is_defining_family(const Frame *frame)
{
    for (; frame->is_system; frame = frame->outer)
        if (strcmp(frame->file, STARLET_SYMBOLS_FILE) == 0 ||
            (frame->macro->name && text_equal(frame->macro->name->text, TEXT("$SHR_MSGDEF"))))
            return true;
    return false;
}

bool working_is_line(const MacroProcessor *processor, Text line, LineKind kind)
{
    Cursor cursor = cursor_over(line);
    return kind != LINE_STATEMENT || is_defining_family(processor->frame) ||
           cursor_at_end(&cursor) || directive_of_line(processor, line, &(Text){0}) ||
           working_controls_listing(line) || macro_name_is_private(working_assigned_symbol(line));
}
