"""Programs that use shareable images."""
import shutil
from pathlib import Path

import pytest

from harness import macro32
from images.formats import program, shareable, vms_program

DATA = Path(__file__).with_name("data")
CODE = "\t.PSECT CODE, PIC, SHR, NOWRT\n"
GREET = CODE + "\t.ENTRY GREET, 0\n\tSAY hello\n\tRET\n"
CALL = "CALLS #0, G^GREET"


@pytest.fixture(params=["macro32", "vms"])
def link(request):
    return lambda body, data="", *inputs: macro32(
        "link", f"--format={request.param}", program(body, data), *(inputs or ["lib.exe"]))


def output(*arguments):
    return macro32("run", *(arguments or ["main.exe", "lib.exe"])).stdout.split()


@pytest.mark.parametrize("way", ["elsewhere/lib.exe", "--define LIB=elsewhere/lib.exe",
                                 "--define LIB=[.ELSEWHERE]LIB", "--define SYS$SHARE=elsewhere"])
def test_the_ways_to_find_an_image(link, way):
    shareable("lib", GREET)
    link(CALL)
    Path("elsewhere").mkdir()
    shutil.move("lib.exe", "elsewhere")
    assert output("main.exe", *way.split()) == ["hello"]


def test_each_missing_image_is_named_with_the_option_to_give(link):
    shareable("lib", GREET)
    shareable("other", "X==1")
    link(CALL, "", "lib.exe", "other.exe")
    message = macro32("run", "main.exe", status=1).stderr
    assert "--define LIB=FILE" in message and "--define OTHER=FILE" in message
    assert "Needs OTHER, GSMATCH=LEQUAL,1,0\n" in macro32("dump", "main.exe").stdout


@pytest.mark.parametrize("inputs", ["main.mar lib.exe", "lib.exe main.mar", "main.mar use.opt"])
def test_a_source_runs_with_an_image(inputs):
    shareable("lib", GREET)
    program(CALL)
    Path("use.opt").write_text("LIB/SHAREABLE\nSYS$SHARE:LIBRTL/SHAREABLE\n")
    assert output(*inputs.split()) == ["hello"]


def test_a_second_program_or_definition_after_an_image_is_refused(link):
    Path("main.cld").write_text("define verb main\n")
    link("", "", "main.cld")
    assert "a second program" in macro32("run", "main.exe", "main.exe", status=1).stderr
    assert "definition linked in" in macro32("run", "main.exe", "main.cld", status=1).stderr


def test_a_source_may_ask_for_an_image():
    shareable("lib", GREET)
    assert output(program(CALL, '.LINK "LIB"/SHAREABLE')) == ["hello"]


def test_every_kind_of_reference(link):
    shareable("lib", GREET + "SEVEN == 7\nPOINTER:: .ADDRESS 0, GREET")
    link(f"{CALL}\n CALLS #0, GREET\n CALLS #0, @CELL\n MOVL G^POINTER+4, R2\n CALLS #0, (R2)\n"
         " CMPB #SEVEN, #7\n BEQL 1$\n HALT\n1$:", "CELL: .ADDRESS GREET")
    assert output() == ["hello"] * 4


def test_a_transfer_vector_lets_the_image_change(link):
    vector = "\t.PSECT $V, PIC, SHR, NOWRT\n\t.TRANSFER GREET\n\t.MASK GREET\n\tJMP L^GREET+2\n"
    shareable("lib", vector + GREET, "")
    link(CALL)
    shareable("lib", vector + CODE + ".BLKB 1000\n" + GREET.replace("hello", "again"), "")
    assert output() == ["again"]


@pytest.mark.parametrize("linked, found, runs", [
    ("LEQUAL,1,5", "LEQUAL,1,5", True), ("LEQUAL,1,5", "LEQUAL,1,6", True),
    ("LEQUAL,1,5", "LEQUAL,1,4", False), ("LEQUAL,1,5", "LEQUAL,2,5", False),
    ("EQUAL,1,5", "EQUAL,1,5", True), ("EQUAL,1,5", "EQUAL,1,6", False),
    ("ALWAYS,3,5", "EQUAL,1,0", True),
])
def test_gsmatch(link, linked, found, runs):
    shareable("lib", GREET, f"GSMATCH={linked}\nUNIVERSAL=GREET")
    link(CALL)
    shareable("lib", GREET, f"GSMATCH={found}\nUNIVERSAL=GREET")
    done = macro32("run", "main.exe", "lib.exe", status=0 if runs else 1)
    assert done.stdout == "hello\n" * runs and ("GSMATCH does not allow" in done.stderr) != runs


COMMON = "\t.PSECT BLOCK, PIC, OVR, GBL, NOEXE, WRT, LONG\n"


def test_a_common_psect_is_the_images_own(link):
    shareable("lib", COMMON + "\t.LONG 0\nTEXT: .ASCID /abc/\n" + CODE
              + ".ENTRY SHOW, 0\n PUSHAQ TEXT\n CALLS #1, G^LIB$PUT_OUTPUT\n RET")
    link("MOVB #^A/X/, FIRST\n MOVB #^A/Y/, G^SECOND\n CALLS #0, G^SHOW",
         COMMON + ".BLKB 12\nFIRST: .BLKB 1\nSECOND:: .BLKB 1")
    assert output() == ["XYc"]


@pytest.mark.parametrize("data, message", [(".BLKL 2", "SHRPSCLNG"), (".LONG 1", "OUTSIMG")])
def test_a_program_can_neither_lengthen_nor_fill_such_a_psect(data, message):
    shareable("lib", COMMON + "\t.LONG 0\n" + GREET)
    assert message in macro32("link", program("", COMMON + data), "lib.exe", status=1).stderr


def test_images_are_loaded_once_and_initialized_from_the_bottom(link):
    def initializing(name):
        return (f"{CODE}INIT: .WORD 0\n SAY {name}\n RET\n"
                ".PSECT LIB$INITIALIZE, GBL, NOEXE, NOWRT, LONG\n.ADDRESS INIT\n")

    shareable("low", GREET + initializing("low"), "UNIVERSAL=GREET")
    shareable("lib", f"{CODE}.ENTRY RELAY, 0\n {CALL}\n RET\n" + initializing("lib"),
              "UNIVERSAL=RELAY", "low.exe")
    link(f"CALLS #0, G^RELAY\n {CALL}", "", "lib.exe", "low.exe")
    assert output("main.exe", "--define", "SYS$SHARE=.") == ["low", "lib", "hello", "hello"]


def test_an_image_has_its_messages_and_its_lines(link):
    Path("texts.msg").write_text(".FACILITY OURS, 7\n.SEVERITY FATAL\nBROKE <it broke>\n.END\n")
    shareable("lib", CODE + ".ENTRY FAIL, 0\n PUSHL #OURS_BROKE\n CALLS #1, G^LIB$STOP",
              "UNIVERSAL=FAIL", "texts.msg")
    link("CALLS #0, G^FAIL")
    lines = macro32("run", "main.exe", "lib.exe", status=1).stderr.splitlines()
    assert lines[0] == "%OURS-F-BROKE, it broke"
    assert lines[3].split()[:2] == ["LIB", "FAIL"] and "lib.mar:" in lines[3]


def test_a_real_image_replaces_a_built_in_one_only_when_it_is_named():
    shareable("librtl", CODE + ".BLKB ^X478\n.ENTRY LIB$PUT_OUTPUT, 0\n $EXIT_S #44",
              "GSMATCH=LEQUAL,1,14\nUNIVERSAL=*\nPSECT_ATTR=TEXTS,PIC")
    vms_program("SAY built-in")
    assert output("main.exe", "--define", "SYS$SHARE=.") == ["built-in"]
    assert "ABORT" in macro32("run", "main.exe", "--define", "LIBRTL=librtl.exe", status=1).stderr


def finding(image, symbol, then="CALLS #0, @VALUE", defaults=""):
    return program("PUSHAQ DEFAULTS\n PUSHAL VALUE\n PUSHAQ SYMBOL\n PUSHAQ IMAGE\n"
                   f" CALLS #4, G^LIB$FIND_IMAGE_SYMBOL\n BLBS R0, 1$\n RET\n1$: {then}",
                   f'IMAGE: .ASCID "{image}"\nSYMBOL: .ASCID /{symbol}/\nVALUE: .LONG 0\n'
                   f"DEFAULTS: .ASCID /{defaults}/")


def test_find_image_symbol():
    shareable("lib", GREET)
    assert output(finding("lib", "greet"), "--define", "LIB=lib.exe") == ["hello"]
    assert output(finding("lib", "greet", defaults="SYS$DISK:[]")) == ["hello"]
    assert output(finding("LIBRTL", "LIB$PUT_OUTPUT", "PUSHAQ IMAGE\n CALLS #1, @VALUE")) == \
        ["LIBRTL"]


@pytest.mark.parametrize("image, symbol, message", [
    ("ABSENT", "GREET", "%LIB-E-ACTIMAGE, error activating image ABSENT\n-RMS-E-FNF"),
    ("LIB", "ABSENT", "KEYNOTFOU"),
    ("[]LIB", "GREET", "IVLOGNAM"),
    ("TEXT", "GREET", "it is not an image"),
])
def test_find_image_symbol_fails(image, symbol, message):
    shareable("lib", GREET)
    Path("text.exe").write_text("no image\n")
    done = macro32("run", finding(image, symbol), "--define", "SYS$SHARE=.", status=1)
    assert message in done.stderr


def test_an_image_out_of_reach_is_not_loaded():
    shareable("lib", GREET)
    Path("inner").mkdir()
    shutil.move(finding("LIB", "GREET", defaults="[-]"), "inner")
    done = macro32("run", "main.mar", cwd="inner", status=1)
    assert done.stdout == "" and "ACTIMAGE" in done.stderr


def test_neither_kind_of_image_passes_for_the_other():
    shareable("lib", GREET)
    vms_program(CALL, "", "lib.exe")
    assert "cannot run by itself" in macro32("run", "lib.exe", status=1).stderr
    for command in (["link", "lib.mar", "main.exe", "-o", "x.exe"],
                    ["run", "main.exe", "--define", "LIB=main.exe"]):
        assert "it is a program, not a shareable image" in macro32(*command, status=1).stderr


@pytest.mark.parametrize("image", ["version_2.exe", "vms.exe"])
def test_the_kept_samples_run(image):
    """They were made of examples/shareable, and are never made again."""
    assert output(DATA / image, DATA / "sums.exe") == "The total is 385".split()
    assert (DATA / "version_2.exe").read_bytes()[0] == 2


def test_an_image_that_needs_no_other_keeps_version_1():
    macro32("link", program("SAY a"))
    assert Path("main.exe").read_bytes()[0] == 1
