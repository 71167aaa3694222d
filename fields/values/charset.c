#include "fields/values/charset.h"

#include <errno.h>
#include <iconv.h>
#include <strings.h>

#include "base/memory.h"
#include "base/utf8.h"

#define NO_CHARACTER UINT32_MAX

enum {
    ESCAPE_LENGTH = sizeof "\\xNN" - 1,
    COMPOSED_LENGTH = 3, /* of a letter and an accent in UTF-8 */
};

/* DEC's multinational set is Latin-1, but for these. */
static void load_multinational(Charset *charset)
{
    static const uint8_t unassigned[] = {0xA0, 0xA4, 0xA6, 0xAC, 0xAD, 0xAE, 0xAF, 0xB4,
                                         0xB8, 0xBE, 0xD0, 0xDE, 0xF0, 0xFE, 0xFF};
    static const uint16_t others[][2] = {
        {0xA8, 0x00A4}, {0xD7, 0x0152}, {0xDD, 0x0178}, {0xF7, 0x0153}, {0xFD, 0x00FF}};
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++)
        charset->characters[byte] = byte;
    for (size_t i = 0; i < COUNT_OF(unassigned); i++)
        charset->characters[unassigned[i]] = NO_CHARACTER;
    for (size_t i = 0; i < COUNT_OF(others); i++)
        charset->characters[others[i][0]] = others[i][1];
}

static bool load_by_iconv(const char *name, Charset *charset)
{
    iconv_t converter = iconv_open("WCHAR_T", strcasecmp(name, "latin-1") ? name : "latin1");
    if ((intptr_t)converter == -1)
        return false;
    bool is_single = true;
    for (unsigned byte = 0; byte <= UINT8_MAX && is_single; byte++) {
        char input = (char)byte, *from = &input, *to = (char *)&charset->characters[byte];
        size_t left = 1, room = sizeof(uint32_t);
        charset->characters[byte] = NO_CHARACTER;
        is_single = iconv(converter, &from, &left, &to, &room) != (size_t)-1 || errno == EILSEQ;
        iconv(converter, NULL, NULL, &to, &room); /* a letter may be waiting for its accent */
    }
    iconv_close(converter);
    return is_single;
}

bool charset_load(const char *name, Charset *charset)
{
    *charset = (Charset){.is_utf8 = !strcasecmp(name, "utf-8") || !strcasecmp(name, "utf8")};
    if (charset->is_utf8) {
        for (unsigned byte = 0; byte <= UINT8_MAX; byte++)
            charset->characters[byte] = byte < 0x80 ? byte : NO_CHARACTER;
    } else if (!strcasecmp(name, CHARSET_DEFAULT)) {
        load_multinational(charset);
    } else if (!*name || !load_by_iconv(name, charset)) {
        return false;
    }
    for (unsigned byte = UINT8_MAX; byte; byte--) {
        uint32_t character = charset->characters[byte];
        charset->is_itself[byte] = character == byte && byte >= ' ' && byte <= '~' && byte != '\\';
        if (character == ' ')
            charset->blank = (uint8_t)byte;
    }
    return true;
}

static int hex_digit(uint32_t character)
{
    return character >= '0' && character <= '9'   ? (int)(character - '0')
           : character >= 'A' && character <= 'F' ? (int)(character - 'A' + 10)
           : character >= 'a' && character <= 'f' ? (int)(character - 'a' + 10)
                                                  : -1;
}

int charset_hex_byte(const char *digits)
{
    int high = hex_digit((uint8_t)digits[0]), low = hex_digit((uint8_t)digits[1]);
    return high < 0 || low < 0 ? -1 : high << 4 | low;
}

static bool is_hidden(uint32_t character)
{
    return utf8_is_control(character) && character != '\t' && character != '\n' &&
           character != '\r';
}

/* The byte of the escape that the text starts with, or -1. */
static int escaped_byte(const Charset *charset, Text text)
{
    bool has_form = text.length >= ESCAPE_LENGTH && text.start[0] == '\\' && text.start[1] == 'x';
    int byte = has_form ? charset_hex_byte(text.start + 2) : -1;
    if (byte < 0)
        return -1;
    uint32_t character = charset->characters[byte];
    return character == NO_CHARACTER || character == '\\' || is_hidden(character) ? byte : -1;
}

static bool looks_escaped(const Charset *charset, Text bytes)
{
    char text[ESCAPE_LENGTH] = {0};
    for (size_t i = 0; i < sizeof text && i < bytes.length; i++) {
        uint32_t character = charset->characters[(uint8_t)bytes.start[i]];
        text[i] = character < 0x80 ? (char)character : '?';
    }
    return escaped_byte(charset, (Text){text, sizeof text}) >= 0;
}

/* Gives the number of bytes that it has used. */
static size_t decode_character(const Charset *charset, Text bytes, bool escapes_controls,
                               Buffer *out)
{
    uint8_t byte = (uint8_t)bytes.start[0];
    uint32_t character = charset->characters[byte];
    size_t length = charset->is_utf8 ? utf8_decode(bytes, &character) : 1;
    if (!length || character == NO_CHARACTER || (escapes_controls && is_hidden(character)) ||
        (character == '\\' && looks_escaped(charset, bytes))) {
        buffer_format(out, "\\x%02X", byte);
        return 1;
    }
    utf8_append(out, character);
    return length;
}

void charset_decode(const Charset *charset, Text bytes, bool escapes_controls, Buffer *out)
{
    for (size_t at = 0; at < bytes.length;) {
        size_t end = at;
        while (end < bytes.length && charset->is_itself[(uint8_t)bytes.start[end]])
            end++;
        buffer_append(out, bytes.start + at, end - at);
        at = end;
        if (at < bytes.length)
            at += decode_character(charset, text_slice(bytes, at, SIZE_MAX), escapes_controls, out);
    }
}

static int byte_of(const Charset *charset, uint32_t character)
{
    if (character <= UINT8_MAX && charset->characters[character] == character)
        return (int)character;
    for (int byte = 0; byte <= UINT8_MAX; byte++)
        if (charset->characters[byte] == character)
            return byte;
    return -1;
}

/* Some systems save a letter and its accent apart. Gives the one character that the text starts
 * with if so, and otherwise 0. */
static uint32_t composed(Text text)
{
    static const struct {
        uint32_t accent;
        const char *letters;
        const wchar_t *results;
    } compositions[] = {
        {0x300, "AEIOUaeiou", L"ÀÈÌÒÙàèìòù"},
        {0x301, "AEIOUYaeiouy", L"ÁÉÍÓÚÝáéíóúý"},
        {0x302, "AEIOUaeiou", L"ÂÊÎÔÛâêîôû"},
        {0x303, "ANOano", L"ÃÑÕãñõ"},
        {0x308, "AEIOUYaeiouy", L"ÄËÏÖÜŸäëïöüÿ"},
        {0x30A, "Aa", L"Åå"},
        {0x327, "Cc", L"Çç"},
    };
    uint32_t accent;
    if (text.length < COMPOSED_LENGTH || !text.start[0] || (uint8_t)text.start[1] < 0x80 ||
        !utf8_decode(text_slice(text, 1, SIZE_MAX), &accent))
        return 0;
    for (size_t i = 0; i < COUNT_OF(compositions); i++) {
        const char *letter = strchr(compositions[i].letters, text.start[0]);
        if (letter && compositions[i].accent == accent)
            return (uint32_t)compositions[i].results[letter - compositions[i].letters];
    }
    return 0;
}

const char *charset_encode(const Charset *charset, Text text, Buffer *out)
{
    for (Text taken = {0}; text.length;) {
        uint32_t character = 0;
        int byte = escaped_byte(charset, text);
        size_t length = byte >= 0 ? ESCAPE_LENGTH : utf8_decode(text, &character);
        if (!length)
            return "is not UTF-8; state the file's encoding, as in --encoding windows-1252";
        if (!charset->is_utf8 && composed(text)) {
            character = composed(text);
            length = COMPOSED_LENGTH;
        }
        text_take(&text, length, &taken);
        if (byte < 0 && charset->is_utf8)
            buffer_append_text(out, taken);
        else if (byte >= 0 || (byte = byte_of(charset, character)) >= 0)
            buffer_append_byte(out, (uint8_t)byte);
        else
            return "has a character that the records' character set lacks; --charset names another";
    }
    return NULL;
}
