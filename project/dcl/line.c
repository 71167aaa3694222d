#include "project/dcl/line.h"

void dcl_line_tidy(Text line, Buffer *out)
{
    bool is_quoted = false, owes_blank = false;
    size_t start = out->length;
    for (size_t i = 0; i < line.length && (is_quoted || line.start[i] != '!'); i++) {
        char c = line.start[i];
        if (!is_quoted && (c == ' ' || (c >= '\t' && c <= '\r') || c == '\0')) {
            owes_blank = out->length > start;
            continue;
        }
        buffer_fill(out, ' ', owes_blank);
        buffer_append_byte(out, c);
        owes_blank = false;
        is_quoted ^= c == '"';
    }
}

void dcl_line_upper(Text text, Buffer *out)
{
    bool is_quoted = false;
    for (size_t i = 0; i < text.length; i++) {
        is_quoted ^= text.start[i] == '"';
        buffer_append_byte(out, is_quoted ? text.start[i] : text_upper(text.start[i]));
    }
}

void dcl_line_unquote(Text text, Buffer *out)
{
    bool is_quoted = false;
    for (size_t i = 0; i < text.length; i++) {
        char c = text.start[i];
        if (c != '"')
            buffer_append_byte(out, is_quoted ? c : text_upper(c));
        else if (is_quoted && i + 1 < text.length && text.start[i + 1] == '"')
            buffer_append_byte(out, text.start[i++]);
        else
            is_quoted = !is_quoted;
    }
}

bool dcl_line_continues(Text line)
{
    bool is_quoted = false;
    for (size_t i = 0; i < line.length; i++)
        is_quoted ^= line.start[i] == '"';
    return !is_quoted && text_ends_with_ignoring_case(line, TEXT("-"));
}
