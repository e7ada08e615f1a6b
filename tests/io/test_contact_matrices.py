"""Contact matrices in the forms in which they are published."""

import numpy as np
import openpyxl
import pytest

import netdemic as nd
from tests.io.samples import table
from tests.support import assert_close

CONTACTS = np.array([[8, 3, 0.75], [1.2, 5, 0.9], [0.5, 1.5, 2]])
SHARES = [200, 500, 300]
BANDS, INTERVALS = ("0-19", "20-64", "65+"), ("[0,20)", "[20,65)", "65+")
BARE = "8,3,0.75\n1.2,5,0.9\n0.5,1.5,2\n"


def labelled(top, sides):
    return top + "\n" + "".join(f"{a},{b}\n" for a, b in zip(sides, BARE.split(), strict=True))


def listed(row):
    return "".join(
        row(BANDS[a], BANDS[b], CONTACTS[a, b]) + "\n" for b in range(3) for a in range(3)
    )


PREM = "iso3c,setting,location_contact,age_contactor,age_cotactee,mean_number_of_contacts\n"
PREM += listed(lambda a, b, x: f"AAA,overall,all,{a},{b},{x}")
PREM += listed(lambda a, b, x: f"AAA,overall,home,{a},{b},{x / 2}")
PREM += listed(lambda a, b, x: f"BBB,overall,all,{a},{b},1")
FORMS = {
    "bare": (BARE, (0, 1, 2)),
    "decimal commas": (BARE.replace(",", ";").replace(".", ","), (0, 1, 2)),
    "numbered headings": ("X1,X2,X3\n" + BARE, (0, 1, 2)),
    "from R, bare": (labelled('"","V1","V2","V3"', ['"1"', '"2"', '"3"']), (0, 1, 2)),
    "from pandas, bare": (labelled(",0,1,2", "012"), (0, 1, 2)),
    "headings": (",".join(BANDS) + "\n" + BARE, BANDS),
    "sides": (labelled("", BANDS), BANDS),
    "both": (labelled("age," + ",".join(BANDS), BANDS), BANDS),
    "no corner": (labelled(",".join(BANDS), BANDS), BANDS),
    "mangled by R": (labelled(",X0.19,X20.64,X65.", BANDS), BANDS),
    "lower limits": (labelled(",0,20,65", [0, 20, 65]), (0, 20, 65)),
    "columns shuffled": (",c,a,b\na,0.75,8,3\nb,0.9,1.2,5\nc,2,0.5,1.5\n", tuple("abc")),
    "socialmixr": (labelled('"","[0,20)","[20,65)","65+"', "123"), INTERVALS),
    "socialmixr, unquoted": (labelled("," + ",".join(INTERVALS), INTERVALS), INTERVALS),
    "socialmixr, printed": (
        "         contact.age.group\nage.group [0,20) [20,65) 65+\n  [0,20) 8 3 0.75\n"
        "  [20,65) 1.2 5 0.9\n  65+ 0.5 1.5 2\n",
        INTERVALS,
    ),
    "with errors": (
        "age_from,age_to,mean,sd\n" + listed(lambda a, b, x: f"{a},{b},{x},{x / 9}"),
        BANDS,
    ),
    "a row for each two": (
        "contact.age.group,age.group,value\n" + listed(lambda a, b, x: f"{b},{a},{x}"),
        BANDS,
    ),
}


@pytest.fixture
def saved(tmp_path):
    def saved(text, name="matrix.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return saved


def contacts(groups):
    return groups.mixing * [[each.mean] for each in groups.degrees.values()]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_groups(saved, form):
    text, names = FORMS[form]
    groups = nd.read_contact_matrix(saved(text), SHARES)
    assert groups.names == names
    assert_close(contacts(groups), CONTACTS)
    assert "reciprocal" not in "".join(groups.notes)


def test_one_of_many_matrices(saved, tmp_path):
    with pytest.raises(nd.InputError, match=r"'iso3c', 'location_contact'.*--select AAA,all"):
        nd.read_contact_matrix(saved(PREM), SHARES)
    chosen = nd.read_contact_matrix(saved(PREM), SHARES, select=["AAA", "home"])
    assert_close(contacts(chosen), CONTACTS / 2)
    book = openpyxl.Workbook()
    book.active.append([1])
    sheet = book.create_sheet("Utopia")
    for row in CONTACTS.tolist():
        sheet.append(row)
    book.save(path := tmp_path / "countries.xlsx")
    assert_close(contacts(nd.read_contact_matrix(path, SHARES, sheet="Utopia")), CONTACTS)


def test_a_transposed_file_is_noticed_and_can_be_turned(saved):
    path = saved("\n".join(",".join(map(str, row)) for row in CONTACTS.T))
    assert "--transposed" in nd.read_contact_matrix(path, SHARES).notes[-1]
    assert_close(contacts(nd.read_contact_matrix(path, SHARES, transposed=True)), CONTACTS)


@pytest.mark.parametrize(
    "text",
    [
        "200\n500\n300\n",
        "0.2,0.5,0.3\n",
        "0-19,20-64,65+\n20%,50%,30%\n",
        "age,people\n65+,300\n0-19,200\n20-64,500\n",
        "population,age\n200,0-19\n500,20-64\n300,65+\n",
        "lower.age.limit,population\n0,50\n5,150\n20,100\n40,400\n65,250\n80,50\n",
        '"","age.group","population","proportion","year"\n"1","[0,20)",200,0.2,2005\n'
        '"2","[20,65)",500,0.5,2005\n"3","65+",300,0.3,2005\n',
    ],
)
def test_shares_from_a_file(saved, text):
    groups = nd.read_contact_matrix(saved(FORMS["both"][0]), saved(text, "people.csv"))
    assert groups.shares == pytest.approx(dict(zip(BANDS, [0.2, 0.5, 0.3], strict=True)))


@pytest.mark.parametrize(
    ("text", "shares", "words"),
    [
        (BARE.replace("1.2", "NA"), SHARES, "line 2 has 'NA'"),
        (BARE.replace("1.2", ""), SHARES, "line 2 has nothing"),
        (BARE.replace("1.2", "-1"), SHARES, "line 2 has '-1'"),
        (BARE.replace(",0.9", ""), SHARES, "line 2"),
        (BARE.replace("0.9", "0.9,4"), SHARES, "line 2"),
        (BARE.replace("8", ""), SHARES, "line 1 has nothing"),
        (BARE + "1,1,1\n", SHARES, "is square"),
        ("8,3,0.75\n1.2,5,0.9\n", [1, 1], "is square"),
        ("a,b\nb,c\nc,d\nd,e\na,c\n", SHARES, "network of people"),
        (labelled(",a,b,x", "abc"), SHARES, "same groups"),
        (FORMS["both"][0], {0: 1, 18: 1, 65: 1}, "begins at age 20"),
        (FORMS["a row for each two"][0].removesuffix("65+,65+,2.0\n"), SHARES, "no row for"),
    ],
)
def test_faults_are_named(saved, text, shares, words):
    with pytest.raises(nd.InputError, match=words):
        nd.read_contact_matrix(saved(text), shares)


def test_as_a_network_it_is_refused_with_the_way_in(saved):
    with pytest.raises(nd.InputError, match="--contact-matrix"):
        nd.read_network(saved(FORMS["both"][0]))


def with_figures(headings, more):
    return f"part_age,cnt_age,{headings}\n" + listed(lambda a, b, x: f"{a},{b},{more(x)}")


@pytest.mark.parametrize(
    "text",
    [
        with_figures("mean,lower,upper", lambda x: f"{x},{x / 2},{x * 2}"),
        with_figures("mean,n", lambda x: f"{x},{40 + (x > 2)}"),
        with_figures("contacts,sd", lambda x: f"{x},{x / 3}"),
        table(
            ["", *BANDS, "Total"],
            [(a, *row, row.sum()) for a, row in zip(BANDS, CONTACTS, strict=True)],
        ),
    ],
)
def test_other_figures_are_left_aside(saved, text):
    assert_close(contacts(nd.read_contact_matrix(saved(text), SHARES)), CONTACTS)


def test_rival_figures_are_not_guessed_at(saved, cli):
    path = saved(with_figures("home,work", lambda x: f"{x},{x / 2}"))
    with pytest.raises(nd.InputError, match="--column home"):
        nd.read_contact_matrix(path, SHARES)
    assert_close(contacts(nd.read_contact_matrix(path, SHARES, column="work")), CONTACTS / 2)
    assert "'home' holds" in cli(f"inspect --contact-matrix {path} --shares 2,5,3 --column 3").err


@pytest.mark.parametrize(
    "text",
    [
        "age,pop\n0-4,200\n10+,300\n5-9,500\n",
        "Age,M,F\n10+,100,200\n5-9,260,240\n0-4,90,110\n",
        "age,male_pop,female_pop\n0-4,90,110\n5-9,260,240\n10+,100,200\n",
    ],
)
def test_without_labels_ages_go_from_young_to_old(saved, text):
    groups = nd.read_contact_matrix(saved(BARE), saved(text, "people.csv"))
    assert groups.names == ("0-4", "5-9", "10+")
    assert_close(contacts(groups), CONTACTS)


def test_shares_that_do_not_fit_are_refused(saved):
    with pytest.raises(nd.InputError, match="age bands above the matrix"):
        nd.read_contact_matrix(saved(BARE), dict.fromkeys(range(90), 1))
    years = saved("age,pop_2000,pop_2020\n0-19,3,2\n20-64,5,5\n65+,2,3\n", "people.csv")
    with pytest.raises(nd.InputError, match="unclear which columns"):
        nd.read_contact_matrix(saved(BARE), years)
