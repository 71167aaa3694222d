#include "fields/layout/cobol_words.h"

#include <ctype.h>

#include "base/buffer.h"

enum {
    INDICATOR_COLUMN = 6, /* counted from 0, in ANSI format */
    LAST_COLUMN = 72,
};

static bool is_blank(char character)
{
    return isspace((uint8_t)character) || !character;
}

/* Six digits or blanks, and an indicator. A sequence "number" may also be six letters and digits,
 * or a tag that starts with a letter, as people mark the lines that they change. */
static bool fits_ansi_format(Text line)
{
    size_t blanks = 0, digits = 0;
    for (size_t i = 0; i < line.length && i < INDICATOR_COLUMN; i++) {
        blanks += line.start[i] == ' ';
        digits += isalnum((uint8_t)line.start[i]) != 0;
    }
    if (line.length <= INDICATOR_COLUMN)
        return blanks == line.length || digits == line.length;
    bool is_tag = isalpha((uint8_t)line.start[0]) && !memchr(line.start, '\t', INDICATOR_COLUMN);
    return (blanks == INDICATOR_COLUMN || digits == INDICATOR_COLUMN || is_tag ||
            (blanks + digits == INDICATOR_COLUMN && line.start[0] == ' ' && digits > 2 &&
             isdigit((uint8_t)line.start[3]) && isdigit((uint8_t)line.start[5]))) &&
           strchr(" \t*/-Dd", line.start[INDICATOR_COLUMN]);
}

static bool is_ansi_format(Text source)
{
    for (Place line = {0}; item_take_line(&source, &line);)
        if (text_trim(line.source).length && line.source.start[0] != '\f' &&
            !fits_ansi_format(line.source))
            return false;
    return true;
}

/* In ANSI format, columns 73 to 80 identify the program. A line whose entry only ends there was not
 * written for that margin. */
static Text without_margin(Text line)
{
    Text kept = text_slice(line, 0, LAST_COLUMN);
    Text margin = text_trim(text_slice(line, LAST_COLUMN, SIZE_MAX));
    bool runs_on = margin.length && margin.start[margin.length - 1] == '.' &&
                   !text_ends_with_ignoring_case(text_trim(kept), TEXT("."));
    return runs_on ? line : kept;
}

/* Gives what follows the indicator area, or nothing for a comment. */
static Text program_text(Text line, bool is_ansi, bool *continues)
{
    if (is_ansi)
        line = text_slice(without_margin(line), INDICATOR_COLUMN, SIZE_MAX);
    char indicator = line.length ? line.start[0] : ' ';
    Text trimmed = text_trim(line);
    *continues = indicator == '-';
    if (indicator == '/' || indicator == '\\' || (is_ansi && text_upper(indicator) == 'D') ||
        (trimmed.length && trimmed.start[0] == '*'))
        return text_slice(line, 0, 0);
    return text_slice(line, *continues, SIZE_MAX);
}

/* A comma, a semicolon or a period is a separator only before a blank. */
static bool separates(Text text, size_t at)
{
    return is_blank(text.start[at]) || (strchr(",;.", text.start[at]) &&
                                        (at + 1 == text.length || is_blank(text.start[at + 1])));
}

static size_t word_length(Text text)
{
    size_t length = 0;
    for (char quote = 0; length < text.length && (quote || !separates(text, length)); length++) {
        char character = text.start[length];
        if (quote ? character == quote : character == '"' || character == '\'')
            quote = quote ? 0 : character;
    }
    return length;
}

static void continue_word(CobolWord *word, Text more, Arena *arena)
{
    Buffer whole = {0};
    buffer_append_text(&whole, text_slice(word->text, 0, UINT8_MAX));
    buffer_append_text(&whole, more);
    word->text = arena_copy_text(arena, buffer_text(&whole));
    buffer_free(&whole);
}

CobolWords cobol_words_read(Text source, Arena *arena)
{
    CobolWords words = {0};
    bool is_ansi = is_ansi_format(source), continues;
    for (Place place = {0}; item_take_line(&source, &place);) {
        Text rest = program_text(place.source, is_ansi, &continues), word;
        while (rest.length && !text_starts_with_ignoring_case(rest, TEXT("*>"))) {
            size_t length = word_length(rest);
            text_take(&rest, length ?: 1, &word);
            if (!length && word.start[0] != '.')
                continue;
            place.column = (unsigned)(word.start - place.source.start + 1);
            if (continues && length && words.count)
                continue_word(ARRAY_LAST(&words), word, arena);
            else
                ARRAY_PUSH(&words, (CobolWord){word, place});
            continues = false;
        }
    }
    return words;
}
