/* The words of an options file. A hyphen at the end of a line joins it to the next, in the middle
 * of a word too. */

%option reentrant prefix="options_flex_" 8bit never-interactive
%option noyywrap noinput nounput nodefault warn

%top{
#include "project/options/grammar.h"
}

%{
#define YY_DECL int options_scan(Word *word, OptionsFile *file, yyscan_t yyscanner)
#define YY_USER_ACTION reader_advance(&file->reader, (size_t)yyleng);

/* Only a continuation puts a line feed in a word, and it starts at the hyphen before any comment.
 * It takes in the lines of comment that follow. */
static Word joined(Reader *reader)
{
    Text rest = reader->token.text;
    char *copy = arena_allocate(reader->arena, rest.length + 1), *end = copy;
    for (const char *feed; (feed = memchr(rest.start, '\n', rest.length));) {
        const char *comment = memchr(rest.start, '!', feed - rest.start);
        const char *hyphen = memrchr(rest.start, '-', (comment ? comment : feed) - rest.start);
        if (hyphen)
            end = mempcpy(end, rest.start, hyphen - rest.start);
        rest = text_slice(rest, feed + 1 - rest.start, SIZE_MAX);
    }
    end = mempcpy(end, rest.start, rest.length);
    return (Word){{copy, end - copy}, reader->token.offset};
}
%}

%s IN_LINE

BLANK           [ \t\f\v]
COMMENT         "!".*
CONTINUATION    "-"{BLANK}*{COMMENT}?\n({BLANK}*{COMMENT}\n)*
CHARACTER       [A-Za-z0-9$_.:;*%^<>\[\]~#@&-]|[\x80-\xFF]
GROUP           "["[0-9]+","[0-9]+"]"

%%

{BLANK}+|{COMMENT}|{CONTINUATION}+
\n                                  { BEGIN(INITIAL); return OPTIONS_END_OF_LINE; }

<INITIAL>[A-Za-z_]+{BLANK}*"="      {
    BEGIN(IN_LINE);
    *word = file->reader.token;
    word->text = text_trim(text_slice(word->text, 0, word->text.length - 1));
    return OPTIONS_OPTION;
}

({CHARACTER}|{GROUP})({CHARACTER}|{GROUP}|{CONTINUATION})* { BEGIN(IN_LINE); *word = joined(&file->reader); return OPTIONS_WORD; }
\"([^"\n]|\"\")*\"                  {
    BEGIN(IN_LINE);
    *word = reader_unquote(&file->reader, file->reader.token);
    return OPTIONS_STRING;
}
[,+/=()]                            { BEGIN(IN_LINE); return *yytext; }
.                                   return OPTIONS_STRAY;

<IN_LINE><<EOF>>                    { BEGIN(INITIAL); reader_advance(&file->reader, 0); return OPTIONS_END_OF_LINE; }
<INITIAL><<EOF>>                    { reader_advance(&file->reader, 0); yyterminate(); }

%%

void options_parse_file(OptionsFile *file)
{
    yylex_init(&file->scanner);
    yy_scan_bytes(file->reader.text.start, (int)file->reader.text.length, file->scanner);
    options_yyparse(file);
    yylex_destroy(file->scanner);
}
