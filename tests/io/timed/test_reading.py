"""Most files here hold the same contacts, each in its own way."""

import gzip

import numpy as np
import pytest

import netdemic as nd
from tests.support import assert_close

# In minutes: 1 and 2 meet from 0 to 2 and from 5 to 6, and 2 and 3 from 3 to 4.
EXPECTED = [(1, 2, 0, 2), (1, 2, 5, 6), (2, 3, 3, 4)]
MOMENTS = [(0, 1, 2), (1, 2, 1), (1, 1, 2), (3, 2, 3), (5, 1, 2)]
UNIX = 1_583_056_800  # 1 March 2020, at ten.


def contacts(timed):
    spells, network = timed.spells, timed.network
    return sorted(
        (timed.labels[u], timed.labels[v], *np.round([spells.begins[k], spells.ends[k]], 9))
        for u, v, low, high in zip(
            network.stub_owners(), network.adjacency.partners, spells.low, spells.high, strict=True
        )
        for k in range(low, high)
        if u < v or network.directed
    )


def moments(header, row):
    return header + "".join(row(*each) + "\n" for each in MOMENTS)


def intervals(header, row):
    return header + "".join(row(*each) + "\n" for each in EXPECTED)


def gexf(edges, nodes="", form="double"):
    nodes = nodes or '<node id="1"/><node id="2"/><node id="3"/>'
    return (
        f'<gexf><graph mode="dynamic" timeformat="{form}">\n<nodes>{nodes}</nodes>\n'
        f"<edges>{edges}</edges></graph></gexf>"
    )


MINUTES = {"file_unit": "minutes"}
FILES = [
    (moments("", lambda t, u, v: f"{UNIX + 60 * t} {u} {v}"), {}),
    (moments("i,j,time\n", lambda t, u, v: f"{u},{v},{UNIX + 60 * t}000"), {}),
    (moments("minute,a,b\n", lambda t, u, v: f"{t + 7},{u},{v}"), {}),
    (moments("t;a;b\n", lambda t, u, v: f"{t},5;{u};{v}"), MINUTES),
    (moments("", lambda t, u, v: f"{u},{v},2020-03-01T10:0{t}:00+01:00"), {}),
    (moments("when,a,b\n", lambda t, u, v: f"13/03/20 10:0{t},{u},{v}"), {}),
    (
        moments(
            "date,time,a,b\n",
            lambda t, u, v: (
                f"2020-03-0{1 + (t > 1)},{f'00:0{t - 2}' if t > 1 else f'23:5{8 + t}'},{u},{v}"
            ),
        ),
        {},
    ),
    (moments("", lambda t, u, v: f"{u} {v} {t}"), MINUTES | {"time_column": 3, "resolution": 1}),
    (intervals("a,b,start,end\n", lambda u, v, b, e: f"{u},{v},{b},{e}"), MINUTES),
    (intervals("onset,terminus,tail,head\n", lambda u, v, b, e: f"{b},{e},{u},{v}"), MINUTES),
    (intervals("from,to,start_s,end_s\n", lambda u, v, b, e: f"{u},{v},{60 * b},{60 * e}"), {}),
    (
        intervals(
            "a,b,time,duration\n", lambda u, v, b, e: f"{u},{v},{UNIX + 60 * b},{60 * (e - b)}"
        ),
        {},
    ),
    (
        intervals("a,b,start,minutes\n", lambda u, v, b, e: f"{u},{v},2020-03-01 10:0{b},{e - b}"),
        {},
    ),
    (intervals("a,b,start,duration\n", lambda u, v, b, e: f"{u},{v},1:0{b} PM,0:0{e - b}:00"), {}),
    (intervals("a,b,start,duration\n", lambda u, v, b, e: f"{u},{v},{b} min,{60 * (e - b)}s"), {}),
    (intervals("", lambda u, v, b, e: f"{u},{v},2020-03-01 10:0{b},2020-03-01 10:0{e}"), {}),
    (
        intervals("", lambda u, v, b, e: f"{u} {v} {b} {e - b}"),
        MINUTES | {"time_column": 3, "duration_column": 4},
    ),
    (
        gexf(
            '<edge source="1" target="2"><spells><spell end="2"/><spell start="5" end="6"/>'
            '</spells></edge><edge source="2" target="3"/>',
            '<node id="1" start="0"/><node id="2"/><node id="3" start="3" end="4"/>',
        ),
        MINUTES,
    ),
    (
        gexf(
            '<edge source="1" target="2" intervals="&lt;[0.0, 2.0]; [5.0, 6.0]&gt;"/>'
            '<edge source="2" target="3"><attvalues><attvalue for="weight" value="2" start="3" '
            'end="4"/><attvalue for="weight" value="0" start="4" end="6"/></attvalues></edge>'
        ),
        MINUTES,
    ),
    (
        gexf(
            "".join(
                f'<edge source="{u}" target="{v}" timestamp="2020-03-01T10:0{t}:00"/>'
                for t, u, v in MOMENTS
            ),
            form="dateTime",
        ),
        {},
    ),
]


@pytest.mark.parametrize(("text", "options"), FILES, ids=range(len(FILES)))
def test_the_same_contacts(write, text, options):
    timed = nd.read_timed(write(text), unit="minute", **options)
    assert contacts(timed) == EXPECTED
    assert timed.repeated().period == 24 * 60


def test_badges_need_no_options(write):
    rows = ["140 1157 1232 MED ADM", "160 1157 1232 MED ADM", "500 1157 1191 MED MED"]
    rows += ["86540 1191 1232 MED ADM", "86560 1157 1191 MED MED"]
    timed = nd.read_timed(write(gzip.compress("\n".join(rows).encode()), "ward.dat.gz"))
    assert (timed.num_contacts, timed.reading["resolution_seconds"]) == (4, 20)
    assert_close(timed.span, 86440 / 86400, 1e-12)
    assert timed.repeated().period == 2
    assert "20 seconds" in " ".join(timed.notes)


@pytest.mark.parametrize("date", ["2021-03-{}", "202103{}", "{}.03.2021", "03/{}/2021"])
def test_movements_last_their_day(write, date):
    days = [date.format(day) for day in (13, 15, 19)]
    text = f"date,to,from\n{days[0]},b,a\n{days[1]},c,b\n{days[2]},a,b\n"
    people = write("id,kind\na,farm\nb,market\nc,farm\nd,farm\n", "people.csv")
    timed = nd.read_timed(write(text), directed=True, nodes=people)
    assert contacts(timed) == [("a", "b", 0, 1), ("b", "a", 6, 7), ("b", "c", 2, 3)]
    assert timed.grouped_by("kind").cohorts().group.tolist() == [0, 1, 0, 0]
    assert timed.reading["first_time"] == "2021-03-13"


@pytest.mark.parametrize(
    "text",
    [
        "Target,Source,Type,start,end\n2,1,Directed,0,1\n3,2,Undirected,1,2\n",
        gexf(
            '<edge source="1" target="2" start="0" end="1"/>'
            '<edge source="2" target="3" type="undirected" start="1" end="2"/>'
        ),
    ],
    ids=["table", "gexf"],
)
def test_what_is_marked_undirected_goes_both_ways(write, text):
    timed = nd.read_timed(write(text), directed=True, file_unit="day")
    assert contacts(timed) == [(1, 2, 0, 1), (2, 3, 1, 2), (3, 2, 1, 2)]


def test_each_time_of_day_has_its_own_date(write):
    text = (
        "first,second,start_date,start_time,end_date,end_time\nx,y,01/03/21,9:00,03/03/21,10:00\n"
    )
    timed = nd.read_timed(write(text), unit="hour", columns=(1, 2), date_format="%d/%m/%y")
    assert contacts(timed) == [("x", "y", 0, 49)]


@pytest.mark.parametrize(
    ("heading", "seconds"), [("mins", 60), ("min", 60), ("secs", 1), ("hrs", 3600), ("hr", 3600)]
)
def test_the_short_name_of_a_unit_heads_durations(write, heading, seconds):
    text = f"a,b,time,{heading}\nx,y,2024-03-01 09:00,30\ny,z,2024-03-01 11:00,15\n"
    timed = nd.read_timed(write(text), unit="second")
    assert contacts(timed) == [("x", "y", 0, 30 * seconds), ("y", "z", 7200, 7200 + 15 * seconds)]


def test_unused_numbers_that_could_be_durations_are_named(write):
    text = "a,b,time,stay\nx,y,2024-03-01 09:00,30\ny,z,2024-03-01 11:00,15\n"
    assert "--duration-column stay" in " ".join(nd.read_timed(write(text)).notes)
    path = write("a,b,start_min,end_min\nx,y,0,30\n")
    timed = nd.read_timed(path, unit="minute", time_column="start_min", resolution="5min")
    assert contacts(timed) == [("x", "y", 0, 5)]
    assert "'end_min' goes unused" in " ".join(timed.notes)


def test_a_numbered_day_lasts_one_day(write):
    timed = nd.read_timed(write("day,from,to\n0,x,y\n10,y,z\n30,z,w\n"), directed=True)
    assert contacts(timed) == [("x", "y", 0, 1), ("y", "z", 10, 11), ("z", "w", 30, 31)]


@pytest.mark.parametrize(
    ("begin", "end", "gap"),
    [(2042, 2042, "after"), (2024, 2042, "after"), (2006, 2006, "before"), (2024, 2024, None)],
)
def test_a_slip_in_the_year_is_noted(write, begin, end, gap):
    rows = [f"x,y,2024-03-0{day} 09:00,2024-03-0{day} 10:00\n" for day in (1, 2, 3)]
    rows.insert(2, f"y,z,{begin}-03-02 09:00,{end}-03-02 10:00\n")
    notes = nd.read_timed(write("".join(["a,b,start,end\n", *rows]))).notes
    found = [note.partition(" the bulk")[0] for note in notes if "the bulk" in note]
    assert found == [f"Line 4 has a time 18 years {gap}"] * bool(gap)


@pytest.mark.parametrize(("yes", "no"), [(1, 0), ("yes", "no")])
def test_rows_without_contact_are_dropped(write, yes, no):
    text = f"i,j,minute,contact\nx,w,0,{no}\nx,y,5,{yes}\nx,y,10,{no}\ny,z,20,{yes}\n"
    timed = nd.read_timed(write(text), unit="minute")
    assert (contacts(timed), timed.num_nodes) == ([("x", "y", 0, 5), ("y", "z", 15, 20)], 4)
    assert "No contact in 2 rows" in " ".join(timed.notes)
    assert "--format" not in " ".join(timed.notes)
    text = f"a,b,start_day,end_day,met\nx,y,0,2,{yes}\nx,z,,,{no}\ny,z,3,4,{yes}\n"
    assert contacts(nd.read_timed(write(text))) == [("x", "y", 0, 2), ("y", "z", 3, 4)]


@pytest.mark.parametrize("options", [{}, {"time_column": "from", "end_column": "to"}])
@pytest.mark.parametrize(
    ("people", "more"), [("a,b", ""), ("a,b", ",ward"), ("ego,alter", ",ward")]
)
def test_dates_are_never_people(write, people, more, options):
    rows = [f"{people},from,to", "x,y,2024-03-01,2024-03-03", "y,z,2024-03-05,2024-03-05"]
    timed = nd.read_timed(write("".join(f"{row}{more}\n" for row in rows)), **options)
    assert contacts(timed) == [("x", "y", 0, 3), ("y", "z", 4, 5)]


def test_hours_count_on_past_midnight(write):
    timed = nd.read_timed(write("a,b,date,start,end\nx,y,2024-03-01,23:30,24:30\n"), unit="hour")
    assert contacts(timed) == [("x", "y", 0, 1)]


def test_the_last_date_counts(write):
    timed = nd.read_timed(write("a,b,start,end\nx,y,2021-03-01,2021-03-01\n"), unit="hours")
    assert contacts(timed) == [("x", "y", 0, 24)]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a,b,start,end\n1,2,0,1\n\n2,3,5,4\n", MINUTES, "line 4 ends before it begins"),
        ("a,b,start,duration\n1,2,0,1\n2,3,5,-1\n", MINUTES, "line 3 ends before it begins"),
        (gexf('\n<edge source="1" target="2" start="3" end="1"/>'), MINUTES, "line 4 ends before"),
        (f"a,b,t\n1,2,{UNIX}\n2,3,{UNIX}000\n1,3,{UNIX + 9}\n", {}, "mixed units.*line 3 has"),
        (f"a,b,t\n1,2,{UNIX}\n1,3,{UNIX + 9}\n2,3,40\n", {}, "mixed units.*line 4 has '40'"),
        ("a,b,t\n1,2,2020-03-01\n2,3,2020-03-02\n1,3,17\n", {}, "mixed units.*line 4 has '17'"),
        ("a,b,t,duration\n1,2,0,5min\n2,3,9,2h\n", MINUTES, "mixed units.*line 3 has '2h'"),
        ("a,b,start_day,end_hour\n1,2,0,1\n", {}, "mixed units.*line 2"),
        ("a,b,t\n1,2,2020-03-01 10:00Z\n2,3,2020-03-01 11:00\n", {}, "mixed units.*line 3"),
        ("a,b,date\n1,2,2020-03-01\n2,3,2020-02-30\n", {}, "line 3 has '2020-02-30' for a time"),
        ("a,b,date\n1,2,2020-03-01\n2,3,soon\n", {}, "line 3 has 'soon' for a time"),
        ("a,b,t\n1,2,20\n2,3,\n", {}, "line 3 has nothing for a time"),
        ("a,b,date\n1,2,01/02/2020\n2,3,02/02/2020\n", {}, "line 2.*day or the month.*date_format"),
        ("a,b,t\n1,2,1\n2,3,2\n", {}, "what unit its times.*--file-unit"),
        ("a,b,start,duration\n1,2,2020-03-01 10:00,5\n", {}, "what unit its durations"),
        ("a,b,day\n1,2,1\n2,3,2\n", MINUTES, "in days. Leave out file_unit"),
        (f"a,b,t\n1,2,{UNIX}\n2,3,{UNIX + 7}\n1,2,{UNIX + 100}\n", {}, "single moments"),
        ("1 2 0 9\n2 3 4 7\n1 3 5 6\n", MINUTES | {"columns": (1, 2)}, "--time-column 3"),
        ("day,t,i,j\n1,20,1,2\n1,40,2,3\n", {}, "rival times.*--time-column t"),
        ("a,b,start_min,end_min\n1,2,0,30\n", {"resolution": "5min"}, "Leave out resolution"),
        ("a,b,start_min,duration\nx,y,0,30\n", {"resolution": "5min"}, "Leave out resolution"),
        (
            "a,b,start,end\n1,2,2024-03-01 09:00,2024-03-01 10:00\n2,3,2024-03-02,2024-03-02\n",
            {},
            "mixed units.*line 3 has '2024-03-02'",
        ),
        ("a,b,date,start,end\nx,y,2024-03-01,23:30,00:30\n", {}, "line 2.*past midnight"),
        ("a,b\n1,2\n2,3\n", {}, "no column of times"),
        ("a,b,weight\n1,2,20\n2,3,40\n", {}, "unclear which column"),
        (gexf('<edge source="1" target="2"/>'), {}, "no times"),
        ("a,b,t\n1,2,20\n", {"unit": "fortnight"}, "unit cannot be"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_is_wrong_or_unclear(write, text, options, message):
    with pytest.raises(nd.InputError, match=message):
        nd.read_timed(write(text), **options)
