"""Command definitions: their language, and how their verbs come to run a program."""
import re
import shutil
from pathlib import Path

import pytest

from harness import macro32
from harness.terminal import Terminal
from linker.formats import write
from project.probe import DATA, DEPOT, PROBE, answers, converse

TALLY = """DEFINE VERB TALLY
    IMAGE TOOLS:TALLY.EXE
    PARAMETER P1, LABEL=INPUT, PROMPT="File", VALUE(REQUIRED, TYPE=$FILE)
    QUALIFIER COUNT, VALUE(DEFAULT=1, TYPE=$NUMBER)
"""
TWO = "define verb add parameter p1 define verb drop synonym cut parameter p1"


def test_the_arguments_are_the_verb_s_line_and_the_image_remembers_it():
    write(tally_cld=TALLY)
    macro32("link", PROBE, "tally.cld")
    done = macro32("run", "probe.exe", "--", "parts.dat", "/cou=3",
                   stdin="=INPUT\n=COUNT\n=$LINE\n")
    assert answers(done) == ["OK PARTS.DAT", "OK 3", "OK TALLY PARTS.DAT/COU=3"]


@pytest.mark.parametrize("words, message", [
    (["a", "/bogus"], "%DCL-W-IVQUAL, unrecognized qualifier - check validity, spelling, and "
                      "placement\n \\BOGUS\\\n"),
    ([], "%DCL-W-INSFPRM, missing command parameters - supply all required parameters\n")])
def test_after_a_mistake_the_program_does_not_start(words, message):
    done = macro32("run", PROBE, *write(tally_cld=TALLY), "--", *words, stdin="?INPUT\n", status=1)
    assert (done.stdout, done.stderr) == ("", message)


def test_a_terminal_is_asked_for_a_missing_parameter():
    with Terminal("run", PROBE, *write(tally_cld=TALLY), "--", "/count") as terminal:
        terminal.answer("_File: ", "\r")
        terminal.answer("_File: ", "parts.dat\r=$LINE\r?FATAL\r")
        assert "TALLY/COUNT PARTS.DAT" in terminal.finish(status=1)
    with Terminal("run", PROBE, "tally.cld") as terminal:
        terminal.answer("_File: ", "\x04")
        assert "%" not in terminal.finish(status=1)


def test_the_first_command_can_be_brought_back():
    done = macro32("run", PROBE, *write(tally_cld=TALLY), "--", "one",
                   stdin=">tally two\n=INPUT\n<\n=INPUT\n")
    assert answers(done) == ["NORMAL", "OK TWO", "NORMAL", "OK ONE"]


def test_the_file_may_have_the_name_of_the_program_s_entry_point():
    write(probe_cld="define verb probe parameter p1")
    assert answers(macro32("run", PROBE, "probe.cld", "--", "x", stdin="=P1\n")) == ["OK X"]


def test_a_verb_is_chosen_among_several():
    write(two_cld=TWO)
    assert "choose one with --verb: ADD, DROP" in macro32("run", PROBE, "two.cld", status=1).stderr
    assert "the verbs are ADD, DROP, CUT" in macro32("link", PROBE, "two.cld", "--verb=x",
                                                     status=1).stderr
    macro32("link", PROBE, "two.cld", "--verb", "cut")
    assert answers(macro32("run", "probe.exe", stdin="=$VERB\n")) == ["OK DROP"]
    assert answers(macro32("run", "--verb=add", "probe.exe", stdin="=$VERB\n")) == ["OK ADD"]


@pytest.mark.parametrize("third, verb", [("define verb probe", "PROB"),
                                         ("define verb go image dev:[a]probe.exe", "GO")])
def test_the_verb_of_the_image_s_name_needs_no_choosing(third, verb):
    write(two_cld=f"{TWO} {third}")
    assert answers(macro32("run", PROBE, "two.cld", stdin="=$VERB\n")) == [f"OK {verb}"]


def test_a_table_that_the_program_refers_to_is_left_to_it():
    done = macro32("run", "-DPARSES", PROBE, DEPOT, "--", "/any", '"Thing"', stdin="=$LINE\n?LOG\n")
    assert (answers(done), done.stderr) == (['OK PROBE /ANY "Thing"', "ABSENT"], "")


def test_a_foreign_command_has_the_name_of_the_only_verb():
    write(table_cld="define verb tally")
    assert answers(converse("=$LINE", "=$VERB", definition="table.cld")) == ["OK TALLY", "OK TALL"]


def test_a_syntax_for_another_image_is_refused():
    write(two_cld="define verb a image one qualifier b syntax=b define syntax b image dev:two.exe")
    macro32("run", PROBE, "two.cld")
    assert "for the image TWO" in macro32("run", PROBE, "two.cld", "--", "/b", status=1).stderr
    shutil.copy(PROBE, "two.mar")
    macro32("run", "two.mar", "two.cld", "--", "/b")


def test_a_table_comes_from_an_object_library():
    macro32("lib", "create", "tables.olb", DEPOT)
    assert answers(converse(">show staff", "&", definition="tables.olb")) == ["NORMAL", "00001231"]


def test_a_table_of_version_1_still_works():
    done = converse(">ship a/cou=5", "=COUNT", "&", definition=DATA / "table-1.obj")
    assert answers(done) == ["NORMAL", "OK 5", "00001231"]


def test_a_missing_or_foreign_table_is_named():
    assert "without its .CLD file" in macro32("run", PROBE, stdin="?LOG\n").stderr
    done = converse(">a", definition=write(table_mar="TABLE:: .BLKB 100\n.END\n")[0])
    assert answers(done) == ["INVTAB"] and "link its .CLD file" in done.stderr


def test_the_language_is_free_in_form_and_reserves_no_word():
    write(table_cld="""ident 'V1' define verb verb, noparameters,
        cliflags(abbreviate, nostatus) outputs(value) prefix cli$k_
        qual default default nonneg qualifier value, val(default=[1,2]a.b;3,type=$outfile),default
        qualifier qualifier,,label = define
        disallow value and <verb>qualifier""")
    done = converse(">verb", "?DEFAULT", "=VALUE", ">verb/val/qua", definition="table.cld")
    assert answers(done) == ["NORMAL", "DEFAULTED", "OK [1,2]A.B;3", "CONFLICT"]


def test_parameters_go_by_their_order():
    write(table_cld="define verb v parameter p1 label=a parameter p1 label=b")
    assert answers(converse(">v x y", "=B", definition="table.cld")) == ["NORMAL", "OK Y"]


@pytest.mark.parametrize("text, place, message", [
    ("define verb a\n qualifer b", "2:2", "did you mean QUALIFIER"),
    ("define verb a\n qualifier b, value(type=c)", "2:26", "no DEFINE TYPE C"),
    ("define verb a\n qualifier b, syntax=c", "2:22", "no DEFINE SYNTAX C"),
    ("define verb a\n qualifier b, value(type=$fil3)", "2:26", r"did you mean \$FILE"),
    ("define verb a\n qualifier b\n disallow b and c", "3:17", "no such .* C"),
    ("define verb a\n qualifier b, prompt=\"x\"", "2:15", "a qualifier cannot have"),
    ("define verb a\n qualifier b, value(list", "2:25", "the end of the file"),
    ("define verb a\n parameter p1, prompt=\"x", "2:23", "no closing"),
    ("define verb a\n keyword b", "2:10", "after DEFINE TYPE"),
    ("qualifier b", "1:11", "after DEFINE VERB"),
    ("define verb a\ndefine verb A", "2:13", "a verb A already"),
    ("define verb a image x routine y", "1:31", "IMAGE or a ROUTINE already"),
    ("define verb a noqualifiers qualifier b", "1:38", "there is no qualifier"),
    ("define verb a cliroutine b", "1:15", "inside DCL"),
    ("define verb " + "a" * 32, "1:13", "at most 31"),
    ("define verb a" + " parameter p" * 9, "1:121", "at most 8 parameters"),
    ("define verb a\n" + "".join(f"qualifier q{i}\n" for i in range(256)), "257:11", "at most 255"),
    ("define verb a qualifier b disallow " + "(" * 500, r"1:\d+", "nested too deeply"),
], ids=lambda value: value[-30:])
def test_mistakes(text, place, message):
    errors = macro32("asm", *write(bad_cld=text + "\n"), status=1).stderr
    assert re.fullmatch(rf"bad.cld:{place}: error: .*{message}.*\n.*\n *\^\n", errors), errors
    assert not Path("bad.obj").exists()


def test_reading_goes_on_after_a_mistake():
    write(bad_cld="define verb a\nqualifier b, vlaue(type=c)\nqualifier d\nqualifier e label e\n")
    errors = macro32("asm", "bad.cld", status=1).stderr
    assert re.findall(r"cld:(\d+)", errors) == ["2", "4"]
