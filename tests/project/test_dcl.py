"""How command lines are parsed, and what the CLI$ routines say of them. The rules are those of the
manuals of the Command Definition Utility and the utility routines, and of the User's Manual.
Where they are silent, the runs of VMS 8.4 in mkmik/vmsport (fixtures/cld/) decide."""
import datetime
import os
from pathlib import Path

import pytest

from project.probe import answers, converse


def check(line, dialogue):
    """The dialogue is questions and answers: "?LOG DEFAULTED; =P1 OK A"."""
    questions, expected = zip(*(part.strip().split(" ", 1) for part in dialogue.split(";")))
    done = converse(">" + line, *questions)
    assert answers(done) == ["NORMAL", *expected]
    assert done.stderr == ""


@pytest.mark.parametrize("line, dialogue", [
    ("ship a", "?GOODS PRESENT; ?PLACE DEFAULTED; =PLACE OK Home; ?P3 ABSENT; =P3 ABSENT"),
    ("ship a", "?LOG DEFAULTED; ?LOCK ABSENT; =REPORT OK SHIP.LIS; =COUNT ABSENT"),
    ("ship/nolog/nooutput a", "?LOG NEGATED; ?REPORT NEGATED; =REPORT ABSENT"),
    ("ship/nolog a/log", "?LOG PRESENT"),
    ("ship a/notif", "?NOTIFY PRESENT"),
    ("ship a/nonot", "?NOTIFY NEGATED"),
    ("shi a /cou /loc", "=COUNT OK 1; ?LOCK PRESENT; =$VERB OK SHIP"),
    ("shipment a/counter=2", "=COUNT OK 2"),
    ("send a", "=$VERB OK SHIP"),
    ("ship a/count = %X1F", "=COUNT OK 31"),
    ("ship a/count:-007", "=COUNT OK -7"),
    ("ship a/count=(+4)", "=COUNT OK 4"),
    ("ship a , b+[1,2]c.d",
     "=GOODS COMMA A; =GOODS CONCAT B; =GOODS OK [1,2]C.D; =GOODS ABSENT; =GOODS COMMA A"),
    ('ship a "Say ""hi"", / all!"x ! comment', '=PLACE OK Say "hi", / all!X'),
    ('ship a/title="a ""b"""c', '=TITLE OK "a ""b"""C'),
    ('ship node"me pw"::a', '=GOODS OK NODE"me pw"::A'),
    ('ship a/tags=( x , "y z",k=(1,2) )', "=TAGS COMMA X; =TAGS COMMA y z; =TAGS OK K=(1,2)"),
    ("ship <1,2>a,b", "=GOODS COMMA <1,2>A"),
    ('ship a/tags=""', "=TAGS OK"),
    ("ship a/tags=(x,y)/count=2", "=TAGS COMMA X; ?LOG DEFAULTED; =TAGS OK Y; =COUNT OK 2;"
                                  "=TAGS COMMA X"),
    ("ship a,b p", "=GOODS COMMA A; =PLACE OK P; =GOODS OK B"),
    ('  ship   a\t"b  c" /count=%o10 !x', '=$LINE OK SHIP A b  c/COUNT=8'),
    ('shi a , b + c /tags = ( "x,y" , z ) /title="t"',
     '=$LINE OK SHI A,B+C/TAGS=(x,y,Z)/TITLE="t"'),
    ("ship a/wrap=own", "=GOODS OK A; ?WRAP LOCPRES; =GOODS ABSENT; =P3 ABSENT; ?WRAP ABSENT"),
    ("ship a/noroute", "?ROUTE NEGATED; ?ROUTE.ROAD DEFAULTED; ?RAIL ABSENT; =ROUTE ABSENT"),
    ("ship a/route=(ro , st = 4)", "=ROUTE COMMA RO; =ROUTE OK ST=4"),
    ("ship/wrap=all a/wrap=own/fragile,b,c/nowrap",
     "?WRAP PRESENT; =GOODS COMMA A; ?WRAP LOCPRES; =WRAP OK OWN; ?FRAGILE LOCPRES;"
     "=GOODS COMMA B; ?WRAP PRESENT; =WRAP OK ALL; ?FRAGILE ABSENT; =GOODS OK C; ?WRAP LOCNEG"),
    ("ship a", "?ROUTE ABSENT; ?ROUTE.ROAD ABSENT"),
    ("ship a/route", "?ROUTE.ROAD DEFAULTED; ?ROUTE.RAIL ABSENT; =ROUTE OK ROAD"),
    ("ship a/route=(rai,noair,st:3)", "?ROUTE.ROAD ABSENT; ?RAIL PRESENT; ?ROUTE.AIR NEGATED;"
     "=ROUTE COMMA RAI; =HALTS OK 3; =ROUTE COMMA NOAIR; =ROUTE OK ST:3"),
    ("ship a/route=sea", "?ROUTE.SEA.NEAR DEFAULTED; ?SEA.FAR ABSENT"),
    ("ship a/route=sea=(far)", "?NEAR ABSENT; ?route.sea.far PRESENT; =FAR OK Perth"),
    ("ship a/since=5-mar-1999:14:30", "=SINCE OK 5-MAR-1999 14:30:00.00"),
    ('ship a/since="31-DEC-2000 23:00+1-1:00:00.5"', "=SINCE OK 2-JAN-2001 00:00:00.50"),
    ("ship a/since=31-dec-2000:-00:10", "=SINCE OK 30-DEC-2000 23:50:00.00"),
    ("ship a/within=3-", "=WITHIN OK 3 00:00:00.00"),
    ("ship a/within=:30", "=WITHIN OK 0 00:30:00.00"),
    ("ship a/acl=(id=x,access=read+write)", "=ACL OK (ID=X,ACCESS=READ+WRITE)"),
    ("ship a/acl=((a=b),(c=(d,e)))", "=ACL COMMA (A=B); =ACL OK (C=(D,E))"),
    ("ship a/shape=(1,(2))", "=SHAPE OK (1,(2))"),
    ("ship a/weight=(2 + 3*-4 / 2)", "=WEIGHT OK -4"),
    ('ship a/weight="a"+"b"', "=WEIGHT OK ab"),
    ("ship/help/full", "?FULL PRESENT; & 00001232"),
    ("ship/nohelp a", "& 00001231"),
    ("show/brief sto 1,2", "?BRIEF PRESENT; =WHAT OK STO; =BINS COMMA 1; & 00001232"),
    ("show staff", "?WHAT.STAFF PRESENT; ?STOCK ABSENT; & 00001231"),
    ('show note a, "b"  /c=(', '=TEXT OK A, "b" /C=(; & 00001231'),
    ("exit", "& INVROUT"),
    ("ship a/lock/route=noair", "?LOCK PRESENT"),
])
def test_lines(line, dialogue):
    check(line, dialogue)


def test_times_that_count_from_today():
    days = [datetime.date.today()]
    said = answers(converse(">ship a/since", "=SINCE", ">ship a/since=yes", "=SINCE",
                            ">ship a/since=tomorrow+2:30", "=SINCE",
                            ">ship a/since=18:5", "=SINCE"))
    days.append(datetime.date.today())
    for answer, (offset, clock) in zip(said[1::2], [(0, "00:00"), (-1, "00:00"), (1, "02:30"),
                                                    (0, "18:05")]):
        assert answer in [f"OK {date.day}-{date:%b-%Y} {clock}:00.00".upper()
                          for date in (day + datetime.timedelta(offset) for day in days)]


@pytest.mark.parametrize("line, dialogue", [
    ("ship /Some/Where.dat/count=2", "=GOODS OK /Some/Where.dat; =COUNT OK 2"),
    ("ship /tmp/In /tmp /log", "=GOODS OK /tmp/In; =PLACE OK /tmp; ?LOG PRESENT"),
    ("ship ./log,../b.c/lock", "=GOODS COMMA ./log; =GOODS OK ../b.c; ?LOCK PRESENT"),
    ("ship Stock/Z/count=2", "=GOODS OK Stock/Z; =COUNT OK 2"),
    ("ship Stock/log", "=GOODS OK STOCK; ?LOG PRESENT"),
    ("ship a.dat/output=/tmp/B.lis/nolog", "=REPORT OK /tmp/B.lis; ?LOG NEGATED"),
    ("ship a.b/log+c.d", "=GOODS CONCAT A.B; =GOODS OK C.D"),
    ('ship "/log/lock"', "=GOODS OK /log/lock"),
])
def test_host_paths(line, dialogue):
    os.mkdir("Stock")
    check(line, dialogue)


@pytest.mark.parametrize("line, status, word", [
    ("sh a", "ABVERB", "SH"), ("sail a", "IVVERB", "SAIL"), ("/log", "NOCOMD", "/LOG"),
    ("ship", "INSFPRM", ""), ("ship a b c dd", "MAXPARM", "DD"), ("exit now", "MAXPARM", "NOW"),
    ("ship a b c d.txt", "MAXPARM", "D"), ("ship a/tags=()", "VALREQ", ""),
    ("ship a/ b", "IVQUAL", "B"), ("ship a,", "NULFIL", ""),
    ("ship a/lo", "ABKEYW", "LO"), ("ship a.dat/bogus", "IVQUAL", "BOGUS"),
    ("ship a /bogus/log", "IVQUAL", "BOGUS"), ("exit/log", "NOQUAL", "LOG"),
    ("ship a/", "NOKEYW", ""), ("ship a/nolock", "NOTNEG", "NOLOCK"),
    ("ship a/log=1", "NOVALU", "LOG="), ("ship a/nocount=1", "NOVALU", "NOCOUNT="),
    ("ship a/tags", "VALREQ", "TAGS"), ("ship a/count=", "VALREQ", "COUNT"),
    ("ship a/count=(1,2)", "ONEVAL", "2)"), ("ship a/tags=(x,y", "NOPAREN", "TAGS"),
    ("ship a/count=1x", "NUMBER", "1X"), ("ship a/count=99999999999", "NUMBER", "99999999999"),
    ("ship a b,c", "NOLIST", "B"), ("show stock 1+2", "NOCCAT", "1"),
    ("ship a=b", "PARMDEL", "=B"), ("ship a,,b", "NULFIL", ",B"), ("ship [a", "DIRECT", "[A"),
    ("ship/fragile a", "IVQLOC", "FRAGILE"), ("ship a/route=foot", "IVKEYW", "FOOT"),
    ("ship a/route=r", "ABKEYW", "R"), ("ship a/route=norail", "NOTNEG", "NORAIL"),
    ("ship a/route=stops", "VALREQ", "STOPS"), ("show stock", "INSFPRM", ""),
    ("ship a/since=30-feb-2000", "IVATIME", "30-FEB-2000"), ("ship a/within=24", "IVDTIME", "24"),
    ("ship a/shape=1", "NOPAREN", "1"), ("ship a/weight=x", "UNDSYM", "X"),
    ("ship a/lock/nolog", "CONFLICT", "LOCK"), ("ship a/route=air/lock", "CONFLICT", "LOCK"),
    ("ship a/route=(sea,rail)", "CONFLICT", "SEA"),
    ("ship a/wrap,b/fragile", "CONFLICT", "FRAGILE"),
    ("ship " + "a," * 5000, "BUFOVF", ""), ("ship a" + "/log" * 256, "RSLOVF", ""),
], ids=lambda value: value[:30])
def test_mistakes_are_signalled_and_returned(line, status, word):
    done = converse(">" + line)
    assert answers(done) == [status]
    first, *rest = done.stderr.splitlines()
    assert first.startswith(f"%CLI-W-{status}, ")
    assert rest == ([f" \\{word}\\"] if word else [])


def test_a_syntax_with_its_own_qualifiers_drops_the_earlier_ones():
    done = converse(">ship/log/help")
    assert answers(done) == ["NORMAL"]
    assert done.stderr == ("%CLI-I-IGNQUAL, qualifiers appearing before this item were ignored\n"
                           " \\HELP\\\n")


def test_the_qualifier_that_changes_the_syntax_is_dropped_if_the_syntax_has_its_own():
    Path("table.cld").write_text("define verb v qualifier a syntax=own qualifier b syntax=same "
                                 "define syntax own qualifier a "
                                 "define syntax same noparameters")
    done = converse(">v/a", "?A", ">v/a/a", "?A", ">v/b", "?B", definition="table.cld")
    assert answers(done) == ["NORMAL", "ABSENT", "NORMAL", "PRESENT", "NORMAL", "PRESENT"]


def test_an_entity_that_is_not_defined_is_fatal():
    done = converse(">ship a", "?OUTPUT", status=1)
    assert done.stderr.startswith("%CLI-F-SYNTAX, error parsing 'OUTPUT'\n"
                                  "-CLI-E-ENTNF, specified entity not found in command tables\n")


@pytest.mark.parametrize("typed, said", [
    (["ship a -  ! more", " /lock", "?LOCK"], ['"Probe> "', '"_Probe> "', "NORMAL", "PRESENT"]),
    (["ship", "", "a,-", "b", "there", "", "=$LINE"],
     ['"Probe> "', '"_What: "', '"_What: "', '"_What: "', '"_PLACE: "', '"_P3: "', "NORMAL",
      "OK SHIP A,B THERE"]),
    (["show", "stock", "7", "=BINS"], ['"Probe> "', '"_WHAT: "', '"_BINS: "', "NORMAL", "OK 7"]),
    (["  ! nothing"], ['"Probe> "', "NOCOMD"]),
    ([], ['"Probe> "', "EOF"]),
    (["ship"], ['"Probe> "', '"_What: "', "NOCOMD"]),
    (["ship", "a"], ['"Probe> "', '"_What: "', '"_PLACE: "', "NORMAL"]),
])
def test_prompts(typed, said):
    done = converse("*", *typed)
    assert [line.removeprefix("asked ") for line in answers(done)] == said
    assert done.stderr == ""


def test_types_may_contain_each_other():
    Path("table.cld").write_text("define type t keyword a value(list type=t) keyword b "
                                 "define verb v qualifier q value(type=t)")
    done = converse(">v/q=a=a=b", "?Q.A.A.B", "?B", ">v/q=" + "a=" * 500 + "b",
                    definition="table.cld")
    assert answers(done) == ["NORMAL", "PRESENT", "ABSENT", "COMPLX"]
