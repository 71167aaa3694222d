#include "debugger/words.h"

#include <ctype.h>

bool words_take(Text *text, char wanted)
{
    *text = text_trim(*text);
    bool is_next = text->length && text_upper(*text->start) == wanted;
    *text = text_slice(*text, is_next, text->length);
    return is_next;
}

Text words_next(Text *text)
{
    *text = text_trim(*text);
    Text word = {text->start, 0};
    while (word.length < text->length && word.start[word.length] &&
           (isalnum((uint8_t)word.start[word.length]) || strchr("$_.\\%", word.start[word.length])))
        word.length++;
    *text = text_slice(*text, word.length, text->length);
    return word;
}

bool words_number(Text word, unsigned radix, uint32_t *value)
{
    uint64_t number = 0;
    for (size_t i = 0; i < word.length; i++) {
        const char *digits = "0123456789ABCDEF";
        const char *digit = memchr(digits, text_upper(word.start[i]), radix);
        if (!digit || (number = number * radix + (digit - digits)) > UINT32_MAX)
            return false;
    }
    *value = number;
    return word.length;
}

bool words_abbreviate(Text word, const char *name)
{
    return word.length && text_starts_with_ignoring_case(text_of(name), word);
}

size_t words_span(Text text, const char *ends)
{
    size_t depth = 0;
    bool is_quoted = false;
    for (size_t i = 0; i < text.length; i++) {
        char next = text.start[i];
        is_quoted ^= next == '"';
        if (is_quoted)
            continue;
        if (!depth && next && strchr(ends, next))
            return i;
        depth += next == '(';
        depth -= next == ')' && depth;
    }
    return text.length;
}
