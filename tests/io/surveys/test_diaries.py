"""Contact diaries give degrees, and their participants give groups."""

import pytest

import netdemic as nd
from netdemic.io import read_groups
from tests.io.samples import CASES, table

DIARY, PARTICIPANTS = CASES / "contact-diary.csv", CASES / "participants-only.csv"
ROWS = [(who, k + 1) for who, count in enumerate([3, 1, 4, 2], 1) for k in range(count)]


def shares(degrees):
    return pytest.approx(dict(zip(degrees.values.tolist(), degrees.probabilities, strict=True)))


def of(*answers):
    return {k: answers.count(k) / len(answers) for k in answers}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (table(["cont_id", "part_id"], [(f"{w}_{k}", w) for w, k in ROWS]), {}),
        (table(["", "part_id", "cnt_age"], [(n + 1, w, 30) for n, (w, _) in enumerate(ROWS)]), {}),
        (table(["respondent", "contact"], ROWS), {"column": "respondent"}),
        (table(["id", "contact_id", "place"], [(*row, "x") for row in [*ROWS, ROWS[0]]]), {}),
        (table(["Teilnehmer", "Kontakt"], ROWS, ";"), {}),
        (table([], ROWS), {"diary": True}),
        (table(["ikä", "kuka"], [(9, w) for w, _ in ROWS]), {"diary": True, "column": 2}),
    ],
)
def test_layouts(write, content, options):
    assert shares(nd.read_degrees(write(content), **options)) == of(3, 1, 4, 2)


def test_in_doubt_the_option_is_named(write):
    path = write(table(["id", "kontakti"], ROWS))
    with pytest.raises(nd.InputError, match="--diary"):
        nd.read_degrees(path)
    waves = write(table(["id", "wave", "contacts"], [(w, k, 7) for w, k in ROWS]))
    assert nd.read_degrees(waves).mean == 7


def test_those_who_reported_nobody_count(write):
    assert shares(nd.read_degrees(DIARY, nodes=PARTICIPANTS)) == of(3, 1, 4, 2, 0, 0, 0, 0)
    joined = write(table(["part_id", "cont_id"], [*ROWS, (5, "NA")]))
    assert shares(nd.read_degrees(joined)) == of(3, 1, 4, 2, 0)


def test_a_negative_duration_is_unknown():
    degrees = nd.read_degrees(DIARY, min_weight=4)
    assert "kept 1 where it is unknown" in " ".join(degrees.notes)
    assert degrees.mean * 4 == sum(
        not 0 <= int(line.split(",")[-1]) < 4 for line in DIARY.read_text().splitlines()[1:]
    )


def test_groups_from_the_participants():
    groups = read_groups(DIARY, "part_gender", nodes=PARTICIPANTS)
    assert groups.shares == {"F": 0.5, "M": 0.5}
    assert shares(groups.degrees["F"]) == of(3, 4, 0, 0)
    assert shares(groups.degrees["M"]) == of(1, 2, 0, 0)


def test_groups_and_missing_codes_in_a_survey(write):
    path = write("sex,partners\nF,1\nF,3\nM,2\nM,-9\nNA,5\nF,999\n")
    groups = read_groups(path, "sex", missing=[-9, 999])
    assert groups.shares == pytest.approx({"F": 2 / 3, "M": 1 / 3})
    assert shares(groups.degrees["F"]) == of(1, 3)


def test_what_does_not_apply_is_refused(write):
    with pytest.raises(nd.InputError, match="describes the contacts"):
        read_groups(DIARY, "cnt_home")
    with pytest.raises(nd.InputError, match="part_gender"):
        read_groups(DIARY, "gender", nodes=PARTICIPANTS)
    with pytest.raises(nd.InputError, match="--diary"):
        nd.read_degrees(write("1\n2\n"), nodes=PARTICIPANTS)
    with pytest.raises(nd.InputError, match="--min-weight"):
        nd.read_degrees(DIARY, weight="duration_multi")
