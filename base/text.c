#include "base/text.h"

#include "base/memory.h"

Text text_slice(Text text, size_t offset, size_t length)
{
    if (offset > text.length)
        offset = text.length;
    if (length > text.length - offset)
        length = text.length - offset;
    return (Text){offset ? text.start + offset : text.start, length};
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

Text text_take_digits(Text *text)
{
    Text digits = {text->start, 0};
    while (digits.length < text->length && text->start[digits.length] >= '0' &&
           text->start[digits.length] <= '9')
        digits.length++;
    *text = text_slice(*text, digits.length, text->length);
    return digits;
}

Text text_trim(Text text)
{
    while (text.length && is_blank(text.start[0]))
        text = (Text){text.start + 1, text.length - 1};
    while (text.length && is_blank(text.start[text.length - 1]))
        text.length--;
    return text;
}

int text_compare(Text a, Text b)
{
    size_t shared = a.length < b.length ? a.length : b.length;
    int order = shared ? memcmp(a.start, b.start, shared) : 0;
    return order ? order : (a.length > b.length) - (a.length < b.length);
}

bool text_equal_ignoring_case(Text a, Text b)
{
    if (a.length != b.length)
        return false;
    for (size_t i = 0; i < a.length; i++)
        if (text_upper(a.start[i]) != text_upper(b.start[i]))
            return false;
    return true;
}

bool text_starts_with_ignoring_case(Text text, Text prefix)
{
    return text_equal_ignoring_case(text_slice(text, 0, prefix.length), prefix);
}

bool text_ends_with_ignoring_case(Text text, Text suffix)
{
    return text.length >= suffix.length &&
           text_equal_ignoring_case(text_slice(text, text.length - suffix.length, suffix.length),
                                    suffix);
}

char *text_to_string(Text text)
{
    char *string = memory_allocate(text.length + 1);
    if (text.length)
        memcpy(string, text.start, text.length);
    return string;
}

Text text_copy_upper(Text text, char *room)
{
    for (size_t i = 0; i < text.length; i++)
        room[i] = text_upper(text.start[i]);
    return (Text){room, text.length};
}
