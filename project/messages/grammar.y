/* The statements of a message file, one to a line. */

%require "3.6"
%define api.pure full
%define api.prefix {messages_yy}
%define api.token.prefix {MESSAGES_}
%define api.value.type union
%define parse.error detailed
%define parse.lac full
%param {MessageFile *file}
%expect 0

%code requires {
#include "project/messages/statements.h"

typedef struct {
    const QualifierRule *rule;
    Word word;
} QualifierToken;
}

%code provides {
int messages_scan(MESSAGES_YYSTYPE *value, MessageFile *file, void *yyscanner);
}

%code {
#define YYMAXDEPTH READER_DEEPEST_STACK

static int yylex(YYSTYPE *value, MessageFile *file)
{
    return messages_scan(value, file, file->scanner);
}

static void yyerror(MessageFile *file, const char *message)
{
    reader_syntax_error(&file->reader, message);
}

static void end_line(MessageFile *file)
{
    memset(file->qualifiers, 0, sizeof file->qualifiers);
}
}

%token <Word> NAME "a name" TEXT "a text in <> or \"\"" REST "a title"
%token <Operand> NUMBER "a number"
%token <QualifierToken> FLAG "/QUALIFIER" NAMING "/QUALIFIER=name" COUNTING "/QUALIFIER=number"
%token BASE ".BASE" END ".END" FACILITY ".FACILITY" IDENT ".IDENT" LITERAL ".LITERAL" PAGE ".PAGE"
%token SEVERITY ".SEVERITY" TITLE ".TITLE"
%token END_OF_LINE "the end of the line" STRAY "a stray character"
%type <Operand> expression term factor

%%

file
    : %empty
    | file statement END_OF_LINE    { end_line(file); }
    | file error END_OF_LINE        { end_line(file); yyerrok; }
    ;

statement
    : %empty
    | TITLE NAME                    { statements_title(file, $2, (Word){0}); }
    | TITLE NAME REST               { statements_title(file, $2, $3); }
    | IDENT TEXT                    { statements_ident(file, $2); }
    | PAGE
    | facility qualifiers NAME comma expression qualifiers
                                    { statements_facility(file, $3, $5); }
    | SEVERITY NAME                 { statements_severity(file, $2); }
    | BASE expression               { file->next_number = $2.number; }
    | literal literals
    | END                           { file->is_in_facility = false; }
    | NAME qualifiers TEXT qualifiers
                                    { statements_message(file, $1, $3); }
    ;

/* After a mistake in the directive, its messages are not blamed for the lack of one. */
facility
    : FACILITY                      { file->is_in_facility = true; }
    ;

comma
    : %empty
    | ','
    ;

qualifiers
    : %empty
    | qualifiers FLAG                       { statements_qualifier(file, $2.rule, (Operand){0, $2.word}); }
    | qualifiers NAMING '=' NAME            { statements_qualifier(file, $2.rule, (Operand){0, $4}); }
    | qualifiers COUNTING '=' expression    { statements_qualifier(file, $2.rule, $4); }
    ;

literal
    : LITERAL                       { file->next_literal = 1; }
    ;

literals
    : assignment
    | literals ',' assignment
    ;

assignment
    : NAME                          { statements_literal(file, $1, file->next_literal); }
    | NAME '=' expression           { statements_literal(file, $1, $3.number); }
    ;

expression
    : term
    | expression '+' term           { $$ = statements_apply(file, $1, '+', $3); }
    | expression '-' term           { $$ = statements_apply(file, $1, '-', $3); }
    ;

term
    : factor
    | term '*' factor               { $$ = statements_apply(file, $1, '*', $3); }
    | term '/' factor               { $$ = statements_apply(file, $1, '/', $3); }
    | term '@' factor               { $$ = statements_apply(file, $1, '@', $3); }
    ;

factor
    : NAME                          { $$ = statements_operand(file, $1); }
    | NUMBER
    | '+' factor                    { $$ = $2; }
    | '-' factor                    { $$ = $2; $$.number = -$2.number; }
    | '(' expression ')'            { $$ = $2; }
    ;
