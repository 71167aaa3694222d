/* Calls RMS and the run-time library as C for VMS does. */
#include <complex.h>
#include <descrip.h>
#include <fdl$routines.h>
#include <fdldef.h>
#include <fscndef.h>
#include <iledef.h>
#include <iodef.h>
#include <iosbdef.h>
#include <jpidef.h>
#include <lib$routines.h>
#include <libdef.h>
#include <lnmdef.h>
#include <mth$routines.h>
#include <ots$routines.h>
#include <rms.h>
#include <ssdef.h>
#include <starlet.h>
#include <str$routines.h>
#include <stsdef.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cases.h"

extern int sys$open(), sys$close(), lib$establish(),
    lib$init_timer(); /* as old programs declare them */

#define IS(text, length, literal) ((length) == sizeof literal - 1 && !memcmp(text, literal, length))

static struct FAB fab;
static struct RAB rab;
static char record[20];

static void name_file(char *name)
{
    fab = cc$rms_fab;
    fab.fab$l_fna = name;
    fab.fab$b_fns = strlen(name);
    rab = cc$rms_rab;
    rab.rab$l_fab = &fab;
    rab.rab$l_ubf = record;
    rab.rab$w_usz = sizeof record;
}

static void write_lines(char *name)
{
    FILE *file = fopen(name, "w");
    fputs("one\ntwo\n", file);
    fclose(file);
}

CASE(prototypes)
{
    const void *blocks[] = {&cc$rms_fab,    &cc$rms_rab,    &cc$rms_nam,    &cc$rms_xaball,
                            &cc$rms_xabdat, &cc$rms_xabfhc, &cc$rms_xabkey, &cc$rms_xabpro,
                            &cc$rms_xabrdt, &cc$rms_xabsum, &cc$rms_xabtrm, &cc$rms_naml,
                            &cc$rms_rab64};
    FILE *file = fopen("prototypes", "w");
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        fwrite(blocks[i], ((const unsigned char *)blocks[i])[1], 1, file);
    fclose(file);
}

CASE(name_blocks)
{
    char expanded[NAM$C_MAXRSS], resultant[NAM$C_MAXRSS];
    struct NAM nam = cc$rms_nam;
    write_lines("lines.txt");
    name_file("*.TXT");
    fab.fab$l_nam = &nam;
    nam.nam$l_esa = expanded;
    nam.nam$l_rsa = resultant;
    nam.nam$b_ess = nam.nam$b_rss = NAM$C_MAXRSS;
    CHECK(sys$parse(&fab) == RMS$_NORMAL && nam.nam$v_wildcard && !nam.nam$v_wild_type);
    CHECK(SYS$SEARCH(&fab) == RMS$_NORMAL && IS(nam.nam$l_name, nam.nam$b_name, "LINES"));
    CHECK(nam.nam$l_type > resultant && nam.nam$w_fid[0] == nam.nam$w_fid_num);
    CHECK(sys$search(&fab) == RMS$_NMF);
}

CASE(blocks_without_prototypes)
{
    struct XABFHC header;
    struct XABDAT dates = cc$rms_xabdat;
    write_lines("lines.txt");
    memset(&fab, 0, sizeof fab);
    memset(&header, 0, sizeof header);
    fab.fab$b_bid = FAB$C_BID;
    fab.fab$b_bln = FAB$C_BLN;
    fab.fab$l_fna = "LINES.TXT";
    fab.fab$b_fns = 9;
    fab.fab$l_xab = &header;
    fab.fab$v_get = fab.fab$v_shrget = 1;
    header.xab$b_cod = XAB$C_FHC;
    header.xab$b_bln = XAB$C_FHCLEN;
    ((struct XABKEY *)&header)->xab$l_nxt = &dates;
    int (*service)() = sys$open;
    CHECK(service(&fab) == RMS$_NORMAL && header.xab$w_ffb == 8 && dates.xab$q_cdt > 0);
    CHECK(fab.fab$b_fac == FAB$M_GET && fab.fab$b_shr == FAB$M_SHRGET);
    dates.xab$l_nxt = &header;
    CHECK(sys$display(&fab) == RMS$_IMX);
    CHECK(sys$open(0) == RMS$_FAB && sys$open(&dates) == RMS$_FAB);
}

static int completions;

static void on_success(struct RAB *done)
{
    completions += done == &rab && done->rab$l_rbf == record;
}

CASE(completion_routines)
{
    write_lines("lines.txt");
    name_file("LINES.TXT");
    CHECK(sys$open(&fab, 0, 0) == RMS$_NORMAL && sys$connect(&rab) == RMS$_NORMAL);
    CHECK(sys$get(&rab, 0, on_success) == RMS$_NORMAL && completions == 1);
    CHECK(IS(rab.rab$l_rbf, rab.rab$w_rsz, "one"));
}

CASE(a_pending_read_sets_its_pointer)
{
    int ends[2];
    CHECK(pipe(ends) == 0 && dup2(ends[0], 0) == 0);
    name_file("SYS$INPUT");
    CHECK(sys$open(&fab) & sys$connect(&rab) & 1);
    rab.rab$l_rop = RAB$M_ASY;
    CHECK(sys$get(&rab, 0, on_success) == RMS$_PENDING && write(ends[1], "late\n", 5) == 5);
    while (!rab.rab$l_sts)
        lib$wait(&(float){0.001f});
    CHECK(completions == 1 && IS(rab.rab$l_rbf, rab.rab$w_rsz, "late"));
}

CASE(rab64_and_xabitm)
{
    int organization = 0;
    unsigned short length = 0;
    struct RAB64 wide = cc$rms_rab64;
    struct XABITM items = cc$rms_xabitm;
    ILE3 list[] = {{4, XAB$_UCHAR_DIRECTORY, &organization, &length}, {0}};
    write_lines("lines.txt");
    name_file("LINES.TXT");
    items.xab$l_itemlist = list;
    items.xab$b_mode = XAB$K_SENSEMODE;
    fab.fab$l_xab = &items;
    wide.rab64$l_fab = &fab;
    wide.rab64$pq_ubf = record;
    wide.rab64$q_usz = sizeof record;
    CHECK(sys$open(&fab) == RMS$_NORMAL && length > 0 && items.xab$l_itemlist == list);
    CHECK(sys$connect(&wide) & sys$get(&wide) & 1);
    CHECK(IS(wide.rab64$pq_rbf, wide.rab64$q_rsz, "one"));
}

CASE(logical_names_and_reach)
{
    name_file("INFILE");
    CHECK(sys$open(&fab) == RMS$_NORMAL);
    name_file(getenv("MACRO32_DEFINE_INFILE"));
    CHECK(sys$open(&fab) == RMS$_NORMAL);
    name_file("/etc/passwd");
    CHECK(sys$open(&fab) == RMS$_NORMAL);
}

/* Holds the first record of parts.idx until its input ends. */
CASE(ends_after_holding_a_lock)
{
    name_file("PARTS.IDX");
    fab.fab$b_fac = FAB$M_GET | FAB$M_UPD;
    fab.fab$b_shr = FAB$M_SHRGET | FAB$M_SHRUPD;
    CHECK(sys$open(&fab) & 1 && sys$connect(&rab) & 1 && sys$get(&rab) & 1);
    puts("ready");
    fflush(stdout);
    getchar();
}

CASE(longs_and_pointers_are_extended)
{
    $DESCRIPTOR(minus_five, "-5");
    long number = 0x7777777777777777;
    unsigned long flag = -1;
    struct FAB *block = (struct FAB *)-1;
    int pair[2] = {-1, -1}, size = sizeof *block;
    CHECK(ots$cvt_ti_l(&minus_five, &number) & 1 && number == -5);
    CHECK(lib$get_ef(&flag) & 1 && flag < 64);
    CHECK(lib$get_vm(&size, pair) & 1 && pair[1] == -1);
    CHECK(lib$get_vm(&size, &block) & 1);
    *block = cc$rms_fab;
    block->fab$l_fna = "ABSENT.DAT";
    block->fab$b_fns = 10;
    CHECK(sys$open(block) == RMS$_FNF && lib$free_vm(&size, &block) & 1);
}

CASE(blocks_from_fdl)
{
    $DESCRIPTOR(text, "FILE; ORGANIZATION INDEXED; RECORD; SIZE 8; KEY 0; LENGTH 3;");
    struct FAB *made = (struct FAB *)-1;
    struct RAB *stream = (struct RAB *)-1;
    int flags = FDL$M_FDL_STRING;
    CHECK(fdl$parse(&text, &made, &stream, &flags) & 1 && stream->rab$l_fab == made);
    struct XABKEY *key = made->fab$l_xab;
    while (key->xab$b_cod != XAB$C_KEY)
        key = key->xab$l_nxt;
    made->fab$l_fna = "MADE.IDX";
    made->fab$b_fns = 8;
    CHECK(key->xab$b_siz0 == 3 && sys$create(made) & 1 && sys$connect(stream) & 1);
    CHECK(sys$close(made) & 1 && fdl$release(&made, &stream) & 1 && access("made.idx", F_OK) == 0);
}

CASE(descriptors)
{
    char text[40];
    unsigned short length;
    $DESCRIPTOR(control, "!AS !AZ !SL");
    $DESCRIPTOR(word, "ab");
    $DESCRIPTOR(output, text);
    struct dsc$descriptor_d joined = {0, DSC$K_DTYPE_T, DSC$K_CLASS_D, 0};
    CHECK(str$concat(&joined, &word, &word, &word, &word, &word, &word, &word) & 1);
    CHECK(str$append(&joined, &joined) & 1 && joined.dsc$w_length == 28);
    CHECK(str$free1_dx(&joined) & 1 && !joined.dsc$a_pointer);
    CHECK(sys$fao(&control, &length, &output, &word, "cd", -1) & 1 && IS(text, length, "ab cd -1"));
    struct dsc$descriptor_a array = {1, DSC$K_DTYPE_T, DSC$K_CLASS_A, "xyz", .dsc$l_arsize = 3};
    CHECK(lib$len(&array) == 3);
    CHECK(lib$set_symbol(&word) == LIB$_WRONUMARG);
}

CASE(item_lists)
{
    char value[8];
    unsigned short length;
    int process = 0;
    IOSB status;
    $DESCRIPTOR(table, "LNM$PROCESS");
    $DESCRIPTOR(name, "COLOUR");
    struct {
        short length, code;
        void *buffer, *returned;
        int end;
    } create = {3, LNM$_STRING, "red"}, translate = {sizeof value, LNM$_STRING, value, &length};
    CHECK(sys$crelnm(0, &table, &name, 0, &create) & 1);
    CHECK(sys$trnlnm(0, &table, &name, 0, &translate) & 1 && IS(value, length, "red"));
    ILE3 list[] = {{sizeof process, JPI$_PID, &process}, {0}};
    CHECK(sys$getjpiw(0, 0, 0, list, &status, 0, 0) & 1 && status.iosb$w_status == SS$_NORMAL);
    CHECK(process != 0);

    $DESCRIPTOR(file, "[A]BC.D");
    ILE2 parts[] = {{0, FSCN$_NAME}, {0, FSCN$_DEVICE, value}, {0}};
    CHECK(sys$filescan(&file, parts, 0) & 1 &&
          IS(parts[0].ile2$ps_bufaddr, parts[0].ile2$w_length, "BC"));
    CHECK(!parts[1].ile2$ps_bufaddr);
}

CASE(mathematics)
{
    float sine, cosine, terms[] = {2, 0, 1}, value;
    double complex root;
    CHECK(mth$sqrt(&(float){6.25f}) == 2.5f && mth$gsqrt(&(double){1e100}) == 1e50);
    CHECK(mth$dsqrt_r5(6.25) == 2.5 && mth$jnint(&(float){-2.5f}) == -3);
    CHECK(mth$amax1(&(float){1}, &(float){3}, &(float){2}) == 3);
    CHECK(ots$powdj(1.5, 2) == 2.25 && ots$powjj(3, 4) == 81 && ots$powhj_r3(1.5, 2) == 2.25);
    CHECK(ots$mulcg_r3(1, 2, 3, 4) == -5 + 10 * I && ots$divc(4, 2, 2, 0) == 2 + I);
    mth$cdsqrt(&root, &(double complex){-4});
    mth$sincosd(&(float){90}, &sine, &cosine);
    CHECK(root == 2 * I && sine == 1 && cosine == 0);
    CHECK(lib$polyf(&(float){3}, &(short){2}, terms, &value) & 1 && value == 19);
    CHECK(lib$ab_upcase['a'] == 'A' && $VMS_STATUS_FAC_NO(RMS$_EOF) == 1);
}

static int on_message(struct dsc$descriptor_s *text, long parameter)
{
    completions +=
        parameter == 9 && IS(text->dsc$a_pointer, text->dsc$w_length, "%SYSTEM-F-ABORT, abort");
    return 0;
}

static void on_timer(long parameter)
{
    completions += parameter;
    sys$wake(0, 0);
}

CASE(action_routines_and_asts)
{
    long long soon = -10000;
    int message[] = {1, SS$_ABORT};
    CHECK(sys$putmsg(message, on_message, 0, 9) & 1 && completions == 1);
    CHECK(sys$setimr(0, &soon, on_timer, 4, 0) & 1 && sys$hiber() & 1 && completions == 5);
    CHECK(lib$init_timer() & 1);
}

CASE(pages)
{
    static char own[1024] __attribute__((aligned(512))) = "old";
    unsigned range[2], nowhere[] = {0x50000000, 0x50000000};
    CHECK(sys$expreg(2, range, 0, 0) == SS$_NORMAL);
    memset((char *)(long)range[0], 1, 1024);
    range[0] = range[1] = (long)own;
    CHECK(sys$cretva(range, 0, 0) == SS$_NORMAL && own[0] == 0);
    CHECK(!(sys$cretva(nowhere, 0, 0) & 1));
}

static void on_exit_of_image(int *status)
{
    printf("exit handler: %X\n", *status);
}

CASE(ends_with_an_exit_handler_and_qio)
{
    static int reason;
    static struct {
        void *link;
        void (*handler)(int *);
        int count, *status;
    } block = {0, on_exit_of_image, 1, &reason}, cancelled = {0, on_exit_of_image, 1, &reason};
    unsigned short channel;
    $DESCRIPTOR(terminal, "TT");
    CHECK(sys$dclexh(&block) & sys$dclexh(&cancelled) & 1 && sys$canexh(&cancelled) & 1);
    CHECK(sys$assign(&terminal, &channel, 0, 0) & 1);
    printf("C, ");
    sys$qiow(0, channel, IO$_WRITEVBLK, 0, 0, 0, "QIO\n", 4, 0, 0, 0, 0);
    sys$exit();
}

CASE(ends_with_a_high_pointer_in_a_fab)
{
    name_file("X");
    fab.fab$l_fna = mmap(NULL, 4096, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    sys$open(&fab);
}

CASE(ends_with_a_call_that_has_no_count)
{
    int (*routine)() = lib$day, days;
    routine(&days, &days, &days);
}

CASE(ends_with_a_refused_routine)
{
    exit(lib$spawn() & 1 ? 3 : 0);
}

static int weigh(int a, int b, int c, int d, int e, int f)
{
    return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f;
}

static int weigh_more(int a, int b, int c, int d, int e, int f, int g, int h)
{
    return weigh(a, b, c, d, e, f) + 7 * g + 8 * h;
}

CASE(a_call_back_gets_every_longword)
{
    int list[] = {6, 1, -2, 3, 4, 5, 6, 7, -8};
    CHECK(lib$callg(list, weigh) == 83);
    list[0] = 8;
    CHECK(lib$callg(list, weigh_more) == 68);
}
