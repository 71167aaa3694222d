#include "project/reader.h"

#include <ctype.h>
#include <sys/param.h>

#include "base/suggest.h"
#include "lexer/source.h"
#include "vax/object/language.h"

enum {
    LONGEST_QUOTATION = 40 /* of a word in a message */
};

bool reader_begin(Reader *reader, Text bytes)
{
    if (bytes.length > (size_t)READER_MOST_MEGABYTES << 20)
        return diagnostics_fail(reader->diagnostics, reader->path,
                                "the file is larger than the limit of %d MiB",
                                READER_MOST_MEGABYTES);
    Buffer lines = {0};
    bool is_text = source_decode(bytes, &lines);
    reader->text = arena_copy_text(reader->arena, buffer_text(&lines));
    buffer_free(&lines);
    return is_text ||
           diagnostics_fail(reader->diagnostics, reader->path, "this is not a text file");
}

Place reader_place(Reader *reader, Word word)
{
    if (!reader->text.length)
        return (Place){reader->path};
    const char *at = reader->text.start + MIN(word.offset, reader->text.length - 1);
    Place *place = &reader->place;
    if (!place->line || at < place->source.start)
        *place =
            (Place){reader->path, 1,
                    .source = source_take_line(&(Text){reader->text.start, reader->text.length})};
    while (at > place->source.start + place->source.length) {
        size_t next = place->source.start + place->source.length + 1 - reader->text.start;
        Text rest = text_slice(reader->text, next, SIZE_MAX);
        place->source = source_take_line(&rest);
        place->line++;
    }
    place->column = at - place->source.start + 1;
    return *place;
}

__attribute__((format(printf, 5, 0))) static void report(Reader *reader, Severity severity,
                                                         Word word, const char *ident,
                                                         const char *format, va_list arguments)
{
    bool is_first_error = severity == SEVERITY_ERROR && !reader->errors++;
    if (++reader->reports <= READER_MOST_REPORTS || is_first_error)
        diagnostics_report_list(reader->diagnostics, severity, reader_place(reader, word), ident,
                                format, arguments);
    else if (reader->reports == READER_MOST_REPORTS + 1)
        diagnostics_report(reader->diagnostics, SEVERITY_NOTE, (Place){reader->path}, NULL,
                           "further messages about this file are left out");
}

bool reader_error(Reader *reader, Word word, const char *ident, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(reader, SEVERITY_ERROR, word, ident, format, arguments);
    va_end(arguments);
    return false;
}

void reader_warning(Reader *reader, Word word, const char *ident, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(reader, SEVERITY_WARNING, word, ident, format, arguments);
    va_end(arguments);
}

void reader_syntax_error(Reader *reader, const char *message)
{
    Word token = reader->token;
    if (!strstr(message, "syntax error")) {
        reader_error(reader, token, "SYNTAX", "this is nested too deeply");
        return;
    }
    Buffer found = {0};
    if (!token.text.length || *token.text.start == '\n')
        buffer_format(&found, "the end of the %s", token.text.length ? "line" : "file");
    else if ((uint8_t)*token.text.start > INT8_MAX)
        buffer_format(&found, "a character outside ASCII, such as a no-break space or a "
                              "typographic quote");
    else
        buffer_format(&found, "'%.*s'", TEXT_ARGS(text_slice(token.text, 0, LONGEST_QUOTATION)));
    const char *expected = strstr(message, ", expecting ");
    if (expected)
        reader_error(reader, token, "SYNTAX", "expected %s, not %s",
                     expected + strlen(", expecting "), buffer_string(&found));
    else
        reader_error(reader, token, "SYNTAX", "did not expect %s here", buffer_string(&found));
    buffer_free(&found);
}

Word reader_upper(Reader *reader, Word word)
{
    return (Word){text_copy_upper(word.text, arena_allocate(reader->arena, word.text.length + 1)),
                  word.offset};
}

Word reader_unquote(Reader *reader, Word word)
{
    char *copy = arena_allocate(reader->arena, word.text.length);
    size_t length = 0;
    for (size_t i = 1; i + 1 < word.text.length; i += 1 + (word.text.start[i] == *word.text.start))
        copy[length++] = word.text.start[i];
    return (Word){{copy, length}, word.offset};
}

bool reader_check_length(Reader *reader, Word word, size_t longest, const char *what)
{
    return word.text.length <= longest ||
           reader_error(reader, word, "TOOLONG", "%s has at most %zu characters, and this has %zu",
                        what, longest, word.text.length);
}

bool reader_number(Reader *reader, Word word, Text digits, unsigned radix, uint32_t *number)
{
    uint64_t value = 0;
    bool is_number = digits.length;
    for (size_t i = 0; i < digits.length && is_number; i++) {
        char c = text_upper(digits.start[i]);
        unsigned digit = isdigit((uint8_t)c) ? c - '0' : c >= 'A' ? c - 'A' + 10 : UINT8_MAX;
        is_number = digit < radix;
        value = value * radix + digit;
        if (is_number && value > UINT32_MAX)
            return reader_error(reader, word, "NUMBER", "this number does not fit in a longword");
    }
    *number = value;
    return is_number || reader_error(reader, word, "NUMBER", "expected a%s number, not '%.*s'",
                                     radix == 2    ? " binary"
                                     : radix == 8  ? "n octal"
                                     : radix == 16 ? " hexadecimal"
                                                   : " decimal",
                                     TEXT_ARGS(text_slice(word.text, 0, LONGEST_QUOTATION)));
}

static const char *const *row_of(Keywords keywords, size_t index)
{
    return (const char *const *)((const char *)keywords.rows + index * keywords.row_size);
}

const void *keywords_find(Keywords keywords, Text text)
{
    const void *found = NULL;
    size_t abbreviated = 0;
    for (size_t i = 0; i < keywords.count && text.length; i++) {
        Text name = text_of(*row_of(keywords, i));
        if (!text_starts_with_ignoring_case(name, text))
            continue;
        found = row_of(keywords, i);
        if (name.length == text.length)
            return found;
        abbreviated++;
    }
    return abbreviated == 1 ? found : NULL;
}

const void *reader_keyword(Reader *reader, Word word, Keywords keywords, const char *what)
{
    const void *found = keywords_find(keywords, word.text);
    if (found)
        return found;
    Text shown = text_slice(word.text, 0, LONGEST_QUOTATION);
    Suggestion suggestion = {shown};
    Buffer meanings = {0};
    for (size_t i = 0; i < keywords.count && shown.length; i++) {
        Text name = text_of(*row_of(keywords, i));
        suggest_consider(&suggestion, name);
        if (text_starts_with_ignoring_case(name, word.text))
            buffer_format(&meanings, "%s%s", meanings.length ? " or " : "", name.start);
    }
    if (meanings.length)
        reader_error(reader, word, "AMBIG", "%.*s may mean %s", TEXT_ARGS(shown),
                     buffer_string(&meanings));
    else if (suggestion.best.length)
        reader_error(reader, word, "UNRECOG", "%.*s is not %s; did you mean %s?", TEXT_ARGS(shown),
                     what, suggestion.best.start);
    else
        reader_error(reader, word, "UNRECOG", "'%.*s' is not %s", TEXT_ARGS(shown), what);
    buffer_free(&meanings);
    return NULL;
}

Text reader_file_name(Reader *reader)
{
    const char *slash = strrchr(reader->path, '/'), *name = slash ? slash + 1 : reader->path;
    Text stem = text_slice((Text){name, strcspn(name, ".;")}, 0, OBJECT_LONGEST_NAME);
    return object_is_name(stem) ? reader_upper(reader, (Word){stem}).text : TEXT(".MAIN.");
}
