/* Scans file specifications, matches wildcards, and escapes host names. */
#include "rmslib/names/syntax.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/wildcard.h"

enum {
    ESCAPE = '^',
    FIRST_EIGHT_BIT = 0x80
};

typedef struct {
    Text text;
    size_t at;
} Scanner;

static bool is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}

/* Bytes beyond ASCII count as letters, so that UTF-8 host names need no escapes. */
static bool is_plain(char c)
{
    return (uint8_t)c >= FIRST_EIGHT_BIT || isalnum((uint8_t)c) || is_one_of(c, "$_-");
}

static char peek(const Scanner *scanner)
{
    return scanner->at < scanner->text.length ? scanner->text.start[scanner->at] : '\0';
}

static bool accept(Scanner *scanner, const char *set)
{
    if (!is_one_of(peek(scanner), set))
        return false;
    scanner->at++;
    return true;
}

static void skip_word(Scanner *scanner, const char *also)
{
    for (;;) {
        char c = peek(scanner);
        if (c == ESCAPE && peek(&(Scanner){scanner->text, scanner->at + 1}))
            scanner->at += 2;
        else if (is_plain(c) || is_one_of(c, also))
            scanner->at++;
        else
            return;
    }
}

static bool scan_quoted(Scanner *scanner)
{
    if (!accept(scanner, "\""))
        return false;
    while (peek(scanner) && peek(scanner) != '"')
        scanner->at++;
    return accept(scanner, "\"");
}

static bool scan_one_node(Scanner *scanner)
{
    size_t start = scanner->at;
    skip_word(scanner, "");
    if (scanner->at == start || (peek(scanner) == '"' && !scan_quoted(scanner)))
        return false;
    bool has_colon = accept(scanner, ":");
    return has_colon && accept(scanner, ":");
}

static bool scan_node(Scanner *scanner)
{
    for (Scanner ahead = *scanner; scan_one_node(&ahead);)
        *scanner = ahead;
    return true;
}

static bool scan_device(Scanner *scanner)
{
    size_t start = scanner->at;
    skip_word(scanner, "");
    return scanner->at > start && accept(scanner, ":");
}

static bool scan_directory(Scanner *scanner)
{
    const char *closer = peek(scanner) == '[' ? "]" : ">";
    if (!accept(scanner, "[<"))
        return false;
    skip_word(scanner, "*%?.,");
    return accept(scanner, closer);
}

/* A root is a directory that ends in a single, unescaped dot. */
static bool scan_root(Scanner *scanner)
{
    size_t start = scanner->at;
    if (!scan_directory(scanner) || scanner->at - start < sizeof "[A.]" - 1)
        return false;
    const char *dot = scanner->text.start + scanner->at - 2;
    return *dot == '.' && !is_one_of(dot[-1], ".^");
}

static bool scan_name(Scanner *scanner)
{
    if (peek(scanner) == '"')
        return scan_quoted(scanner);
    skip_word(scanner, "*%?");
    return true;
}

static bool scan_type(Scanner *scanner)
{
    if (!accept(scanner, "."))
        return false;
    skip_word(scanner, "*%?");
    return true;
}

static bool scan_version(Scanner *scanner)
{
    if (!accept(scanner, ";."))
        return false;
    if (accept(scanner, "*"))
        return true;
    accept(scanner, "-");
    while (isdigit((uint8_t)peek(scanner)))
        scanner->at++;
    return true;
}

FileSyntax syntax_scan(Text text)
{
    static bool (*const scan_part[PART_COUNT])(Scanner *) = {
        scan_node, scan_device, scan_root, scan_directory, scan_name, scan_type, scan_version,
    };
    FileSyntax syntax = {0};
    for (NamePart part = 0; part < PART_COUNT; part++) {
        Scanner scanner = {text, syntax.length};
        size_t length = scan_part[part](&scanner) ? scanner.at - syntax.length : 0;
        syntax.parts[part] = text_slice(text, syntax.length, length);
        syntax.length += length;
    }
    return syntax;
}

bool syntax_is_wild(Text part)
{
    for (size_t i = 0; i < part.length; i++) {
        if (part.start[i] == ESCAPE)
            i++;
        else if (is_one_of(part.start[i], "*%?") || text_equal(text_slice(part, i, 3), TEXT("...")))
            return true;
    }
    return false;
}

/* The character at *at, which moves past it and its escape. */
static char next_character(Text name, size_t *at)
{
    char c = name.start[(*at)++];
    if (c != ESCAPE || *at == name.length)
        return c;
    const char *code = name.start + *at;
    if (*at + 1 < name.length && isxdigit((uint8_t)code[0]) && isxdigit((uint8_t)code[1])) {
        *at += 2;
        return (char)strtol((char[]){code[0], code[1], '\0'}, NULL, 16);
    }
    ++*at;
    return *code == '_' ? ' ' : *code;
}

static bool stands_for(Text pattern, size_t *at, char c)
{
    bool takes_any = is_one_of(pattern.start[*at], "%?");
    return text_upper(next_character(pattern, at)) == text_upper(c) || takes_any;
}

bool syntax_matches(Text pattern, Text name)
{
    return wildcard_matches(pattern, name, stands_for);
}

void syntax_append_escaped(Buffer *out, Text host)
{
    for (size_t i = 0; i < host.length; i++) {
        char c = host.start[i];
        if (is_plain(c))
            buffer_append_byte(out, (uint8_t)c);
        else if (c == ' ')
            buffer_append_text(out, TEXT("^_"));
        else if (is_one_of(c, ".,;[]%&!#'()+@{}=~`"))
            buffer_format(out, "^%c", c);
        else
            buffer_format(out, "^%02X", (uint8_t)c);
    }
}

void syntax_append_unescaped(Buffer *out, Text name)
{
    for (size_t at = 0; at < name.length;)
        buffer_append_byte(out, (uint8_t)next_character(name, &at));
}
