/* The tokens of a message file. A slash before a letter starts a qualifier, except where there can
 * be none: in parentheses, and after .BASE and .LITERAL. A token of error has been reported. */

%option reentrant prefix="messages_flex_" 8bit never-interactive case-insensitive
%option noyywrap noinput nounput nodefault warn

%top{
#include "project/messages/grammar.h"
}

%{
#define YY_DECL int messages_scan(MESSAGES_YYSTYPE *value, MessageFile *file, yyscan_t yyscanner)
#define YY_USER_ACTION reader_advance(&file->reader, (size_t)yyleng);
#define TOKEN (file->reader.token)

static const struct Directive {
    const char *name;
    int token;
} directives[] = {
    {".BASE", MESSAGES_BASE},         {".END", MESSAGES_END},         {".FACILITY", MESSAGES_FACILITY},
    {".IDENT", MESSAGES_IDENT},       {".LITERAL", MESSAGES_LITERAL}, {".PAGE", MESSAGES_PAGE},
    {".SEVERITY", MESSAGES_SEVERITY}, {".TITLE", MESSAGES_TITLE},
};

static int scan_directive(MessageFile *file)
{
    const struct Directive *directive = reader_keyword(&file->reader, TOKEN, KEYWORDS(directives),
                                                       "a directive of a message file");
    int token = directive ? directive->token : MESSAGES_MESSAGES_YYerror;
    file->is_facility_line = token == MESSAGES_FACILITY;
    file->depth = token == MESSAGES_BASE || token == MESSAGES_LITERAL;
    return token;
}

static int scan_qualifier(MessageFile *file, QualifierToken *token)
{
    static const int tokens[] = {[TAKES_NOTHING] = MESSAGES_FLAG,
                                 [TAKES_NAME] = MESSAGES_NAMING,
                                 [TAKES_NUMBER] = MESSAGES_COUNTING};
    Word name = {text_trim(text_slice(TOKEN.text, 1, SIZE_MAX)), TOKEN.offset};
    *token = (QualifierToken){statements_find_qualifier(file, name), name};
    return token->rule ? tokens[token->rule->takes] : MESSAGES_MESSAGES_YYerror;
}

static int scan_number(MessageFile *file, Operand *operand)
{
    char letter = text_upper(TOKEN.text.start[1]);
    unsigned radix = letter == 'X' ? 16 : letter == 'O' ? 8 : letter == 'B' ? 2 : 10;
    *operand = (Operand){.start = TOKEN};
    reader_number(&file->reader, TOKEN, text_slice(TOKEN.text, 2, SIZE_MAX), radix, &operand->number);
    return MESSAGES_NUMBER;
}

static Word inside(Word word)
{
    return (Word){text_slice(word.text, 1, word.text.length - 2), word.offset};
}
%}

%s IN_LINE
%x AT_MODULE AT_TITLE AT_IDENT

BLANK           [ \t\f\v]
COMMENT         "!".*
NAME            [A-Z0-9$_]+

%%

<*>{BLANK}+|{COMMENT}
<*>"-"{BLANK}*{COMMENT}?\n
<*>\n                   {
    BEGIN(INITIAL);
    file->is_facility_line = false;
    file->depth = 0;
    return MESSAGES_END_OF_LINE;
}

"."{NAME}               {
    int token = scan_directive(file);
    BEGIN(token == MESSAGES_TITLE ? AT_MODULE : token == MESSAGES_IDENT ? AT_IDENT : IN_LINE);
    return token;
}
<AT_MODULE>[!-~]{-}[!]+ { BEGIN(AT_TITLE); value->MESSAGES_NAME = reader_upper(&file->reader, TOKEN); return MESSAGES_NAME; }
<AT_TITLE>[^ \t\f\v\n!].*   { value->MESSAGES_REST = TOKEN; return MESSAGES_REST; }
<AT_IDENT>'[^'\n]*'|\"[^"\n]*\"|"/"[^/\n]*"/"|"<"[^>\n]*">"|"\\"[^\\\n]*"\\"|"|"[^|\n]*"|" {
    value->MESSAGES_TEXT = inside(TOKEN);
    return MESSAGES_TEXT;
}
<AT_IDENT>[A-Z0-9$_][A-Z0-9$_.-]*   { value->MESSAGES_TEXT = reader_upper(&file->reader, TOKEN); return MESSAGES_TEXT; }

{NAME}                  { BEGIN(IN_LINE); value->MESSAGES_NAME = reader_upper(&file->reader, TOKEN); return MESSAGES_NAME; }
[%^][BDOX]{NAME}        return scan_number(file, &value->MESSAGES_NUMBER);
"<"[^>\n]*">"|\"[^"\n]*\"   { value->MESSAGES_TEXT = inside(TOKEN); return MESSAGES_TEXT; }
"<"[^>\n]*|\"[^"\n]*    {
    reader_error(&file->reader, TOKEN, "SYNTAX", "this text has no closing %c on its line",
                 *yytext == '<' ? '>' : '"');
    return MESSAGES_MESSAGES_YYerror;
}
"/"{BLANK}*[A-Z_]+      {
    if (!file->depth)
        return scan_qualifier(file, &value->MESSAGES_FLAG);
    yyless(1);
    file->reader.scanned = TOKEN.offset + 1;
    return '/';
}
"("                     { file->depth++; return '('; }
")"                     { file->depth -= file->depth > 0; return ')'; }
":"                     return '=';
[-+*/@,=]               return *yytext;
<*>.                    return MESSAGES_STRAY;

<INITIAL><<EOF>>        { reader_advance(&file->reader, 0); yyterminate(); }
<<EOF>>                 { BEGIN(INITIAL); reader_advance(&file->reader, 0); return MESSAGES_END_OF_LINE; }

%%

void statements_parse(MessageFile *file)
{
    yylex_init(&file->scanner);
    yy_scan_bytes(file->reader.text.start, (int)file->reader.text.length, file->scanner);
    messages_yyparse(file);
    yylex_destroy(file->scanner);
}
