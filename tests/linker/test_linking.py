"""Linking sources: where psects go, how symbols are resolved, and what the linker says."""
import os
import re
import struct
from pathlib import Path

from harness import macro32
from linker.formats import link, link_failure, memory, module, reference, write

MAIN = """\
        .TITLE  MAIN
        .ENTRY  START, ^M<>
        PUSHAQ  GREETING
        CALLS   #1, SAY
        RET
        .END    START
"""
SAY = """\
        .TITLE  SPEECH
GREETING::
        .ASCID  /hello/
        .ENTRY  SAY, ^M<>
        CALLG   (AP), G^LIB$PUT_OUTPUT
        RET
        .END
"""


def source(title, text):
    return f".TITLE {title}\n" + text.replace(" | ", "\n") + "\n.END\n"


def test_objects_link_into_an_image_that_runs():
    macro32("asm", *write(main_mar=MAIN, say_mar=SAY))
    assert macro32("link", "main.obj", "say.obj").stderr == ""
    assert macro32("run", "main.exe").stdout == "hello\n"
    assert macro32("run", "MAIN.OBJ", "say.mar").stdout == "hello\n"


def test_a_name_without_a_type_runs_its_image_unless_that_is_stale():
    macro32("link", *write(main_mar=MAIN, say_mar=SAY))
    result = macro32("run", "main")
    assert (result.stdout, result.stderr) == ("hello\n", "")
    assert macro32("run", "MAIN", "say").stdout == "hello\n"
    os.utime("main.exe", (0, 0))
    assert re.match(r"\S*main.mar: warning: this is newer than \S*main.exe.*undefined symbol",
                    macro32("run", "main", status=1).stderr, re.S)


def test_sections_are_in_the_order_of_their_attributes_and_psects_of_their_names():
    image = link(a_mar=source("A", """BLANK: .BYTE 1
        .PSECT V, VEC, NOWRT, NOEXE | V: .BYTE 1
        .PSECT CODE, NOWRT | CODE: .BYTE 1
        .PSECT DATA_B, NOEXE, LONG | DATA_B: .BYTE 1
        .PSECT DATA_A, NOEXE | DATA_A: .BYTE 1
        .PSECT TEXT, NOWRT, NOEXE | TEXT: .BYTE 1"""))
    assert image.values == dict(TEXT=0x200, DATA_A=0x400, DATA_B=0x404, CODE=0x600, BLANK=0x800,
                                V=0xA00)
    assert [writable for _, _, writable, _ in image.segments] == [0, 1, 0, 1, 0]


def test_concatenated_parts_follow_each_other_at_their_own_alignment():
    image = link(a_mar=source("A", ".PSECT P, LONG | A: .BLKB 10"),
                 b_mar=source("B", ".PSECT P, LONG | B: .BLKB 1"),
                 c_mar=source("C", ".PSECT P, BYTE | C: .BLKB 1"))
    assert image.values == dict(A=0x200, B=0x20C, C=0x20D)


def test_overlaid_parts_share_an_address_and_the_largest_size():
    image = link(a_mar=source("A", ".PSECT P, OVR | COMMON:: .BYTE 1, 2 | .PSECT Q | AFTER: .BYTE"),
                 b_mar=source("B", ".PSECT P, OVR | COMMON:: .BLKB 1 | .BYTE 3, 4"))
    assert (image.values, image.messages) == (dict(COMMON=0x200, AFTER=0x203), "")
    assert memory(image, 0x200, 3) == bytes([1, 3, 4])


def test_psects_that_disagree():
    image = link(a_mar=source("A", ".PSECT P, NOWRT | .BYTE"),
                 b_mar=source("B", ".PSECT P | .BYTE"))
    assert "modules A and B disagree whether psect P is WRT or NOWRT" in image.messages


def test_space_that_is_only_reserved_takes_no_room_in_the_file():
    image = link(a_mar=source("A", ".BYTE 1 | .BLKB 100000000 | LAST: .BYTE 2 | .BLKB 100000000"))
    assert Path("out.exe").stat().st_size < 2000
    assert memory(image, image.values["LAST"], 2) == b"\2\0"
    assert sum(size for _, size, _, _ in image.segments) == (200000002 + 511) // 512 * 512


def test_weak_symbols():
    image = link(a_mar=source("A", ".WEAK ABSENT, BOTH, ONLY | BOTH == 1 | ONLY == 2"),
                 b_mar=source("B", ".WEAK ABSENT | .LONG ABSENT, BOTH, ONLY"),
                 c_mar=source("C", "BOTH == 3"))
    assert (memory(image, 0x200, 12), image.messages) == (struct.pack("<3I", 0, 3, 2), "")


def test_a_module_overrides_the_system():
    image = link(a_mar=source("A", ".LONG SS$_NORMAL, SS$_ACCVIO, LIB$STOP"),
                 b_mar=source("B", "SS$_NORMAL == 7 | LIB$STOP == 9"))
    assert (memory(image, 0x200, 12), image.imports) == (struct.pack("<3I", 7, 12, 9), [])


def test_a_symbol_defined_twice_must_have_one_value():
    assert "b.mar: error: module B defines X, which module A of a.mar has defined already" in \
        link_failure(a_mar=source("A", "X:: .BYTE"), b_mar=source("B", "X:: .BYTE"))
    assert not link(a_mar=source("A", "X == 1"), b_mar=source("B", "X == 1")).messages


def test_a_routine_is_reached_in_every_way():
    write(a_mar="""
TEXT:   .ASCID  /x/
ARGS:   .LONG   1, TEXT
CELL:   .ADDRESS LIB$PUT_OUTPUT
VECTOR: .MASK   LIB$PUT_OUTPUT
        JMP     LIB$PUT_OUTPUT+2
        .ENTRY  START, ^M<R2>
        CALLG   ARGS, LIB$PUT_OUTPUT
        CALLG   ARGS, G^LIB$PUT_OUTPUT
        CALLG   ARGS, @#LIB$PUT_OUTPUT
        CALLG   ARGS, @CELL
        MOVL    #LIB$PUT_OUTPUT, R2
        CALLG   ARGS, (R2)
        CALLG   ARGS, VECTOR
        RET
        .END    START
""")
    assert macro32("run", "a.mar").stdout == "x\n" * 6


def test_an_undefined_symbol_names_its_users_and_the_nearest_name():
    report = link_failure(main_mar=MAIN.replace("SAY", "SAYY"), say_mar=SAY,
                          c_mar=source("C", "TABLE: .LONG 1 | .LONG SAYY"))
    assert report == ("main.mar:4:21: error: undefined symbol SAYY, used by START in module MAIN "
                      "and TABLE in module C; did you mean SAY? [UDFSYM]\n"
                      "        CALLS   #1, SAYY\n"
                      "                    ^\n")


def test_every_undefined_symbol_is_reported_with_advice_of_its_kind():
    report = link_failure(
        a_mar=source("A", "LOOP: BRW LOPO | .LONG RMS$_EOFF | .LONG LIB$PUT_OUTPT | .LONG HIDDEN"),
        b_mar=source("B", "HIDDEN: .BYTE"))
    assert re.findall(r"a.mar:(\d):.*; (.*) \[", report) == [
        ("2", "did you mean LOOP?"),
        ("3", "did you mean RMS$_EOF?"),
        ("4", "did you mean LIB$PUT_OUTPUT?"),
        ("5", "module B defines it, but not as a global (::)")]


def test_a_routine_of_an_absent_library_says_so():
    report = link_failure(a_mar=source(
        "A", "CALLS #0,G^SMG$PUT_CHARS | CALLS #0,G^SOR$BEGIN_SORT | .LONG CLI$_PRESNT"))
    assert re.findall(r"symbol (\S+),.*; (.*) \[", report) == [
        ("SMG$PUT_CHARS", "macro32 does not have the screen library SMG$"),
        ("SOR$BEGIN_SORT", "macro32 does not have the sort library SOR$"),
        ("CLI$_PRESNT", "did you mean CLI$_PRESENT?")]


def test_an_undefined_symbol_in_a_macro_shows_the_call():
    report = link_failure(a_mar=source("A", ".MACRO GO | JMP NOWHERE | .ENDM | NOP | GO ; here"))
    assert report.startswith("a.mar:6") and "\nGO ; here\n" in report


def test_an_object_gives_the_line_of_an_undefined_symbol():
    macro32("asm", *write(main_mar=MAIN))
    assert "main.mar:4: error: undefined symbol SAY," in link_failure("main.obj")


def test_an_undefined_symbol_that_is_never_used_is_a_warning():
    assert "warning: undefined symbol UNUSED, declared by module A" in \
        link(a_obj=module("A", reference("UNUSED"))).messages


def test_a_flood_of_undefined_symbols_is_cut_short():
    report = link_failure(a_mar=source("A", " | ".join(f".LONG U{n}" for n in range(600))))
    assert report.count("undefined symbol U") == 500 and "100 more symbols are undefined" in report


def test_allow_undefined_traps_by_name():
    image = link("--allow-undefined", say_mar=SAY,
                 main_mar=MAIN.replace("RET", "CALLS #0, G^NOT$HERE\nRET"))
    assert "warning: undefined symbol NOT$HERE" in image.messages
    done = macro32("run", "out.exe", status=1)
    assert done.stdout == "hello\n" and "NOT$HERE" in done.stderr


def test_a_branch_that_cannot_reach_gives_its_line():
    assert "a.mar:3: error: FAR is 200 bytes away, too far for a byte displacement" in \
        link_failure(a_mar=source("A", "NOP | BSBB FAR"),
                     b_mar=source("B", ".BLKB 200 | FAR:: RSB"))


def test_the_first_transfer_address_holds():
    image = link(main_mar=MAIN, say_mar=SAY.replace(".END", ".END SAY"))
    assert image.transfer == image.values["START"] and "MULTFR" in image.messages


def test_no_transfer_address():
    assert "USRTFR" in macro32("link", *write(say_mar=SAY)).stderr


def test_the_mistakes_of_every_source_are_shown():
    report = link_failure(a_mar=source("A", "WRONG"), b_mar=source("B", "MISTAKEN"))
    assert "a.mar:2" in report and "b.mar:2" in report


def test_the_map():
    link("--map", main_mar=MAIN, say_mar=SAY)
    rows = [" ".join(line.split()) for line in Path("out.map").read_text().splitlines()]
    for row in ["Transfer address 00000200 START",
                ". BLANK . 00000200 00000226 00000027 ( 39.) BYTE 0 "
                "NOPIC,USR,CON,REL,LCL,NOSHR,EXE,RD,WRT,NOVEC",
                "SPEECH 00000210 00000226 00000017 ( 23.) BYTE 0",
                "LIB$PUT_OUTPUT (run-time) SPEECH", "SAY 0000021D-R SPEECH MAIN", "0000021D-R SAY"]:
        assert row in rows


def test_lines_of_several_files_and_psects():
    write(b_mar="\n" * 70000 + "NOP\n.PSECT A\nNOP\n.END\n")
    write(a_mar=".PSECT A\nNOP\n.BLKB 300\nNOP\n.PSECT B\n" + "NOP\n" * 600)
    image = link("a.mar+b.mar")
    assert image.sources == [(b"a.mar",), (b"b.mar",)]
    assert [line for line in image.lines if line[1]] == [
        (0x200, 2, 0), (0x32D, 4, 0), (0x32E, 70003, 1),
        *((0x32F + n, 6 + n, 0) for n in range(600)), (0x32F + 600, 70001, 1)]


def test_source_date_epoch_makes_every_output_the_same_anywhere():
    def build(folder, zone):
        Path(folder).mkdir()
        Path(folder, "main.mar").write_text(MAIN)
        Path(folder, "say.mar").write_text(SAY)
        options = dict(cwd=folder, env={**os.environ, "SOURCE_DATE_EPOCH": "86400", "TZ": zone})
        macro32("asm", Path(folder, "main.mar").resolve(), "say.mar", **options)
        macro32("lib", "create", "say.olb", "say.obj", **options)
        macro32("link", "main.obj", "say.olb", "--map", **options)
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}

    first = build("one", "UTC0")
    assert first == build("another", "XXX-9")
    assert b"linked  2-JAN-1970 00:00" in first["main.map"]


def test_a_failure_keeps_the_old_image_and_no_input_is_overwritten():
    write(main_mar=MAIN, say_mar=SAY, main_exe="old")
    macro32("link", "main.mar", status=1)
    macro32("link", "main.mar", "say.mar", "--map=absent/main.map", status=1)
    assert Path("main.exe").read_text() == "old"
    assert "is an input" in macro32("link", "main.mar", "say.mar", "-o", "say.mar", status=1).stderr
    assert Path("say.mar").read_text() == SAY
