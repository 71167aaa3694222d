/* The tokens of a command definition. Keywords may be abbreviated. Each token is also copied to
 * file->tokens, from which the same definition can be read again. */

%option reentrant prefix="commands_flex_" 8bit never-interactive case-insensitive
%option noyywrap noinput nounput nodefault warn

%top{
#include "project/commands/grammar.h"
}

%{
#define YY_DECL int commands_scan(Word *word, CommandFile *file, yyscan_t yyscanner)
#define YY_USER_ACTION reader_advance(&file->reader, (size_t)yyleng); *word = file->reader.token;
#define GIVE(token) return keep(file, token)
#define KEYWORD(name) {#name, COMMANDS_##name}

typedef struct {
    const char *name;
    int token;
} Keyword;

static const Keyword keywords[] = {
    KEYWORD(AND),          KEYWORD(BATCH),        KEYWORD(CLIFLAGS),      KEYWORD(CLIROUTINE),
    KEYWORD(CONCATENATE),  KEYWORD(DEFAULT),      KEYWORD(DEFINE),        KEYWORD(DISALLOW),
    KEYWORD(IDENT),        KEYWORD(IMAGE),        KEYWORD(IMPCAT),        KEYWORD(KEYWORD),
    KEYWORD(LABEL),        KEYWORD(LIST),         KEYWORD(MODULE),        KEYWORD(NEGATABLE),
    KEYWORD(NOCONCATENATE), KEYWORD(NODISALLOWS), KEYWORD(NONNEGATABLE),  KEYWORD(NOPARAMETERS),
    KEYWORD(NOQUALIFIERS), KEYWORD(OR),           KEYWORD(OUTPUTS),       KEYWORD(PARAMETER),
    KEYWORD(PLACEMENT),    KEYWORD(PREFIX),       KEYWORD(PROMPT),        KEYWORD(QUALIFIER),
    KEYWORD(REQUIRED),     KEYWORD(ROUTINE),      KEYWORD(SYNONYM),       KEYWORD(SYNTAX),
    KEYWORD(TYPE),         KEYWORD(VALUE),        KEYWORD(VERB),
};

static int keep(CommandFile *file, int token)
{
    buffer_append_text(&file->tokens, file->reader.token.text);
    buffer_append_byte(&file->tokens, ' ');
    return token;
}

/* While the grammar skips to the next statement, names stand where keywords are expected. */
static int scan_keyword(CommandFile *file, Word word)
{
    const Keyword *keyword = keywords_find(KEYWORDS(keywords), word.text);
    if (!keyword && !file->is_skipping)
        reader_keyword(&file->reader, word, KEYWORDS(keywords), "a keyword of a command definition");
    return keyword ? keyword->token : file->is_skipping ? COMMANDS_NAME : COMMANDS_COMMANDS_YYerror;
}
%}

%x AT_NAME AT_OPERAND AT_TEXT

BLANK           [ \t\f\v]
NAME            [A-Z0-9$_]+
BARE            [^ \t\f\v\n,()"!\0]

%%

%{
    static const int states[] = {[EXPECT_KEYWORD] = INITIAL, [EXPECT_NAME] = AT_NAME,
                                 [EXPECT_OPERAND] = AT_OPERAND, [EXPECT_TEXT] = AT_TEXT};
    BEGIN(states[file->expects]);
%}

<*>[ \t\f\v\n]+|"!".*
<*>"-"{BLANK}*("!".*)?\n

<INITIAL>^"***".*       reader_warning(&file->reader, *word, NULL, "this line is for a preprocessor, and is passed over");

<INITIAL>{NAME}         GIVE(scan_keyword(file, *word));
<AT_OPERAND>NOT         GIVE(COMMANDS_NOT);
<AT_OPERAND>NEG         GIVE(COMMANDS_NEG);
<AT_OPERAND>ANY2        GIVE(COMMANDS_ANY2);
<AT_NAME,AT_OPERAND>{NAME}("-"{NAME})*  GIVE(COMMANDS_NAME);

<AT_TEXT>\"([^"\n]|\"\")*\"|'([^'\n]|'')*'  { *word = reader_unquote(&file->reader, *word); GIVE(COMMANDS_TEXT); }
<AT_TEXT>({BARE}|"["[A-Z0-9$_*]+","[A-Z0-9$_*]+"]")+    { *word = reader_upper(&file->reader, *word); GIVE(COMMANDS_TEXT); }
<*>\"([^"\n]|\"\")*\"   return COMMANDS_TEXT;
<*>\"([^"\n]|\"\")*     {
    reader_error(&file->reader, *word, "SYNTAX", "this string has no closing \" on its line");
    return COMMANDS_COMMANDS_YYerror;
}

<INITIAL,AT_NAME,AT_OPERAND>[=<>.]  GIVE(*yytext);
<*>[(),]                GIVE(*yytext);
<*>.                    return COMMANDS_STRAY;
<<EOF>>                 { reader_advance(&file->reader, 0); yyterminate(); }

%%

void statements_parse_commands(CommandFile *file)
{
    yylex_init(&file->scanner);
    yy_scan_bytes(file->reader.text.start, (int)file->reader.text.length, file->scanner);
    commands_yyparse(file);
    yylex_destroy(file->scanner);
}
