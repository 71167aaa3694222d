/* The lines of an options file. */

%require "3.6"
%define api.pure full
%define api.prefix {options_yy}
%define api.token.prefix {OPTIONS_}
%define api.value.type union
%define parse.error detailed
%define parse.lac full
%param {OptionsFile *file}
%expect 0

%code requires {
#include "project/options/syntax.h"
}

%code provides {
int options_scan(Word *word, OptionsFile *file, void *yyscanner);
}

%code {
#define YYMAXDEPTH READER_DEEPEST_STACK

static int yylex(YYSTYPE *value, OptionsFile *file)
{
    return options_scan(&value->OPTIONS_WORD, file, file->scanner);
}

static void yyerror(OptionsFile *file, const char *message)
{
    reader_syntax_error(&file->reader, message);
}

static Item *new_item(OptionsFile *file, Item item)
{
    return memcpy(ARENA_NEW(file->reader.arena, Item), &item, sizeof item);
}

static ItemList append(ItemList list, Item *item)
{
    if (list.last)
        list.last->next = item;
    return (ItemList){list.first ? list.first : item, item};
}
}

%token <Word> WORD "a name" STRING "a quoted string" OPTION "an option"
%token END_OF_LINE "the end of the line" STRAY "a stray character"
%type <Item *> word item value qualifier optional_item
%type <ItemList> items optional_items qualifiers

%%

file
    : %empty
    | file line END_OF_LINE
    | file error END_OF_LINE        { yyerrok; }
    ;

line
    : %empty
    | items                         { options_take_files(file, $1.first, DEFAULT_CLUSTER); }
    | OPTION optional_items         { options_take_option(file, $1, $2.first); }
    ;

items
    : item                          { $$ = append((ItemList){0}, $1); }
    | items ',' item                { $$ = append($1, $3); }
    | items '+' item                { $$ = append($1, $3); }
    ;

optional_items
    : optional_item                     { $$ = append((ItemList){0}, $1); }
    | optional_items ',' optional_item  { $$ = append($1, $3); }
    ;

optional_item
    : %empty                        { $$ = new_item(file, (Item){{.offset = file->reader.token.offset}}); }
    | item
    | word '=' value                { $$ = $1; $$->values = $3; }
    | '(' optional_items ')'        { $$ = new_item(file, (Item){{.offset = $2.first->word.offset}, .values = $2.first}); }
    ;

item
    : word qualifiers               { $$ = $1; $$->qualifiers = $2.first; }
    ;

qualifiers
    : %empty                        { $$ = (ItemList){0}; }
    | qualifiers qualifier          { $$ = append($1, $2); }
    ;

qualifier
    : '/' WORD                      { $$ = new_item(file, (Item){$2}); }
    | '/' WORD '=' value            { $$ = new_item(file, (Item){$2, .values = $4}); }
    ;

value
    : word
    | '(' items ')'                 { $$ = $2.first; }
    ;

word
    : WORD                          { $$ = new_item(file, (Item){$1}); }
    | STRING                        { $$ = new_item(file, (Item){$1, .is_quoted = true}); }
    ;
