"""LBR$, on libraries that macro32 lib makes. The statuses and the layout of help are those that
VMS 7.1 gave: see "Sources" in docs/utilities.md."""
from pathlib import Path

import pytest

from harness import CHECK_MACROS, macro32
from harness.programs import check_program

DATA = Path(__file__).parent / "data"

FRUIT = """\
! A comment.
1 Apple
 Round.
2 Colours
 Many.
3 Red
 Ripe.
2 Cores
2Nospace is text.
2 Qualifiers
/PEEL
 Takes the skin off.
/PIP=n
 Leaves n.
1 APPLESAUCE
 Soft.
1 HELP
 Ask.
2 Hints
1 banana
 Long.
"""
MORE = "Additional information available:"
APPLE_LIST = f"|  {MORE}||  Colours    Cores      Qualifiers|  /PEEL      /PIP=n|"
TOPICS = "||  Apple      APPLESAUCE banana     HELP|"


@pytest.fixture(autouse=True)
def libraries():
    Path("fruit.hlp").write_text(FRUIT)
    Path("nuts.hlp").write_text("1 Almond\n Hard.\n")
    Path("first.txt").write_text("one\n\nthree words here\n")
    Path("second.for").write_text("two\n")
    Path("code.mar").write_text(".TITLE CODE\n.IDENT /V2/\nALPHA:: RSB\nBETA:: RSB\n.END\n")
    for words in ("fruit.hlb fruit.hlp", "nuts.hlb nuts.hlp", "texts.tlb second.for first.txt",
                  "code.olb code.mar"):
        macro32("lib", "create", *words.split())


def run(*lines, options=(), **others):
    Path("p.mar").write_text("\n".join(["$HLPDEF", "$LBRDEF", ".ENTRY MAIN, 0", *lines, "RET",
                                        ".END MAIN", ""]))
    return macro32("run", f"--library={CHECK_MACROS}", *options, "p.mar", **others)


def output_help(keys, flags="0", **others):
    done = run(f'CALL LBR$OUTPUT_HELP, G^LIB$PUT_OUTPUT, &60, <"{keys}">, <"fruit">, &{flags}, '
               "G^LIB$GET_INPUT", **others)
    return done.stdout[:-1].replace("\n", "|")


@pytest.mark.parametrize("name", ["modules", "get_help"])
def test_program(name):
    check_program(DATA / f"{name}.mar")


@pytest.mark.parametrize("keys, wanted", [
    ("apple", "|APPLE||   Round.||" + APPLE_LIST),
    ("ban", "|banana||   Long.|"),
    ("apple col red", "|APPLE||  Colours||    Red||       Ripe.|"),
    ("apple cor", "|APPLE||  Cores||    2Nospace is text.|"),
    ("apple/pe", "|APPLE||  /PEEL|   Takes the skin off.|"),
    ("apple q /pi", "|APPLE||  Qualifiers||    /PIP=n|     Leaves n.|"),
    ("apple q", "|APPLE||  Qualifiers||    /PEEL|"
                "     Takes the skin off.|    /PIP=n|     Leaves n.|"),
    ("apple q pip", "|APPLE||  Qualifiers|    Sorry, no documentation on APPLE Q PIP|"),
    ("*SA%CE", "|APPLESAUCE||   Soft.|"),
    ("help...", "|HELP||   Ask.|||HELP||  Hints||"),
    ("apple pie", "|APPLE|  Sorry, no documentation on APPLE PIE||" + APPLE_LIST),
    ("plum", f"  Sorry, no documentation on PLUM|||  {MORE}" + TOPICS),
    (" ", "|  Information available:" + TOPICS),
])
def test_the_layout_of_help(keys, wanted):
    assert output_help(keys) == wanted


def test_an_abbreviation_shows_every_topic_that_it_begins():
    assert output_help("app").split("|").count("APPLESAUCE") == 1
    assert "|Apple|" in output_help("app")


def test_help_on_help_comes_before_the_topics():
    assert output_help(" ", "HLP$M_HELP") == f"|HELP||   Ask.|||  {MORE}" + TOPICS


def test_prompting_goes_down_to_subtopics_and_up_again():
    shown = output_help("apple", "HLP$M_PROMPT", stdin="col\nred\n?\n\n\nban\n@nuts al\n\nhelp\n")
    words = [word for word in shown.replace("|", " ").split() if word.endswith(".")]
    assert words == ["Round.", "Many.", "Ripe.", "Many.", "Long.", "Hard."]


def test_the_prompts():
    done = run("CALL LBR$OUTPUT_HELP, QUIET,, <\"apple col\">, <\"fruit\">,, ASK", "RET",
               ".ENTRY QUIET, 0", "MOVL #1, R0", "RET",
               ".ENTRY ASK, 0", "CALL LIB$PUT_OUTPUT, @8(AP)")
    assert done.stdout.split("\r\n")[1:] == [
        "APPLE Colours Subtopic? \n", "APPLE Subtopic? \n", "Topic? \n"]


def test_a_topic_is_looked_for_in_the_libraries_of_the_process():
    define = ["--define", "HLP$LIBRARY=NUTS"]
    assert output_help("alm", "HLP$M_PROCESS", options=define) == "|Almond||   Hard.|"
    assert "Sorry" in output_help("alm", options=define)
    assert "banana" in output_help("plum", "HLP$M_PROCESS", options=define)


def test_a_library_is_in_sys_help_if_that_is_defined():
    Path("shelf").mkdir()
    Path("fruit.hlb").rename("shelf/fruit.hlb")
    assert "Long." in output_help("ban", options=["--define", "SYS$HELP=shelf/"])
    done = run('CALL LBR$OUTPUT_HELP, G^LIB$PUT_OUTPUT,,, <"fruit">, &0', status=1)
    assert "%LBR-E-OPENIN, error opening SYS$DISK:[000000]FRUIT.HLB; as input" in done.stderr


def test_output_help_checks_its_arguments():
    run("CALL LBR$OUTPUT_HELP, #0", "EXPECT_STATUS LBR$_ILLOUTROU",
        "CALL LBR$OUTPUT_HELP, MAIN", "EXPECT_STATUS LBR$_ILLINROU",
        "CALL LBR$OUTPUT_HELP, MAIN,,,, &0", "EXPECT_STATUS LBR$_NOHLPLIBS",
        "CALL LBR$OUTPUT_HELP, MAIN,,,, &0, #0, #0", "EXPECT_STATUS LBR$_TOOMNYARG",
        'CALL LBR$OUTPUT_HELP, FAIL,,, <"fruit">, &0', "EXPECT_STATUS SS$_ABORT",
        'CALL LBR$OUTPUT_HELP, FINE,,, <"fruit">,, FAIL', "EXPECT_STATUS LBR$_USRINPERR",
        "MOVL #1, R0", "RET", ".ENTRY FAIL, 0", "MOVL #SS$_ABORT, R0", "RET",
        ".ENTRY FINE, 0", "MOVL #1, R0")


def test_lib_makes_and_updates_help_and_text_libraries():
    assert macro32("lib", "list", "texts.tlb").stdout.split() == ["FIRST", "SECOND"]
    Path("new.hlp").write_text("1 BANANA\n Bent.\n")
    macro32("lib", "create", "fruit.hlb", "fruit.hlb", "new.hlp")
    assert macro32("lib", "list", "fruit.hlb").stdout.split() == [
        "Apple", "APPLESAUCE", "BANANA", "HELP"]
    assert macro32("lib", "extract", "fruit.hlb", "banana").stdout == "1 BANANA\n Bent.\n"


@pytest.mark.parametrize("text, message", [
    ("no key\n", "has no topic of help"),
    ("1 A\n1 a\n", "has a module named A too"),
    ("1 " + "K" * 40 + "\n", "takes names of 1 to 39 characters"),
])
def test_lib_refuses_bad_help(text, message):
    Path("bad.hlp").write_text(text)
    assert message in macro32("lib", "create", "bad.hlb", "bad.hlp", status=1).stderr
