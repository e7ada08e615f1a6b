import numpy as np
import openpyxl
import pandas as pd
import pytest

import netdemic as nd

DAYS, COUNTS = pd.date_range("2024-03-11", periods=4), [3, 1, 8, 2]


def table(times, counts=COUNTS, header="date,cases"):
    return "\n".join([header, *(f'"{t}",{n}' for t, n in zip(times, counts, strict=True))]) + "\n"


def read(write, text, *arguments, **options):
    return nd.read_cases(write(text, "cases.csv"), *arguments, **options)


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%Y-%m-%dT23:30:00+02:00", "%Y-%m-%d 00:00:00"),
        *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d/%m/%y", "%m-%d-%Y", "%m/%d/%Y 0:00"),
        *("%d %b %Y", "%B %d, %Y", "%a %d %B %Y", "%d-%b-%y", "%d%b%Y"),
    ],
)
def test_dates_as_people_write_them(write, form):
    assert read(write, table(DAYS.strftime(form))).to_dict() == dict(zip(DAYS, COUNTS, strict=True))


def test_a_workbook_and_a_spreadsheet_s_numbers(write, tmp_path):
    book = openpyxl.Workbook()
    for row in [("Date", "Cases"), *zip(DAYS.date, COUNTS, strict=True)]:
        book.active.append(row)
    book.save(tmp_path / "cases.xlsx")
    assert nd.read_cases(tmp_path / "cases.xlsx").index.tolist() == DAYS.tolist()
    assert read(write, table(range(45362, 45366))).index.tolist() == DAYS.tolist()


def test_it_asks_when_day_and_month_cannot_be_told_apart(write):
    text = table(["01/02/2024", "02/02/2024", "03/02/2024", "04/02/2024"])
    with pytest.raises(
        nd.InputError, match=r"line 2 could be 2024-02-01 or 2024-01-02.*--day-first"
    ):
        read(write, text)
    assert read(write, text, day_first=True).index[-1] == pd.Timestamp("2024-02-04")
    assert read(write, text, day_first=False).index[-1] == pd.Timestamp("2024-04-02")


def test_a_missing_day_is_no_zero_in_a_table_but_is_in_a_line_list(write, caplog):
    days = ["2024-03-01", "2024-03-02", "2024-03-04", "2024-03-05"]
    np.testing.assert_array_equal(
        read(write, table(days, [3, "NA", 8, 0])), [3, np.nan, np.nan, 8, 0]
    )
    assert "2 counts as missing, not as 0: 2024-03-02, 2024-03-03" in caplog.text
    listed = "id,onset,age\n" + "".join(
        f"{n},{day},3{n}\n" for n, day in enumerate([*days, days[1], ""])
    )
    assert read(write, listed).tolist() == read(write, listed, "onset").tolist() == [1, 2, 0, 1, 1]
    assert "Left out 1 row without a time" in caplog.text


def test_the_spaces_in_a_date_part_no_columns(write):
    assert read(write, table(DAYS.strftime("%d %b %Y")).replace('"', "")).tolist() == COUNTS


def test_weeks(write):
    weeks = read(write, table(["2023-W51", "2023-W52", "2024-W01", "2024-W03"], header="week,n"))
    assert weeks.index[[0, -1]].tolist() == [pd.Timestamp("2023-12-24"), pd.Timestamp("2024-01-21")]
    np.testing.assert_array_equal(weeks, [3, 1, 8, np.nan, 2])


def test_numbered_days_and_bare_counts(write):
    assert read(write, table([4, 3, 2, 1], header="day,ill")).to_dict() == {1: 2, 2: 8, 3: 1, 4: 3}
    assert read(write, "5 3\n6 1\n").to_dict() == {5: 3, 6: 1}
    assert read(write, "3\n0\n8\n").to_dict() == {1: 3, 2: 0, 3: 8}


def test_those_who_stayed_well_are_no_cases(write):
    text = "class,start_illness\n" + "1,0\n" * 9 + "1,2\n2,4\n2,4\n"
    assert read(write, text).to_dict() == {2: 1, 3: 0, 4: 2}
    assert read(write, text, missing="none").sum() == 12


def test_cumulative_counts_are_noticed(write):
    days, totals = range(1, 10), [1, 3, 3, 7, 12, 20, 24, 25, 27]
    new = np.diff(totals, prepend=0).tolist()
    for heading in ("cumulative_cases", "Total cases"):
        assert read(write, table(days, totals, f"day,{heading}")).tolist() == new
    assert read(write, table(days, totals, "day,new_cases")).tolist() == totals
    with pytest.raises(nd.InputError, match="may be cumulative"):
        read(write, table(days, totals, "day,cases"))
    assert read(write, table(days, totals, "day,cases"), cumulative=True).tolist() == new


def test_negative_corrections_are_named(write, caplog):
    np.testing.assert_array_equal(read(write, table(DAYS.date, [3, -1, 8, 2])), [3, np.nan, 8, 2])
    assert "1 negative correction as missing: -1 at 2024-03-12" in caplog.text


def test_rows_of_several_places_are_added_up(write):
    text = "date,ward,cases\n2024-03-01,A,1\n2024-03-01,B,4\n2024-03-02,A,2\n2024-03-02,B,0\n"
    assert read(write, text).tolist() == [5, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "date,in_bed,better\n2024-03-01,1,0\n2024-03-02,2,0\n",
            "counts could be in .*--cases-column",
        ),
        ("onset,rash\n2024-03-01,2024-03-04\n", "times could be in .*--cases-time"),
        (
            table(["13/01/2024", "14/01/2024", "01/15/2024", "16/01/2024"]),
            "line 4 has '01/15/2024'",
        ),
        (table(["1 Mar", "2 Mar", "3 Mar", "4 Mar"]), "a month and a year"),
        (table(DAYS.date, [""] * 4), "holds no counts"),
        (table(DAYS.date, [1, 2, "many", 3]), "line 4 has 'many' for a count"),
        (table(DAYS.date, [1, 2.5, 3, 3]), "line 3 has a count of 2.5"),
        (table(DAYS.date[[0, 1, 1, 2]]), "2 counts for 2024-03-12"),
        ("onset\n2024-03-01\n2024-03-02\n2924-03-03\n", "too long"),
    ],
)
def test_what_is_unclear_is_refused(write, text, message):
    with pytest.raises(nd.InputError, match=message):
        read(write, text)


WARDS = "2024-03-01,A,1\n2024-03-01,B,2\n2024-03-02,A,9\n2024-03-03,A,10\n2024-03-03,B,5\n"


def test_each_ward_has_its_own_running_total(write, caplog):
    assert read(write, "date,ward,cumulative\n" + WARDS).tolist() == [3, 8, 4]
    assert "1 missing row" in caplog.text
    with pytest.raises(nd.InputError, match="could be a line list, or hold counts"):
        read(write, "date,ward,ill\n" + WARDS)
    assert read(write, "date,ward,ill\n" + WARDS, "date").tolist() == [2, 1, 2]


@pytest.mark.parametrize("name", ["Total", "All wards", "grand total"])
def test_a_total_among_the_wards_is_not_added(write, name):
    text = f"day,ward,cases\n1,A,1\n1,All Saints,2\n1,{name},3\n2,A,4\n2,All Saints,1\n2,{name},5\n"
    assert read(write, text).tolist() == [3, 5]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("year,week,cases\n2023,51,3\n2023,52,1\n2024,1,8\n2024,2,2\n", pd.Timestamp("2023-12-24")),
        (table([202351, 202352, 202401, 202402], header="yearweek,n"), pd.Timestamp("2023-12-24")),
        (
            "year,month,day,n\n2024,1,30,3\n2024,1,31,1\n2024,2,1,8\n2024,2,2,2\n",
            pd.Timestamp("2024-01-30"),
        ),
        (table([51, 52, 1, 2], header="week,cases"), 51),
        (table([52, 53, 1, 2], header="week,cases"), 52),
        (table([2, 1, 52, 51], COUNTS[::-1], "week,cases"), 51),
        (
            table(pd.date_range("2024-03-04", periods=4, freq="7D").date, header="week_starting,n"),
            pd.Timestamp("2024-03-10"),
        ),
    ],
)
def test_the_calendar_keeps_its_order(write, text, first):
    found = read(write, text)
    assert (found.tolist(), found.index[0]) == (COUNTS, first)


def test_a_whole_year_of_each_ward_is_one_year(write):
    rows = "".join(f"{week},{ward},1\n" for ward in "AB" for week in range(1, 53))
    assert read(write, "week,ward,cases\n" + rows).to_dict() == dict.fromkeys(range(1, 53), 2)


def test_corrected_totals_add_up_to_the_last(write):
    for heading in ("day,cumulative", "day,total"):
        assert read(write, table(range(5), [1, 3, 7, 6, 12], heading)).tolist() == [1, 2, 3, 0, 6]
    with pytest.raises(nd.InputError, match="falls to 0 at time 3"):
        read(write, table(range(5), [1, 3, 7, 0, 12], "day,cumulative"))
    with pytest.raises(nd.InputError, match=r"hardly fall.*--cumulative"):
        read(write, table(range(8), [1, 3, 7, 16, 22, 25, 24, 26], "day,cases"))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (table(DAYS.date, [100, 103, 107, 116], "date,total_cases"), "The first total, 100,"),
        (
            table(["2024-03-01", "2024-03-02", "2042-03-03", "2024-03-04"]),
            "between 2024-03-04 and 2042-03-03",
        ),
        (table(["2024-01", "2024-02", "2024-03", "2024-04"], header="month,n"), "in months too"),
        (table(["2024-W01", "2024-W02", "2024-W03", "2024-W04"]), "time is in days"),
    ],
)
def test_what_may_mislead_is_noted(write, caplog, text, said):
    read(write, text)
    assert said in caplog.text


def test_errors_name_the_flags_of_this_file(write):
    with pytest.raises(nd.InputError, match="--no-cases-header"):
        read(write, "date,cases\n")
    with pytest.raises(nd.InputError, match="--cases-decimal"):
        read(write, "day;cases\n1;1,200\n2;1,300\n")
