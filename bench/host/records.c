/* usage: records PUTS KEYED RECORDS. Does what records.mar does. */
#include <rms.h>
#include <starlet.h>
#include <stdlib.h>

enum {
    SIZE = 64,
    STEP = 7919,
};

int main(int argc, char **argv)
{
    if (argc != 4)
        return EXIT_FAILURE;
    int puts = atoi(argv[1]), keyed = atoi(argv[2]), records = atoi(argv[3]);
    int record[SIZE / sizeof(int)] = {0};
    struct FAB file = cc$rms_fab;
    struct RAB stream = cc$rms_rab;
    struct XABKEY key = cc$rms_xabkey;
    file.fab$l_fna = "BENCH.DAT";
    file.fab$b_fns = 9;
    file.fab$b_rfm = FAB$C_FIX;
    file.fab$w_mrs = stream.rab$w_rsz = stream.rab$w_usz = SIZE;
    file.fab$l_fop = FAB$M_DFW | FAB$M_SUP;
    stream.rab$l_fab = &file;
    stream.rab$l_kbf = stream.rab$l_rbf = stream.rab$l_ubf = (char *)record;
    stream.rab$b_ksz = key.xab$b_siz0 = sizeof(int);
    key.xab$b_dtp = XAB$C_BN4;
    if (keyed) {
        file.fab$b_org = FAB$C_IDX;
        file.fab$l_xab = &key;
        stream.rab$b_rac = RAB$C_KEY;
    }
    int status = (puts ? sys$create(&file) : sys$open(&file)) & 1 && sys$connect(&stream) & 1;
    for (int left = records, number = 0; left > 0 && status & 1; left--) {
        record[0] = number;
        status = puts ? sys$put(&stream) : sys$get(&stream);
        number += number + STEP < records ? STEP : STEP - records;
    }
    return status & sys$close(&file) & 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
