/* Operands, data lists, strings and expressions. The first token names the goal. */

%require "3.6"
%define api.pure full
%define api.prefix {grammar_}
%define api.token.prefix {YY_}
%define api.token.raw
%define api.value.type union
%define parse.error custom
%param {Parser *parser}
%expect 0

%code top {
#include "parser/parser.h"

#define YYMAXDEPTH LIMIT_UNARY_OPERATORS
#define YYINITDEPTH YYMAXDEPTH
}

%code {
enum {
    MASK_INTEGER_OVERFLOW = 1 << 14,
    MASK_DECIMAL_OVERFLOW = 1 << 15,
};

static int yylex(YYSTYPE *value, Parser *parser);
static void yyerror(Parser *parser, const char *message);

/* A token's value is its place in parser->tokens, which keeps the stack small and quick. */
#define TOKEN(place) (&parser->tokens.items[place])
#define NUMBER(place) ((uint8_t)TOKEN(place)->number)
#define OFFSET(place) (TOKEN(place)->offset)
#define START(expression) (parser->terms.items[(expression).first].offset)

static Expression leaf(Parser *parser, Token token)
{
    ARRAY_PUSH(&parser->terms, token);
    return (Expression){(uint16_t)(parser->terms.count - 1), 1};
}

/* Appends an operator to its operands, which are the terms from `first` to the last. */
static Expression apply(Parser *parser, Expression first, uint16_t offset, uint32_t operation)
{
    leaf(parser, (Token){TOKEN_OPERATOR, .offset = offset, .number = operation});
    return (Expression){first.first, (uint16_t)(parser->terms.count - first.first)};
}

static Expression constant(Parser *parser, uint16_t offset, uint32_t bits)
{
    return leaf(parser, (Token){TOKEN_NUMBER, .radix = 2, .offset = offset, .number = bits});
}

static uint32_t trap_bit(const Token *token)
{
    if (text_equal(token->identifier->text, TEXT("IV")))
        return MASK_INTEGER_OVERFLOW;
    return text_equal(token->identifier->text, TEXT("DV")) ? MASK_DECIMAL_OVERFLOW : 0;
}

static void fail(Parser *parser, const Token *token, const char *ident, const char *text)
{
    parser->stop = token->offset;
    parser->mistake_ident = ident;
    parser->mistake.length = 0;
    buffer_append_text(&parser->mistake, text_of(text));
}

#define FAIL(place, ident, text) do { fail(parser, TOKEN(place), ident, text); YYABORT; } while (0)

/* ADD makes an operand. The rules for a prefix, an @ or an index around it then change LAST. */
#define ADD(kind, start, ...) \
    ARRAY_PUSH(&parser->operands, (Operand){.form = OPERAND_##kind, .offset = start, __VA_ARGS__})
#define LAST ARRAY_LAST(&parser->operands)
#define DATUM(...) ARRAY_PUSH(&parser->data, (Datum){__VA_ARGS__})
}

%token GOAL_OPERANDS GOAL_DATA GOAL_FLOATS GOAL_STRING GOAL_EXPRESSION
%token <uint32_t> MISTAKE NUMBER FLOAT FLOAT_BITS SYMBOL LOCAL_LABEL REGISTER STRING
%token <uint32_t> PLUS "+" MINUS "-" OPERATOR AT "@" COMPLEMENT "^C" MASK "^M"
%token <uint32_t> SIZE FORM GENERAL "G^" HASH "#" COMMA ","
%token <uint32_t> OPEN_ANGLE "<" CLOSE_ANGLE ">" OPEN_ROUND "(" CLOSE_ROUND ")"
%token <uint32_t> OPEN_SQUARE "[" CLOSE_SQUARE "]"

%type <Expression> expression term
%type <uint32_t> binary leaf
%type <uint32_t> mask_list mask_bit

%%

goal
    : GOAL_OPERANDS
    | GOAL_OPERANDS operands
    | GOAL_DATA data
    | GOAL_FLOATS data
    | GOAL_STRING string
    | GOAL_EXPRESSION expression  { DATUM(.value = $2); YYACCEPT; }
    ;

operands
    : operand
    | operands "," operand
    ;

operand
    : base
    | base "[" REGISTER "]"       { LAST->is_indexed = true; LAST->index = NUMBER($3); }
    ;

base
    : REGISTER                    { ADD(REGISTER, OFFSET($1), .base = NUMBER($1)); }
    | "-" "(" REGISTER ")"        { ADD(AUTODECREMENT, OFFSET($1), .base = NUMBER($3)); }
    | "G^" expression             { ADD(GENERAL, OFFSET($1), .value = $2); }
    | FORM "#" expression         { ADD(CONSTANT, OFFSET($1), .value = $3, .prefix = NUMBER($1)); }
    | deferrable
    | "@" deferrable              { LAST->is_deferred = true; LAST->offset = OFFSET($1); }
    ;

deferrable
    : "(" REGISTER ")"            { ADD(INDIRECT, OFFSET($1), .base = NUMBER($2)); }
    | "(" REGISTER ")" "+"        { ADD(AUTOINCREMENT, OFFSET($1), .base = NUMBER($2)); }
    | "#" expression              { ADD(CONSTANT, OFFSET($1), .value = $2); }
    | address
    | SIZE address                { LAST->prefix = NUMBER($1); LAST->offset = OFFSET($1); }
    ;

address
    : expression                  { ADD(ADDRESS, START($1), .value = $1); }
    | expression "(" REGISTER ")" { ADD(DISPLACEMENT, START($1), .value = $1, .base = NUMBER($3)); }
    ;

data
    : datum
    | data "," datum
    ;

datum
    : %empty                      { DATUM(ARRAY_LAST(&parser->tokens)->offset); }
    | expression                  { DATUM(START($1), .value = $1); }
    | expression "[" expression "]" { DATUM(START($1), .value = $1, .count = $3); }
    ;

string
    : piece
    | string piece
    ;

piece
    : STRING                      { DATUM(OFFSET($1), TOKEN($1)->length); }
    | "<" expression ">"          { DATUM(OFFSET($1), .value = $2); }
    | "<" ">"                     { DATUM(OFFSET($1), .value = constant(parser, OFFSET($1), 0)); }
    ;

/* The binary operators have no precedence. */
expression
    : term
    | expression binary term      { $$ = apply(parser, $1, OFFSET($2), NUMBER($2)); }
    ;

binary: "+" | "-" | "@" | OPERATOR;

term
    : leaf                        { $$ = leaf(parser, *TOKEN($1)); }
    | "<" expression ">"          { $$ = $2; }
    | "+" term                    { $$ = $2; }
    | "-" term                    { $$ = apply(parser, $2, OFFSET($1), OPERATOR_NEGATE); }
    | "^C" term                   { $$ = apply(parser, $2, OFFSET($1), OPERATOR_COMPLEMENT); }
    | "^M" mask_bit               { $$ = constant(parser, OFFSET($1), $2); }
    | "^M" "<" mask_list ">"      { $$ = constant(parser, OFFSET($1), $3); }
    ;

leaf: NUMBER | FLOAT | FLOAT_BITS | SYMBOL | LOCAL_LABEL;

mask_list
    : %empty                      { $$ = 0; }
    | mask_list ","
    | mask_list mask_bit          { $$ = $1 | $2; }
    ;

mask_bit
    : REGISTER                    { $$ = 1U << NUMBER($1); }
    | SYMBOL                      { if (!($$ = trap_bit(TOKEN($1))))
                                        FAIL($1, "ILLMASKBIT", "expected a register, IV or DV"); }
    ;

%%

static int yylex(YYSTYPE *value, Parser *parser)
{
    _Static_assert(YY_GOAL_EXPRESSION - YY_GOAL_OPERANDS == PARSE_EXPRESSION - PARSE_OPERANDS &&
                       YY_CLOSE_SQUARE - YY_MISTAKE == TOKEN_CLOSE_SQUARE - TOKEN_MISTAKE,
                   "the tokens are declared in the order of ParseGoal and TokenKind");
    if (!parser->has_started) {
        parser->has_started = true;
        return YY_GOAL_OPERANDS + (int)parser->goal;
    }
    value->YY_NUMBER = (uint32_t)parser->tokens.count;
    Token *token = ARRAY_PUSH(&parser->tokens, (Token){0});
    TokenKind kind = scanner_next(&parser->scanner, token);
    parser->stop = token->offset;
    return kind == TOKEN_END ? YY_YYEOF : YY_MISTAKE + (kind - TOKEN_MISTAKE);
}

/* Bison calls this only when its stack is full. */
static void yyerror(Parser *parser, const char *message)
{
    (void)message;
    fail(parser, ARRAY_LAST(&parser->tokens), "LIMIT", "");
    buffer_format(&parser->mistake, "unary operators are nested past the limit of %d",
                  LIMIT_UNARY_OPERATORS);
}

/* What a syntax error says was expected: the first entry of the table that could have come next. */
static const char *expectation(const yypcontext_t *context, const Parser *parser)
{
    static const struct {
        yysymbol_kind_t token;
        const char *name;
    } names[] = {
        {YYSYMBOL_GENERAL, "an operand"},
        {YYSYMBOL_NUMBER, "a value"},
        {YYSYMBOL_STRING, "a delimited string"},
        {YYSYMBOL_REGISTER, "a register"},
        {YYSYMBOL_CLOSE_ANGLE, "'>'"},
        {YYSYMBOL_CLOSE_ROUND, "')'"},
        {YYSYMBOL_CLOSE_SQUARE, "']'"},
        {YYSYMBOL_HASH, "'#'"},
    };
    /* If the first token is wrong, bison has already reduced an empty list, and expects its end. */
    if (parser->tokens.count == 1 && parser->goal <= PARSE_FLOATS)
        return parser->goal == PARSE_OPERANDS ? "an operand" : "a value";
    yysymbol_kind_t expected[YYNTOKENS];
    int count = yypcontext_expected_tokens(context, expected, YYNTOKENS);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        for (int j = 0; j < count; j++)
            if (expected[j] == names[i].token)
                return names[i].name;
    return parser->goal == PARSE_OPERANDS ? "a comma or the end of the operands"
                                          : "a comma or the end of the line";
}

static int yyreport_syntax_error(const yypcontext_t *context, Parser *parser)
{
    const Token *found = ARRAY_LAST(&parser->tokens);
    if (found->kind == TOKEN_MISTAKE) {
        fail(parser, found, parser->scanner.mistake.ident, parser->scanner.mistake.text);
        return 0;
    }
    fail(parser, found, parser->goal == PARSE_OPERANDS ? "OPRNDSYNX" : "DIRSYNX", "expected ");
    buffer_format(&parser->mistake, "%s", expectation(context, parser));
    if (found->kind != TOKEN_END)
        buffer_format(&parser->mistake, ", not %s'%.*s'",
                      found->kind == TOKEN_REGISTER ? "the register " : "",
                      TEXT_ARGS(text_slice(parser->text, found->offset, found->length)));
    return 0;
}

void parser_create(Parser *parser, Identifiers *identifiers)
{
    *parser = (Parser){0};
    scanner_create(&parser->scanner, identifiers);
}

void parser_free(Parser *parser)
{
    scanner_free(&parser->scanner);
    ARRAY_FREE(&parser->tokens);
    ARRAY_FREE(&parser->terms);
    ARRAY_FREE(&parser->operands);
    ARRAY_FREE(&parser->data);
    buffer_free(&parser->mistake);
}

bool parser_parse(Parser *parser, ParseGoal goal, Text text)
{
    parser->text = text;
    parser->goal = goal;
    parser->has_started = false;
    parser->tokens.count = parser->terms.count = parser->operands.count = parser->data.count = 0;
    scanner_start(&parser->scanner, text,
                  goal == PARSE_STRING   ? SCAN_STRINGS
                  : goal == PARSE_FLOATS ? SCAN_FLOATS
                                         : SCAN_EXPRESSIONS);
    return yyparse(parser) == 0;
}
