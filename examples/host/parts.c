/* Builds an indexed file with two keys, and reads it both ways. This is C as written for VMS.
 *
 *     cc parts.c $(pkg-config --cflags --libs macro32)
 *     ./a.out && macro32 rms type parts.idx
 */
#include <lib$routines.h>
#include <rms.h>
#include <starlet.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    char number[4], shelf[2], name[10];
} Part;

static const char *const stock[] = {"0310B2washer    ", "0042A1bolt      ", "0107B2nut       "};

static void check(int status)
{
    if (!(status & 1))
        lib$stop(status);
}

static void show(const Part *part)
{
    printf("  %.4s on %.2s: %.*s\n", part->number, part->shelf, (int)strcspn(part->name, " "),
           part->name);
}

int main(void)
{
    struct FAB fab = cc$rms_fab;
    struct RAB rab = cc$rms_rab;
    struct XABKEY by_number = cc$rms_xabkey, by_shelf = cc$rms_xabkey;
    Part part;

    fab.fab$l_fna = "PARTS.IDX";
    fab.fab$b_fns = strlen(fab.fab$l_fna);
    fab.fab$b_org = FAB$C_IDX;
    fab.fab$b_rfm = FAB$C_FIX;
    fab.fab$w_mrs = sizeof part;
    fab.fab$b_fac = FAB$M_PUT | FAB$M_GET;
    fab.fab$l_fop = FAB$M_SUP;
    fab.fab$l_xab = &by_number;
    by_number.xab$b_siz0 = sizeof part.number;
    by_number.xab$l_nxt = &by_shelf;
    by_shelf.xab$b_ref = 1;
    by_shelf.xab$w_pos0 = offsetof(Part, shelf);
    by_shelf.xab$b_siz0 = sizeof part.shelf;
    by_shelf.xab$b_flg = XAB$M_DUP;
    check(sys$create(&fab));

    rab.rab$l_fab = &fab;
    rab.rab$l_ubf = (char *)&part;
    rab.rab$w_usz = sizeof part;
    check(sys$connect(&rab));
    rab.rab$b_rac = RAB$C_KEY;
    for (size_t i = 0; i < sizeof stock / sizeof *stock; i++) {
        rab.rab$l_rbf = (char *)stock[i];
        rab.rab$w_rsz = sizeof part;
        check(sys$put(&rab));
    }

    puts("By number:");
    rab.rab$b_rac = RAB$C_SEQ;
    check(sys$rewind(&rab));
    while (sys$get(&rab) != RMS$_EOF) {
        check(rab.rab$l_sts);
        show(&part);
    }

    puts("The first on shelf B2:");
    rab.rab$b_rac = RAB$C_KEY;
    rab.rab$b_krf = 1;
    rab.rab$l_kbf = "B2";
    rab.rab$b_ksz = 2;
    check(sys$get(&rab));
    show(&part);
    check(sys$close(&fab));
    return 0;
}
