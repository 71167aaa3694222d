/* The tokens of operands and expressions. The scanner follows the radix operators itself, because
 * the radix decides whether FACE is a symbol and whether 1E+5 is one number. */

%option reentrant prefix="scanner_yy" extra-type="Scanner *"
%option 8bit full case-insensitive never-interactive
%option noyywrap noinput nounput nodefault warn

%top{
#include "lexer/scanner.h"

#include <sys/param.h>
}

%{
enum {
    /* Flex is restarted for each statement and after each string, so it is fed in small pieces. */
    PIECE_SIZE = 256
};

#define YY_DECL static TokenKind scan(Scanner *scanner, Token *token, yyscan_t yyscanner)
#define YY_INPUT(buffer, count, room) ((count) = deliver(yyextra, buffer, (size_t)(room)))
#define YY_USER_ACTION pass(scanner, token, (size_t)yyleng);
#define yyterminate() return TOKEN_END

/* Gives flex the next piece of the text. A semicolon is added at the end, so that the rule for a
 * comment ends the scan. */
static int deliver(Scanner *scanner, char *buffer, size_t room)
{
    if (scanner->delivered > scanner->text.length)
        return 0;
    size_t wanted = MIN(room, PIECE_SIZE);
    size_t count = MIN(scanner->text.length - scanner->delivered, wanted);
    memcpy(buffer, scanner->text.start + scanner->delivered, count);
    if (count < wanted)
        buffer[count++] = ';';
    scanner->delivered += count;
    return (int)count;
}

static inline void pass(Scanner *scanner, Token *token, size_t length)
{
    token->offset = (uint16_t)scanner->scanned;
    token->length = (uint16_t)length;
    scanner->scanned += length;
}

static Text spelling(const Scanner *scanner, const Token *token)
{
    return (Text){scanner->text.start + token->offset, token->length};
}

static TokenKind mistake(Scanner *scanner, const char *ident, const char *text)
{
    scanner->mistake = (Mistake){ident, text};
    return TOKEN_MISTAKE;
}

/* The radix that an operator such as ^X has set, or 0 if none has. */
static uint8_t given_radix(const Scanner *scanner)
{
    return scanner->next_radix ? scanner->next_radix : scanner->radixes[scanner->depth];
}

static uint8_t current_radix(const Scanner *scanner)
{
    uint8_t radix = given_radix(scanner);
    return radix ? radix : 10;
}

/* Ends a term, and with it the effect of any radix operator before it. */
static TokenKind term(Scanner *scanner, TokenKind kind)
{
    scanner->next_radix = 0;
    return kind;
}

static TokenKind mark(const Scanner *scanner, Token *token, TokenKind kind)
{
    token->number = (uint8_t)text_upper(scanner->text.start[token->offset]);
    return kind;
}

static TokenKind number(Scanner *scanner, Token *token, uint8_t radix)
{
    Uint128 value;
    NumberStatus status = number_read(spelling(scanner, token), radix, &value);
    if (status == NUMBER_BAD_DIGIT)
        return mistake(scanner, "ILLDIGIT",
                       radix == 10 ? "this is not a decimal number; hexadecimal is written ^X1F"
                                   : "this number has a digit that is not of its radix");
    if (status == NUMBER_TOO_LARGE && radix == 10)
        return term(scanner, TOKEN_FLOAT);
    if (status == NUMBER_TOO_LARGE)
        return mistake(scanner, "ILLEXPR", "this constant does not fit in 16 bytes");
    token->radix = radix;
    token->number = (uint32_t)value;
    token->has_radix = given_radix(scanner) != 0;
    token->is_wide = value > UINT32_MAX;
    return term(scanner, TOKEN_NUMBER);
}

static TokenKind symbol(Scanner *scanner, Token *token)
{
    token->identifier = identifiers_enter(scanner->identifiers, spelling(scanner, token));
    return term(scanner, TOKEN_SYMBOL);
}

static TokenKind register_numbered(Token *token, int number)
{
    token->number = (uint32_t)number;
    return TOKEN_REGISTER;
}

static TokenKind local_label(Scanner *scanner, Token *token)
{
    if (!word_local_label(spelling(scanner, token), &token->number))
        return mistake(scanner, "ILLEXPR", "this local label's number is too large");
    return term(scanner, TOKEN_LOCAL_LABEL);
}

static TokenKind float_bits(Scanner *scanner, Token *token)
{
    Cursor cursor = cursor_over(text_slice(spelling(scanner, token), strlen("^F"), SIZE_MAX));
    cursor_peek(&cursor);
    token->offset = (uint16_t)(cursor.at - scanner->text.start);
    token->length = (uint16_t)cursor_rest(cursor).length;
    return term(scanner, TOKEN_FLOAT_BITS);
}

static void seek(Scanner *scanner, size_t offset)
{
    scanner->scanned = scanner->delivered = offset;
    yyrestart(NULL, scanner->flex);
}

/* No pattern can say "up to the same character again". The delimiter has just been matched. */
static TokenKind string(Scanner *scanner, Token *token)
{
    Cursor cursor = cursor_over(text_slice(scanner->text, scanner->scanned - 1, SIZE_MAX));
    Text inside;
    if (!cursor_delimited(&cursor, &inside))
        return mistake(scanner, "UNTERMARG",
                       "a string ends with the character that starts it, as in /text/");
    token->offset = (uint16_t)scanner->scanned;
    token->length = (uint16_t)inside.length;
    seek(scanner, scanner->scanned + inside.length + 1);
    return TOKEN_STRING;
}

static TokenKind ascii_number(Scanner *scanner, Token *token)
{
    if (string(scanner, token) == TOKEN_MISTAKE)
        return TOKEN_MISTAKE;
    return number(scanner, token, RADIX_ASCII);
}

static TokenKind open_angle(Scanner *scanner)
{
    _Static_assert(LIMIT_BRACKET_DEPTH == 100, "the message states the limit");
    if (scanner->depth == LIMIT_BRACKET_DEPTH)
        return mistake(scanner, "LIMIT", "angle brackets are nested past the limit of 100");
    uint8_t radix = given_radix(scanner);
    scanner->radixes[++scanner->depth] = radix;
    return term(scanner, TOKEN_OPEN_ANGLE);
}

static int start_condition(const Scanner *scanner);

#define SET_RADIX(radix) (scanner->next_radix = (radix), BEGIN(start_condition(scanner)))
%}

%s DECIMAL FLOATS HEXADECIMAL
%x STRINGS

BLANK     [ \t\f\v\0]
LETTER    [a-z$_.]
WORD      ({LETTER}|[0-9])
EXPONENT  e[+-]?[0-9]+
FLOAT     [0-9]+(\.[0-9]+|\.?{EXPONENT}|\.[0-9]+{EXPONENT})
FRACTION  \.[0-9]+{EXPONENT}?

%%

    BEGIN(start_condition(scanner));

<*>{BLANK}+                          ;
<*>[;\n]                             return TOKEN_END;
<*>"<"                               return open_angle(scanner);
">"                                  scanner->depth -= scanner->depth > 0; return TOKEN_CLOSE_ANGLE;
<STRINGS>.                           return string(scanner, token);

"^b"                                 SET_RADIX(2);
"^o"                                 SET_RADIX(8);
"^d"                                 SET_RADIX(10);
"^x"                                 SET_RADIX(16);
"^a"{BLANK}*[^ \t;\n]                return ascii_number(scanner, token);
"^f"{BLANK}*[+-]?{FRACTION}          |
"^f"{BLANK}*[+-]?({FLOAT}|[0-9]+\.?) return float_bits(scanner, token);
"^c"                                 return TOKEN_COMPLEMENT;
"^m"                                 return TOKEN_MASK;

[0-9]+"$"                            return local_label(scanner, token);
[0-9]+"."                            return number(scanner, token, 10);
<FLOATS>{FRACTION}                   |
<DECIMAL,FLOATS>{FLOAT}              return term(scanner, TOKEN_FLOAT);
<HEXADECIMAL>[0-9a-f]+               |
[0-9]{WORD}*                         return number(scanner, token, current_radix(scanner));
r[0-9]                               return register_numbered(token, yytext[1] - '0');
r1[0-2]                              return register_numbered(token, 10 + yytext[2] - '0');
"ap"                                 return register_numbered(token, REGISTER_AP);
"fp"                                 return register_numbered(token, REGISTER_FP);
"sp"                                 return register_numbered(token, REGISTER_SP);
"pc"                                 return register_numbered(token, REGISTER_PC);
{LETTER}{WORD}*                      return symbol(scanner, token);

[bwl]"^"                             return mark(scanner, token, TOKEN_SIZE);
[si]"^"                              return mark(scanner, token, TOKEN_FORM);
"g^"                                 return TOKEN_GENERAL;
"+"                                  return mark(scanner, token, TOKEN_PLUS);
"-"                                  return mark(scanner, token, TOKEN_MINUS);
"@"                                  return mark(scanner, token, TOKEN_AT);
[*/&!\\]                             return mark(scanner, token, TOKEN_OPERATOR);
"#"                                  return TOKEN_HASH;
","                                  return TOKEN_COMMA;
"("                                  return TOKEN_OPEN_ROUND;
")"                                  return TOKEN_CLOSE_ROUND;
"["                                  return TOKEN_OPEN_SQUARE;
"]"                                  return TOKEN_CLOSE_SQUARE;

"^"  return mistake(scanner, "ILLEXPR", "expected ^A/text/, ^B, ^C, ^D, ^F, ^M, ^O or ^X");
"%"("length"|"locate"|"extract") {
    return mistake(scanner, "ILLCHR", "a string operator works only in a macro or a repeat block");
}
.    return mistake(scanner, "ILLCHR", "this character has no meaning here");

%%

static int start_condition(const Scanner *scanner)
{
    if (scanner->mode == SCAN_STRINGS && !scanner->depth)
        return STRINGS;
    uint8_t radix = current_radix(scanner);
    if (radix == 10)
        return scanner->mode == SCAN_FLOATS ? FLOATS : DECIMAL;
    return radix == 16 ? HEXADECIMAL : INITIAL;
}

void scanner_create(Scanner *scanner, Identifiers *identifiers)
{
    *scanner = (Scanner){.identifiers = identifiers};
    if (yylex_init_extra(scanner, &scanner->flex) != 0)
        yy_fatal_error("out of memory", NULL);
}

void scanner_free(Scanner *scanner)
{
    yylex_destroy(scanner->flex);
}

void scanner_start(Scanner *scanner, Text text, ScanMode mode)
{
    scanner->text = text;
    scanner->mode = mode;
    scanner->next_radix = scanner->depth = 0;
    seek(scanner, 0);
}

TokenKind scanner_next(Scanner *scanner, Token *token)
{
    token->offset = (uint16_t)scanner->text.length;
    return token->kind = scan(scanner, token, scanner->flex);
}
