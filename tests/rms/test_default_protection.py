"""SYS$SETDFPROT, and the files that are created afterwards."""
import os
from pathlib import Path

import pytest

from harness import CHECK_MACROS, macro32


@pytest.mark.parametrize("wanted, mode", [("F000", 0o640), ("0000", 0o644)])
def test_it_starts_as_the_umask_and_can_only_narrow_that(wanted, mode):
    Path("test.mar").write_text(f"""
FAB:    $FAB    FNM=<NEW.TXT>, RAT=CR
WORD:   .LONG   ^X{wanted}
        .ENTRY  MAIN, 0
        PUSHAW  WORD
        PUSHAW  WORD
        CALLS   #2, G^SYS$SETDFPROT
        EXPECT_STATUS RMS$_NORMAL
        MOVL    WORD, R0
        EXPECT_STATUS <^XAA00>
        $CREATE FAB
        $CLOSE  FAB
        RET
        .END    MAIN""")
    macro32("run", "--library", CHECK_MACROS, "test.mar", preexec_fn=lambda: os.umask(0o022))
    assert Path("new.txt").stat().st_mode & 0o777 == mode
