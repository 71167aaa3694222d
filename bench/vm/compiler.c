/* One function with a table does here what 432 routines do in MACRO-32. */
#include "compiler.h"

#include <stdbool.h>
#include <string.h>

enum {
    SOURCE_SIZE = 60000,
    BUCKET_COUNT = 64,
    GUEST_SYMBOL_SIZE = 24,
};

/* clang-format off */
typedef enum { END, BLANK, NUMBER, OPERATOR, OPEN, CLOSE, OTHER, NAME, IF, WHILE, PRINT } Token;
typedef enum { CONSTANT, VARIABLE, REGISTER } Shape;

static const char signs[] = "|^&<>+-*/%@!", suffixes[] = "BWLQ";
static const struct {
    char name[4];
    int rank, identity;
    bool commutes;
} operators[] = {
    {"BIS", 1, 0, true},  {"XOR", 1, 0, true},  {"BIC", 1, 0},       {"MIN", 2, -1, true},
    {"MAX", 2, 0, true},  {"ADD", 3, 0, true},  {"SUB", 3, 0},       {"MUL", 4, 1, true},
    {"DIV", 4, 1},        {"REM", 4, -1},       {"ROL", 2, 0},       {"ROR", 3, 0},
};
/* clang-format on */

enum {
    OPERATOR_COUNT = sizeof signs - 1
};

typedef struct Symbol {
    struct Symbol *next;
    uint8_t token, type, is_local, length;
    char name[12];
} Symbol;

typedef struct {
    Shape shape;
    int32_t value; /* a number, or the index of a symbol or a register */
} Operand;

static uint32_t seed, busy, labels, type, symbol_count, token, token_value;
static Symbol *buckets[BUCKET_COUNT], symbols[300];
static uint8_t classes[256];
static char source[SOURCE_SIZE + 8192], output[32768], *out;
static const char *in;

static void put_bytes(const char *bytes, size_t length)
{
    out = mempcpy(out, bytes, length);
}

#define PUT(text) put_bytes(text, sizeof text - 1)

static void put_number(int32_t number)
{
    char digits[10], *digit = digits;
    uint32_t rest = number < 0 ? -(uint32_t)number : (uint32_t)number;
    if (number < 0)
        PUT("-");
    do
        *digit++ = '0' + rest % 10;
    while (rest /= 10);
    while (digit > digits)
        *out++ = *--digit;
}

static uint32_t choose(uint32_t count)
{
    seed = seed * 69069 + 1;
    return (seed >> 16) * count >> 16;
}

static void write_name(void)
{
    uint32_t bits = choose(256);
    for (int left = bits % 8; left >= 0; left--) {
        bits = bits * 77 + 13;
        *out++ = 'A' + (bits >> 4 & 15);
    }
}

static void write_expression(int depth)
{
    for (;;) {
        uint32_t kind = choose(8);
        if (kind == 0 && depth < 2) {
            PUT("(");
            write_expression(depth + 1);
            PUT(")");
        } else if (kind < 3) {
            put_number(choose(2 << choose(12)));
        } else {
            write_name();
        }
        uint32_t sign = choose(4 * OPERATOR_COUNT / 3);
        if (sign >= OPERATOR_COUNT)
            return;
        *out++ = signs[sign];
    }
}

static void write_statement(void)
{
    uint32_t kind;
    while ((kind = choose(8)) < 2) {
        out = stpcpy(out, kind ? "while " : "if ");
        write_expression(0);
        out = stpcpy(out, kind ? " do " : " then ");
    }
    if (kind > 2)
        write_name();
    out = stpcpy(out, kind > 2 ? " = " : "print ");
    write_expression(0);
    PUT(";\n");
}

static Symbol *look_up(const char *name, size_t length)
{
    uint32_t hash = 0;
    for (size_t i = 0; i < length; i++)
        hash = hash * 5 + name[i];
    Symbol **bucket = &buckets[hash % BUCKET_COUNT];
    for (Symbol *symbol = *bucket; symbol; symbol = symbol->next)
        if (symbol->length == length && memcmp(symbol->name, name, length) == 0)
            return symbol;
    Symbol *symbol = &symbols[symbol_count++];
    *symbol = (Symbol){*bucket, NAME, name[0] & 3, name[length - 1] & 1, length};
    memcpy(symbol->name, name, length);
    return *bucket = symbol;
}

static void scan(void)
{
    while ((token = classes[(uint8_t)*in++]) == BLANK)
        continue;
    const char *start = in - 1;
    if (token == NAME) {
        while (classes[(uint8_t)*in] == NAME)
            in++;
        const Symbol *symbol = look_up(start, in - start);
        token = symbol->token;
        token_value = symbol - symbols;
    } else if (token == NUMBER) {
        for (token_value = *start - '0'; classes[(uint8_t)*in] == NUMBER; in++)
            token_value = token_value * 10 + *in - '0';
    } else if (token == OPERATOR) {
        token_value = strchr(signs, *start) - signs;
    }
}

static void put_operand(Operand operand)
{
    if (operand.shape == CONSTANT) {
        if ((uint32_t)operand.value < 64)
            PUT("S^");
        PUT("#");
        put_number(operand.value);
    } else if (operand.shape == REGISTER) {
        put_bytes("RX", operand.value < 3 ? 1 : 2);
        *out++ = '0' + operand.value;
    } else if (symbols[operand.value].is_local) {
        put_number(-operand.value * GUEST_SYMBOL_SIZE);
        PUT("(FP)");
    } else {
        put_bytes(symbols[operand.value].name, symbols[operand.value].length);
    }
}

static Operand put_new_register(void)
{
    Operand taken = {REGISTER, __builtin_ctz(~busy)};
    busy |= 1u << taken.value;
    PUT(",");
    put_operand(taken);
    return taken;
}

static Operand match_type(Operand operand)
{
    if (operand.shape != VARIABLE || symbols[operand.value].type <= type)
        return operand;
    PUT(" CVT");
    put_bytes((char[]){suffixes[symbols[operand.value].type], suffixes[type], ' '}, 3);
    put_operand(operand);
    operand = put_new_register();
    PUT("\n");
    return operand;
}

static uint32_t fold(char sign, int32_t a, int32_t b)
{
    uint32_t x = a, y = b, count = (sign == '@' ? y : -y) % 32;
    /* clang-format off */
    switch (sign) {
    case '|': return x | y;
    case '^': return x ^ y;
    case '&': return x & ~y;
    case '<': return a <= b ? a : b;
    case '>': return a >= b ? a : b;
    case '+': return x + y;
    case '-': return x - y;
    case '*': return x * y;
    case '/': return b > 0 ? a / b : a;
    case '%': return b > 0 ? a % b : a;
    default:  return x << count | x >> -count % 32;
    }
    /* clang-format on */
}

static Operand generate(unsigned number, Operand left, Operand right)
{
    if (left.shape == CONSTANT && right.shape == CONSTANT) {
        int32_t value = fold(signs[number], left.value, right.value);
        return (Operand){CONSTANT, type == 0 ? (int8_t)value : type == 1 ? (int16_t)value : value};
    }
    if (right.shape == CONSTANT && right.value == operators[number].identity)
        return left;
    if (left.shape == CONSTANT && operators[number].commutes &&
        left.value == operators[number].identity)
        return right;
    left = match_type(left);
    right = match_type(right);
    PUT(" ");
    put_bytes(operators[number].name, 3);
    put_bytes((char[]){suffixes[type], left.shape == REGISTER ? '2' : '3', ' '}, 3);
    put_operand(right);
    PUT(",");
    put_operand(left);
    if (right.shape == REGISTER)
        busy &= ~(1u << right.value);
    if (left.shape != REGISTER)
        left = put_new_register();
    PUT("\n");
    return left;
}

static Operand expression(int rank)
{
    Operand left = {token == NUMBER ? CONSTANT : VARIABLE, token_value};
    if (token == OPEN) {
        scan();
        left = expression(0);
    }
    scan();
    while (token == OPERATOR && operators[token_value].rank > rank) {
        unsigned number = token_value;
        scan();
        left = generate(number, left, expression(operators[number].rank));
    }
    return left;
}

static void statement(void)
{
    Token kind = token;
    Operand target = {VARIABLE, token_value};
    busy = 0;
    if (kind == NAME) {
        type = symbols[target.value].type;
        scan();
    }
    scan();
    Operand value = expression(0);
    put_bytes((char[]){' ', 'M', 'O', 'V', suffixes[type], ' '}, 6);
    put_operand(value);
    PUT(",");
    scan();
    if (kind == NAME) {
        put_operand(target);
    } else if (kind == PRINT) {
        PUT("-(SP) CALLS #1,PRINT");
    } else {
        uint32_t label = ++labels;
        PUT("R0 BEQL L");
        put_number(label);
        PUT("\n");
        statement();
        if (kind == WHILE)
            PUT(" BRW AGAIN ");
        PUT("L");
        put_number(label);
    }
    PUT("\n");
}

static uint32_t compile(uint32_t sum)
{
    static const struct {
        const char *name;
        Token token;
    } keywords[] = {{"if", IF}, {"then", OTHER}, {"while", WHILE}, {"do", OTHER}, {"print", PRINT}};
    memset(buckets, 0, sizeof buckets);
    symbol_count = labels = 0;
    for (size_t i = 0; i < sizeof keywords / sizeof *keywords; i++)
        look_up(keywords[i].name, strlen(keywords[i].name))->token = keywords[i].token;
    in = source;
    for (scan(); token != END;) {
        out = output;
        statement();
        memset(out, 0, sizeof sum);
        for (const char *text = output; text < out; text += sizeof sum) {
            uint32_t longword;
            memcpy(&longword, text, sizeof longword);
            sum = (sum << 5 | sum >> 27) + longword;
        }
    }
    return sum;
}

uint32_t compiler_kernel(uint32_t rounds)
{
    memset(&classes['A'], NAME, 26);
    memset(&classes['a'], NAME, 26);
    memset(&classes['0'], NUMBER, 10);
    for (const char *sign = signs; *sign; sign++)
        classes[(uint8_t)*sign] = OPERATOR;
    classes['\n'] = classes[' '] = BLANK;
    classes['='] = classes[';'] = OTHER;
    classes['('] = OPEN;
    classes[')'] = CLOSE;
    for (seed = 1, out = source; out < source + SOURCE_SIZE;)
        write_statement();
    uint32_t sum = 0;
    while (rounds--)
        sum = compile(sum);
    return sum;
}
