/* Calls routines.mar. A case whose name starts with ends_ is judged by how the program ends. */
#define _GNU_SOURCE
#include <chfdef.h>
#include <complex.h>
#include <fenv.h>
#include <float.h>
#include <lib$routines.h>
#include <math.h>
#include <mth$routines.h>
#include <pthread.h>
#include <rms.h>
#include <setjmp.h>
#include <signal.h>
#include <ssdef.h>
#include <starlet.h>
#include <str$routines.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "cases.h"
#include "routines.h"
#include "second.h"

int32_t seed = 10;
extern int32_t counter, plain_long, __BLNK__;

static void *high_page(void)
{
    return mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

CASE(integers)
{
    int32_t nine = 9, TWICE(int32_t);
    CHECK(twice(-21) == -42 && TWICE(4) == 8);
    CHECK(add_nine(1, 2, 3, 4, 5, 6, 7, 8, &nine) == (9L << 32 | 45));
    CHECK(first_byte((int8_t[]){-2}) == -2);
}

CASE(a_routine_keeps_pointers_to_static_data_and_the_stack)
{
    static int32_t fixed;
    int32_t deep[300000];
    keep(&fixed);
    store_kept(1);
    keep(deep);
    store_kept(2);
    CHECK(fixed == 1 && deep[0] == 2);
    CHECK(first_byte((int8_t *)arguments[1]) == 'a' && first_byte((int8_t *)getenv("PATH")) == '/');
}

CASE(malloc_is_shared)
{
    for (size_t size = 16; size <= 256 << 20; size *= 16) {
        int32_t *block = malloc(size), *last = block + size / 4 - 1;
        keep(last);
        store_kept(size);
        CHECK(*last == (int32_t)size);
        free(block);
    }
}

CASE(malloc_serves_for_a_large_floating_array)
{
    int32_t count = 100000;
    float *x = calloc(count, sizeof *x);
    x[count - 1] = 1.25f;
    add_f(x, x, x, &count);
    CHECK(x[count - 1] == 2.5f);
    free(x);
}

CASE(optional_arguments)
{
    int32_t n = 0;
    $DESCRIPTOR(text, "ab");
    CHECK(counted() == 0 && counted(&n) == 1 && counted(&n, 0, 0) == 3);
    CHECK(counted(&n, 0, 0, &text) == 204);
    CHECK((counted)(&n, &n, 0, NULL) == 3);
}

CASE(strings)
{
    char letters[] = "......";
    $DESCRIPTOR(fixed, letters);
    static const $DESCRIPTOR(constant, "four");
    struct dsc$descriptor_s dynamic = {0, DSC$K_DTYPE_T, DSC$K_CLASS_D, NULL};
    int32_t n = 12;
    fill(&fixed);
    CHECK(strcmp(letters, "abc   ") == 0);
    set_dynamic(&dynamic);
    CHECK(dynamic.dsc$w_length == 3 && memcmp(dynamic.dsc$a_pointer, "abc", 3) == 0);
    CHECK(lengths(&constant, &n, &fixed, "", &dynamic) == 463);
    name_of(&fixed, &n);
    CHECK(strcmp(letters, "    12") == 0);
}

/* The bits are worked out from the formats in the VAX architecture manual. */
CASE(floating_formats)
{
    CHECK(bits_of_f(&(float){1.0f}) == 0x4080 && bits_of_f(&(float){-0.1f}) == (int)0xCCCDBECC);
    CHECK(bits_of_f(&(float){-0.0f}) == 0 && bits_of_f(&(float){0x1p-128f}) == 0x0080);
    CHECK(bits_of_f(&(float){0x1p-130f}) == 0);
    CHECK(bits_of_d(&(double){1 + DBL_EPSILON}) == 0x0008000000004080);
    CHECK(bits_of_g(&(double){1 + DBL_EPSILON}) == 0x0001000000004010);
    CHECK(f_of_bits(0xFFFF7FFF) == 0x1.fffffep126f && f_of_bits(0x0080) == 0x1p-128f);
    CHECK(f_of_bits(0x12340000) == 0 && isnan(f_of_bits(0x8000)));
    CHECK(d_of_bits(&(int64_t){0x0004000000004080}) == 1); /* a tie goes to even */
    CHECK(d_of_bits(&(int64_t){0x000C000000004080}) == 1 + 2 * DBL_EPSILON);
    CHECK(d_of_bits(&(int64_t){(int64_t)0xFFFFFFFFFFFF40FF}) == 2);
    __float128 third = (__float128)1 / 3;
    halve_h(&third);
    CHECK(third == (__float128)1 / 6);
}

CASE(every_exponent_crosses_both_ways)
{
    for (int exponent = -128; exponent < 127; exponent++) {
        float f = ldexpf(-1.375f, exponent);
        double d = ldexp(1 + DBL_EPSILON, exponent);
        CHECK((bits_of_f(&f) >> 7 & 0xFF) == exponent + 129 && f_of_bits(bits_of_f(&f)) == f);
        CHECK((bits_of_d(&d) >> 7 & 0xFF) == exponent + 129 &&
              d_of_bits(&(int64_t){bits_of_d(&d)}) == d);
        negate_f(&f);
        CHECK(f == ldexpf(1.375f, exponent));
    }
    for (int exponent = -1024; exponent < 1023; exponent++) {
        double g = ldexp(1.375, exponent), negated = g;
        negate_first(1, &(int16_t){1}, &negated);
        CHECK((bits_of_g(&g) >> 4 & 0x7FF) == exponent + 1025 && negated == -g);
    }
}

CASE(single_f_numbers)
{
    static const float products[][3] = {{3, -2, -6},
                                        {0, 5, 0},
                                        {-0.0f, 5, 0},
                                        {0x1p-100f, 0x1p-28f, 0x1p-128f},
                                        {0x1p-128f, 4, 0x1p-126f}};
    static const float befores[] = {1, 0, INFINITY};
    for (int i = 0; i < 5; i++) {
        for (int j = 0; j < 3; j++) {
            float product = befores[j], untouched = befores[j];
            multiply_f(&products[i][0], &products[i][1], &product, &untouched);
            CHECK(product == products[i][2] && untouched == befores[j]);
        }
    }
}

CASE(floating_values_and_arrays)
{
    CHECK(sum_values(0.5f, 2, 0.25) == 2.75);
    CHECK(conjugate(&(float complex){1 + 2 * I}) == 1 - 2 * I);
    double x[] = {2, INFINITY, NAN, 0.1};
    negate_first(2, &(int16_t){2}, x);
    CHECK(x[0] == -2 && isinf(x[1]) && isnan(x[2]) && x[3] == 0.1);
    float a[] = {1, 2}, sum[] = {NAN, -0.0f};
    add_f(a, (float[]){3, -2}, sum, &(int32_t){2});
    CHECK(sum[0] == 4 && sum[1] == 0 && !signbit(sum[1]));
}

static float mode_is_downward(const float *x)
{
    return *x + (fegetround() == FE_DOWNWARD);
}

CASE(the_hosts_floating_modes_stay_its_own)
{
    fesetround(FE_DOWNWARD);
    feenableexcept(FE_ALL_EXCEPT);
    float sum;
    add_f(&(float){1}, &(float){0x1.8p-24f}, &sum, &(int32_t){1});
    CHECK(sum == 1 + FLT_EPSILON && mth$sqrt(&(float){2}) == 0x1.6a09e6p0f);
    CHECK(apply(mode_is_downward, &(float){0}) == 2 && fegetexcept() == FE_ALL_EXCEPT);
}

static volatile int ticks;

static void on_timer(void)
{
    ticks++;
}

CASE(an_ast_comes_only_during_a_call)
{
    CHECK(sys$setimr(0, &(long long){-100000}, on_timer, 0, 0) & 1);
    int before = ticks;
    for (int i = 0; i < 3; i++)
        usleep(10000);
    CHECK(ticks == before);
    while (!ticks)
        twice(1);
}

CASE(jsb_routines)
{
    int32_t quotient;
    double x = 1.5;
    divide(42, &(int32_t){6}, &quotient);
    square_d(&x);
    CHECK(seven() == 7 && quotient == 7 && x == 2.25);
}

int32_t host_recurse(int32_t depth)
{
    return recurse(depth) + 1;
}

float describeIt(int32_t number, const struct dsc$descriptor_s *text, double *scale, float half)
{
    CHECK(number == -3 && text->dsc$a_pointer[1] == 'i' && scale[0] == 1.5 && half == 0.5f);
    scale[1] *= 40;
    return text->dsc$w_length;
}

void host_triple(int32_t *value)
{
    *value *= 3;
}

static float square(const float *x)
{
    return *x * *x;
}

static int add_seven(long value)
{
    return value + seven();
}

CASE(call_backs)
{
    $DESCRIPTOR(text, "hi");
    CHECK(apply(square, &(float){3}) == 10);
    CHECK(apply_raw(add_seven, -1) == 1006);
    CHECK(apply_raw(twice, 4) == 1008);
    CHECK(recurse(300) == 600);
    CHECK(ask_host(&text) == 102);
    CHECK(use_jsb_host(5) == 15);
}

static float look_at_common(const float *x)
{
    CHECK(shared_.scale == 1.5f);
    shared_.scale = *x;
    return 0;
}

CASE(shared_data)
{
    CHECK(shared_.count == 7 && shared_.scale == 1.5f && plain.second == 22 && plain_long == 1234);
    CHECK(shared_.where == (long)shared_.table && vax_time == 99 && time(NULL) > 99);
    shared_.table[1] = 1e300;
    apply(look_at_common, &(float){3});
    bump();
    CHECK(seed == 13 && counter == 42 && shared_.count == 8 && plain.second == 23 && __BLNK__ == 1);
    CHECK(ratio == 0.75f && shared_.table[0] == 3 && shared_.table[1] == 1e300);
    CHECK(second_of_plain() == 23);
}

static int raise_warning(void)
{
    raise_condition(SS$_ENDOFFILE);
    puts("not reached");
    return 0;
}

static int read_nowhere(void)
{
    return read_at((void *)0x50000000);
}

static int read_code(void)
{
    return read_at((void *)read_code);
}

CASE(a_vax_handler_unwinds_host_frames)
{
    for (int i = 0; i < 2000; i++)
        CHECK(guarded(raise_warning) == SS$_ENDOFFILE);
    CHECK(guarded(read_nowhere) == SS$_ACCVIO && guarded(read_code) == SS$_ACCVIO);
    CHECK(guarded(write_constant) == SS$_ACCVIO);
}

static int seen, unwinds;

static int go_on(struct chf$signal_array *signal, struct chf$mech_array *mechanism)
{
    (void)mechanism;
    seen = signal->chf$l_sig_name;
    return SS$_CONTINUE;
}

static int unwind_to_establisher(struct chf$signal_array *signal, struct chf$mech_array *mechanism)
{
    unwinds += signal->chf$l_sig_name == SS$_UNWIND;
    mechanism->chf$l_mch_savr0 = 77;
    return sys$unwind(&mechanism->chf$l_mch_depth, 0);
}

static int returns_the_condition(void)
{
    lib$establish(lib$sig_to_ret);
    return raise_warning() + 1;
}

static int goes_on_after_unwind(void)
{
    int (*volatile callee)(void) = raise_warning;
    lib$establish(unwind_to_establisher);
    return callee() + 1;
}

CASE(host_handlers)
{
    CHECK(lib$establish(go_on) == 0);
    CHECK(raise_condition(SS$_BADPARAM) == 5 && seen == SS$_BADPARAM);
    for (int i = 0; i < 3; i++)
        CHECK(returns_the_condition() == SS$_ENDOFFILE && goes_on_after_unwind() == 78);
    CHECK(unwinds == 0);
    lib$signal(SS$_ABORT);
    CHECK(seen == SS$_ABORT && lib$revert() != 0 && lib$revert() == 0);
}

static void establish_and_return(void)
{
    lib$establish(go_on);
}

CASE(ends_when_a_handler_has_gone_with_its_function)
{
    establish_and_return();
    raise_condition(SS$_BADPARAM);
}

static jmp_buf escape;

static int jump_out(void)
{
    longjmp(escape, 1);
}

CASE(longjmp_leaves_a_call_back)
{
    for (volatile int i = 0; i < 2000; i++)
        if (!setjmp(escape))
            guarded(jump_out);
    CHECK(recurse(3) == 6);
}

CASE(control_blocks_pass_both_ways)
{
    char record[8];
    struct FAB fab = cc$rms_fab;
    struct RAB rab = cc$rms_rab;
    write_record();
    CHECK(sys$close(own_fab()) == RMS$_NORMAL && sys$open(own_fab()) == RMS$_NORMAL);
    fab.fab$l_fna = "KEPT.DAT";
    fab.fab$b_fns = 8;
    rab.rab$l_fab = &fab;
    rab.rab$l_ubf = record;
    rab.rab$w_usz = sizeof record;
    CHECK(get_from(&rab) == RMS$_NORMAL && rab.rab$l_rbf == record && record[2] == 'c');
}

static void say_at_exit(void)
{
    $DESCRIPTOR(text, "atexit");
    say(&text);
}

static void prepare_to_end(void)
{
    declare_exit();
    atexit(say_at_exit);
    write_record();
    puts("ready");
}

CASE(ends_by_return)
{
    prepare_to_end();
}

CASE(ends_by_exit)
{
    prepare_to_end();
    exit(7);
}

CASE(ends_by_sys_exit)
{
    prepare_to_end();
    leave(SS$_BADPARAM);
}

CASE(ends_by_a_fault)
{
    prepare_to_end();
    apply_raw(read_nowhere, 0);
}

CASE(ends_after_a_fork)
{
    prepare_to_end();
    fflush(stdout);
    if (fork() == 0)
        exit(0);
    wait(NULL);
}

CASE(ends_by_a_signal)
{
    prepare_to_end();
    fflush(stdout);
    while (strcmp(arguments[2], "computing") == 0)
        free(malloc(100 + seed++ % 5000));
    if (strcmp(arguments[2], "reading") == 0)
        getchar();
    while (strcmp(arguments[2], "printing") == 0)
        puts("more");
    spin();
}

CASE(ends_with_output_in_order)
{
    $DESCRIPTOR(text, "VAX");
    for (int i = 0; i < 2; i++) {
        printf("C %d\n", i);
        say(&text);
    }
    raise_condition((SS$_BADPARAM & ~7) | 3);
    puts("last");
}

CASE(ends_with_a_high_address)
{
    keep(high_page());
}

CASE(ends_with_a_high_string)
{
    say(&(struct dsc$descriptor_s){1, DSC$K_DTYPE_T, DSC$K_CLASS_S, high_page()});
}

CASE(ends_with_a_high_optional_value)
{
    counted(&seed, &seed, high_page());
}

CASE(ends_with_a_number_too_large)
{
    bits_of_d(&(double){1e300});
}

CASE(ends_with_an_infinity_in_an_array)
{
    float x[] = {1, INFINITY};
    add_f(x, x, x, &(int32_t){2});
}

CASE(ends_with_an_array_too_long)
{
    static float x[2];
    add_f(x, x, x, &(int32_t){2000000000});
}

CASE(ends_with_endless_recursion)
{
    recurse(100000);
}

static void *call_from_thread(void *unused)
{
    twice(1);
    return unused;
}

CASE(ends_with_a_second_thread)
{
    pthread_t thread;
    pthread_create(&thread, NULL, call_from_thread, NULL);
    pthread_join(thread, NULL);
}

static void call_from_handler(int number)
{
    twice(number);
}

CASE(ends_with_a_call_from_a_signal_handler)
{
    signal(SIGALRM, call_from_handler);
    ualarm(1000, 1000);
    spin();
}

CASE(ends_with_junk_for_an_optional_argument)
{
    (counted)(&(int32_t){0}, (int32_t *)0x7F0012345678, 0, NULL);
}
