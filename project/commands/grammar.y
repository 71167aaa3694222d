/* The language of the Command Definition Utility. Lines mean nothing in it, and the commas between
 * clauses may be left out. */

%require "3.6"
%define api.pure full
%define api.prefix {commands_yy}
%define api.token.prefix {COMMANDS_}
%define api.value.type union
%define parse.error detailed
%define parse.lac full
%param {CommandFile *file}
%expect 0

%code requires {
#include "project/commands/statements.h"
}

%code provides {
int commands_scan(Word *word, CommandFile *file, void *yyscanner);
}

%code {
#define YYMAXDEPTH READER_DEEPEST_STACK
#define ENTITY (file->entity)
#define BLOCK (file->block)

enum {
    OF_PARAMETER = 1 << ENTITY_PARAMETER,
    OF_QUALIFIER = 1 << ENTITY_QUALIFIER,
    OF_KEYWORD = 1 << ENTITY_KEYWORD,
};

static int yylex(YYSTYPE *value, CommandFile *file)
{
    int token = commands_scan(&value->COMMANDS_NAME, file, file->scanner);
    file->expects = EXPECT_KEYWORD;
    if (token == COMMANDS_DEFINE || token == COMMANDS_PARAMETER || token == COMMANDS_QUALIFIER ||
        token == COMMANDS_KEYWORD)
        file->is_skipping = false;
    return token;
}

static void yyerror(CommandFile *file, const char *message)
{
    reader_syntax_error(&file->reader, message);
}
}

%token <Word> NAME "a name" TEXT "a string"
%token <Word> BATCH CLIFLAGS CLIROUTINE CONCATENATE DEFAULT DEFINE DISALLOW IDENT IMAGE IMPCAT KEYWORD
%token <Word> LABEL LIST MODULE NEGATABLE NOCONCATENATE NODISALLOWS NONNEGATABLE NOPARAMETERS
%token <Word> NOQUALIFIERS OUTPUTS PARAMETER PLACEMENT PREFIX PROMPT QUALIFIER REQUIRED ROUTINE SYNONYM
%token <Word> SYNTAX TYPE VALUE VERB
%token AND ANY2 NEG NOT OR STRAY "a stray character"
%type <Word> name text
%type <Rule *> disjunction conjunction operand primary path paths

%%

file
    : %empty
    | file statement commas
    | file entity clauses
    | file error                    { file->is_skipping = true; }
    ;

/* The scanner is told of a name or a string before it is asked for the token. */
name
    : { file->expects = EXPECT_NAME; } NAME     { $$ = statements_name(file, $NAME); }
    ;

text
    : { file->expects = EXPECT_TEXT; } TEXT     { $$ = $TEXT; }
    ;

statement
    : MODULE name                   { file->definition->module = $2.text; file->definition->has_module = true; }
    | IDENT text                    { file->definition->ident = $2.text; }
    | DEFINE VERB name              { statements_define(file, BLOCK_VERB, $3); }
    | DEFINE SYNTAX name            { statements_define(file, BLOCK_SYNTAX, $3); }
    | DEFINE TYPE name              { statements_define(file, BLOCK_TYPE, $3); }
    | SYNONYM name                  { statements_synonym(file, $2); }
    | IMAGE text                    { statements_image(file, $2); }
    | ROUTINE name                  { statements_routine(file, $2); }
    | NOPARAMETERS                  { statements_none(file, $1, &BLOCK->parameters); }
    | NOQUALIFIERS                  { statements_none(file, $1, &BLOCK->qualifiers); }
    | NODISALLOWS                   { BLOCK->replaces_disallows = statements_in_command(file, $1); }
    | DISALLOW disjunction          {
        BLOCK->replaces_disallows = statements_in_command(file, $1);
        $2->next = BLOCK->disallows;
        BLOCK->disallows = $2;
    }
    /* These serve DCL's own verbs and its old interface, and mean nothing to the CLI$ routines. */
    | CLIFLAGS '(' names ')'
    | OUTPUTS '(' names ')'
    | PREFIX name
    | CLIROUTINE name               { reader_error(&file->reader, $1, NULL, "CLIROUTINE names a routine inside DCL, which macro32 does not have"); }
    ;

commas
    : %empty
    | commas ','
    ;

names
    : name
    | names ',' name
    ;

entity
    : PARAMETER name                { statements_entity(file, ENTITY_PARAMETER, $2); }
    | QUALIFIER name                { statements_entity(file, ENTITY_QUALIFIER, $2); }
    | KEYWORD name                  { statements_entity(file, ENTITY_KEYWORD, $2); }
    ;

clauses
    : %empty
    | clauses clause
    | clauses ','
    ;

clause
    : DEFAULT                       { ENTITY->is_default = true; }
    | BATCH                         { statements_allow(file, $1, OF_QUALIFIER); }
    | LABEL '=' name                { ENTITY->label = $3.text; }
    | PROMPT '=' text               { statements_allow(file, $1, OF_PARAMETER); ENTITY->prompt = $3.text; }
    | NEGATABLE                     { statements_allow(file, $1, OF_QUALIFIER | OF_KEYWORD); ENTITY->is_negatable = true; }
    | NONNEGATABLE                  { ENTITY->is_negatable = false; }
    | PLACEMENT '=' name            { statements_allow(file, $1, OF_QUALIFIER); statements_placement(file, $3); }
    | SYNTAX '=' name               { statements_allow(file, $1, OF_QUALIFIER | OF_KEYWORD); ENTITY->syntax_name = $3; }
    | VALUE                         { ENTITY->takes_value = true; }
    | VALUE '(' value_clauses ')'   { ENTITY->takes_value = true; }
    ;

value_clauses
    : %empty
    | value_clauses value_clause
    | value_clauses ','
    ;

value_clause
    : REQUIRED                      { ENTITY->is_required = true; }
    | LIST                          { ENTITY->is_list = true; }
    | CONCATENATE                   { ENTITY->concatenates = true; }
    | NOCONCATENATE                 { ENTITY->never_concatenates = true; }
    | IMPCAT
    | DEFAULT '=' text              { ENTITY->has_default_value = true; ENTITY->default_value = $3.text; }
    | TYPE '=' name                 { statements_type(file, $3); }
    ;

disjunction
    : conjunction
    | disjunction OR conjunction    { $$ = statements_join(file, RULE_ANY, $1, $3); }
    ;

conjunction
    : operand
    | conjunction AND operand       { $$ = statements_join(file, RULE_ALL, $1, $3); }
    ;

operand
    : before_operand primary        { $$ = $2; }
    ;

before_operand
    : %empty                        { file->expects = EXPECT_OPERAND; }
    ;

primary
    : path
    | NEG before_operand path       { $$ = $3; $$->kind = RULE_NEGATED; }
    | NOT operand                   { $$ = statements_rule(file, RULE_NOT, $2); }
    | ANY2 '(' paths ')'            { $$ = $3; }
    | '(' disjunction ')'           { $$ = $2; }
    ;

paths
    : operand                       { $$ = statements_rule(file, RULE_ANY_TWO, $1); }
    | paths ',' operand             { $$ = statements_join(file, RULE_ANY_TWO, $1, $3); }
    ;

path
    : NAME                          {
        $$ = statements_rule(file, RULE_PRESENT, NULL);
        statements_extend_path(file, $$, statements_name(file, $1));
    }
    | '<' name '>' name             {
        $$ = statements_rule(file, RULE_PRESENT, NULL);
        $$->path.block = $2;
        statements_extend_path(file, $$, $4);
    }
    | path '.' name                 { $$ = $1; statements_extend_path(file, $$, $3); }
    ;
