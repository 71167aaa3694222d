#include "fields/layout/picture.h"

#include <ctype.h>

#include "fields/layout/layout.h"

/* The count in brackets after a symbol, or 1. It is 0 if it is wrong. */
static size_t take_count(Text *text)
{
    if (!text->length || text->start[0] != '(')
        return 1;
    size_t count = 0, at = 1;
    for (; at < text->length && isdigit((uint8_t)text->start[at]) && count <= LAYOUT_LARGEST_SIZE;
         at++)
        count = count * 10 + (size_t)(text->start[at] - '0');
    bool is_closed = at < text->length && text->start[at] == ')';
    *text = text_slice(*text, at + 1, SIZE_MAX);
    return is_closed ? count : 0;
}

/* S, V and P take no room. Ps before the digits follow the point, and Ps after them precede it. */
bool picture_read(Text text, Picture *picture)
{
    *picture = (Picture){.is_numeric = true};
    bool is_after_point = false;
    for (Text taken; text_take(&text, 1, &taken);) {
        char symbol = text_upper(taken.start[0]);
        size_t count = take_count(&text);
        if (!count || !symbol || !strchr("9SVPXABZ0/,.+-*$CRD", symbol) ||
            (symbol == 'S' && (picture->length || picture->has_sign || count > 1)) ||
            (symbol == 'V' && (is_after_point || count > 1)))
            return false;
        picture->has_sign |= symbol == 'S';
        is_after_point |= symbol == 'V' || (symbol == 'P' && !picture->length);
        if (symbol == 'P' || (symbol == '9' && is_after_point))
            picture->scale += is_after_point ? (long)count : -(long)count;
        if (!strchr("SVP", symbol))
            picture->length += count;
        picture->is_numeric &= strchr("9SVP", symbol) != NULL;
        if (picture->length > LAYOUT_LARGEST_SIZE)
            return false;
    }
    return picture->length;
}
