/* A test program is a set of cases, of which its first argument picks one. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                                           \
    ((condition) ? (void)0 : (printf("line %d: %s\n", __LINE__, #condition), exit(3)))

#define CASE(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void add_##name(void)                                      \
    {                                                                                              \
        cases[case_count++] = (struct Case){#name, name};                                          \
    }                                                                                              \
    static void name(void)

static struct Case {
    const char *name;
    void (*run)(void);
} cases[100];
static int case_count;
static char **arguments;

int main(int argc, char **argv)
{
    arguments = argv;
    for (int i = 0; i < case_count; i++)
        if (argc > 1 && strcmp(argv[1], cases[i].name) == 0)
            return cases[i].run(), 0;
    return 4;
}
