"""What is no list of contacts is refused, and what is one never is."""

import networkx as nx
import numpy as np
import pytest

import netdemic as nd
from tests.io.samples import pairs, size, table

RNG = np.random.default_rng(1)
AGES = RNG.integers(0, 80, 400).tolist()
SEXES = RNG.choice(["F", "M"], 400).tolist()
REPORTS = [(who, k + 1) for who in range(1, 41) for k in range(RNG.integers(1, 7))]
HOMES = np.cumsum([1, *(RNG.random(59) < 0.4)]).tolist()
MEANS = np.round(RNG.random((9, 9)) + 3 * np.eye(9), 3)
BANDS = [f"{low}-{low + 9}" for low in range(0, 80, 10)] + ["80+"]
CURVE = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4]

DIARIES = {
    "numbered throughout": [(who, row + 1, AGES[row]) for row, (who, _) in enumerate(REPORTS)],
    "numbered for each": [(who, k, AGES[row]) for row, (who, k) in enumerate(REPORTS)],
    "named participants": [(f"P{who}", k, AGES[row]) for row, (who, k) in enumerate(REPORTS)],
}
HEADERS = ["part_id,cont_id,cnt_age", "respondent,contact,age", "vastaaja,kontakti,ikä", ""]


@pytest.mark.parametrize("header", HEADERS)
@pytest.mark.parametrize("kind", DIARIES)
def test_a_diary_is_no_network(write, kind, header):
    with pytest.raises(
        nd.InputError, match="--degrees" if "_" in header else "--degrees|--columns"
    ):
        nd.read_network(write(table(header and header.split(","), DIARIES[kind])))


PEOPLE = range(1, 61)
OTHERS = {
    "diary": [
        table(["part_id", "cont_id", "cnt_home"], [(w, f"{w}_{k}", "TRUE") for w, k in REPORTS]),
        table(
            ["part_id", "cnt_age", "cnt_gender"],
            zip((w for w, _ in REPORTS), AGES, SEXES, strict=False),
        ),
        table(["participant", "contact"], REPORTS),
        table(["person", "contact"], RNG.permutation(REPORTS)),
        table(["ego", "alter"], [(w, row + 1) for row, (w, _) in enumerate(REPORTS)]),
        table(["subject", "entry"], [(f"S{w}", row + 1) for row, (w, _) in enumerate(REPORTS)]),
        table(["cont_id", "part_id"], [(100 * w + k, w) for w, k in REPORTS]),
        table(["id", "contact_age", "place"], [(w, 30 + k, "inn") for w, k in REPORTS]),
    ],
    "table of people": [
        table(["id", "household"], zip(PEOPLE, HOMES, strict=True)),
        table(["Nr", "Haushalt", "Alter"], zip(PEOPLE, HOMES, AGES, strict=False)),
        table(["person", "office"], [(u, AGES[u] % 9 + 1) for u in PEOPLE]),
        table([], zip(PEOPLE, AGES, SEXES, strict=False)),
        table(["henkilö", "talous", "sukupuoli"], zip(PEOPLE, HOMES, SEXES, strict=False)),
        table(["id", "age", "sex"], zip(PEOPLE, AGES, SEXES, strict=False)),
        table(["pupil", "class"], [(f"p{u}", "ABC"[u % 3]) for u in PEOPLE]),
        table(["name", "village", "sex"], [(f"p{u}", f"v{u % 7}", SEXES[u]) for u in PEOPLE]),
        table(["hh_id", "part_id", "part_age"], zip(HOMES, PEOPLE, AGES, strict=False)),
        table([], [(100 + 3 * u, ("DSE", "SRH", "DMI")[u % 3]) for u in PEOPLE], "\t"),
        table([], [(600 + u, f"2BIO{u % 3}", SEXES[u]) for u in PEOPLE], "\t"),
    ],
    "contact matrix": [
        *(table([], MEANS[:n, :n]) for n in (2, 3, 4, 9)),
        table([f"V{k}" for k in range(1, 10)], MEANS),
        table(BANDS, MEANS),
        table(
            ["", *BANDS], [(band, *row) for band, row in zip(BANDS, MEANS.astype(int), strict=True)]
        ),
        table(["", '"[0,5)"', '"[5,15)"', "15+"], [(k + 1, *MEANS[k, :3]) for k in range(3)]),
        table(
            ["", "kids", "adults", "old"],
            [(n, *MEANS[k, :3]) for k, n in enumerate(["kids", "adults", "old"])],
        ),
        table([], MEANS, ";").replace(".", ","),
        table(
            ["from", "to", "mean"],
            [(a, b, MEANS[j, k]) for j, a in enumerate(BANDS) for k, b in enumerate(BANDS)],
        ),
    ],
    "counts over time": [
        table(
            ["date", "ill", "better"],
            [(f"1978-01-{k + 10}", n, CURVE[k - 2] // 2) for k, n in enumerate(CURVE)],
        ),
    ],
}


@pytest.mark.parametrize(
    ("kind", "number"), [(kind, k) for kind, texts in OTHERS.items() for k in range(len(texts))]
)
def test_other_tables_are_named_for_what_they_are(write, kind, number):
    with pytest.raises(nd.InputError, match=kind):
        nd.read_network(write(OTHERS[kind][number]))


def test_the_user_has_the_last_word(write):
    assert size(nd.read_network(write(table([], MEANS)), format="matrix")) == (9, 36)
    homes = write(table(["id", "household"], zip(PEOPLE, HOMES, strict=True)))
    assert size(nd.read_network(homes, ("id", "household"), two_sided=True)) == (60 + HOMES[-1], 60)


GRAPHS = {
    "star": nx.star_graph(12),
    "path": nx.path_graph(12),
    "ring": nx.cycle_graph(12),
    "wheel": nx.wheel_graph(12),
    "clique": nx.complete_graph(7),
    "tree": nx.balanced_tree(3, 3),
    "grown tree": nx.barabasi_albert_graph(100, 1, seed=1),
    "hubs": nx.barabasi_albert_graph(100, 2, seed=1),
    "two sides": nx.complete_bipartite_graph(3, 9),
    "couples": nx.Graph((u, u + 10) for u in range(10)),
    "stars": nx.Graph((u // 4, u + 5) for u in range(20)),
}


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize(
    "header", ["", "source,target", "lähde,kohde", "infector,infectee", "id1,id2"]
)
def test_ordinary_lists_are_read(write, name, header):
    for label in (lambda u: u, lambda u: u + 1, "p{}".format):
        edges = [(label(u), label(v)) for u, v in GRAPHS[name].edges]
        for rows in (edges, sorted((v, u) for u, v in edges)):
            network = nd.read_network(write(table(header and header.split(","), rows)))
            assert pairs(network) == {tuple(sorted(edge, key=str)) for edge in edges}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (table(["patient", "doctor"], [(u, ("Ng", "Roy")[u % 2]) for u in PEOPLE]), (62, 60)),
        (
            table(["person", "place"], [(u % 20, ("inn", "gym", "spa")[u % 3]) for u in PEOPLE]),
            (23, 60),
        ),
        (table(["child", "parent"], [(u, u // 2) for u in range(2, 40)]), (39, 38)),
        (
            table(
                ["case", "contact"], [(f"c{w}", f"k{row}") for row, (w, _) in enumerate(REPORTS)]
            ),
            (40 + len(REPORTS), len(REPORTS)),
        ),
        (table(["id", "partner", "age"], [(u, u + 100, AGES[u]) for u in PEOPLE]), (120, 60)),
        (table(["id", "other_id"], [(u, u + 100) for u in PEOPLE]), (120, 60)),
        (table(["buyer", "seller", "household"], [(u, 0, u % 2) for u in PEOPLE]), (61, 60)),
        (table(["V1", "V2", "V3", "V4"], 1 - np.eye(4, dtype=int)), (4, 6)),
        (",a,b,c\na,1,.5,.2\nb,.5,1,.1\nc,.2,.1,1\n", (3, 3)),
        (",a,b,c\na,9,5,2\nb,5,7,1\nc,2,1,3\n", (3, 3)),
    ],
)
def test_lookalikes_are_read(write, content, expected):
    assert size(nd.read_network(write(content))) == expected


@pytest.mark.parametrize("nobody", ["", "NA", "-1", "unknown", "imported", "999"])
@pytest.mark.parametrize(
    "header",
    [
        "case_ID,infector,onset,family_ID,class",
        "patient_id,infected_by,date,contact_number,age",
        "tapaus,tartuttaja,pvm,perhe,luokka",
    ],
)
@pytest.mark.parametrize("order", [(0, 1, 2, 3, 4), (0, 3, 4, 2, 1), (2, 1, 0, 4, 3)])
def test_a_line_list_gives_who_infected_whom(write, header, nobody, order):
    rng = np.random.default_rng(2)
    ids = (rng.permutation(60) + 1).tolist()
    sources = {case: ids[rng.integers(k)] for k, case in enumerate(ids) if k > 3}
    rows = [header.split(",")] + [
        (
            u,
            sources.get(u, nobody),
            f"1861-11-{rng.integers(10, 30)}",
            rng.integers(1, 30),
            u % 3 + 1,
        )
        for u in PEOPLE
    ]
    network = nd.read_network(write(table([], [[row[k] for k in order] for row in rows])))
    assert network.num_nodes == 60
    assert pairs(network) == {tuple(sorted(edge, key=str)) for edge in sources.items()}


FIGURES = RNG.integers(1, 40, (80, 4))
OF_FIGURES = {
    "ages": (table(["age_male", "age_female"], FIGURES[:, :2]), "measurements"),
    "sizes": (table(["household_size", "secondary_cases"], FIGURES[:, :2] % 7), "measurements"),
    "bounds": (table(["EL", "ER", "SL", "SR"], FIGURES), "unclear"),
    "waves": (
        table(["abed", "better"], zip(CURVE, np.array([0, 0, *CURVE]) // 2, strict=False)),
        "over time",
    ),
    "distances": (table([], nx.floyd_warshall_numpy(GRAPHS["tree"])), "distances"),
    "many matrices": (
        table(
            ["iso3c", "location_contact", "age_contactor", "age_cotactee", "mean"],
            [(c, p, a, b, 0.5) for c in "AB" for p in "xy" for a in BANDS for b in BANDS],
        ),
        "--contact-matrix",
    ),
    "diary": (
        table(
            ["part_id", "cnt_age", "phys_contact"],
            [(who, AGES[row], 1 + row % 2) for row, (who, _) in enumerate(REPORTS)],
        ),
        "--degrees",
    ),
    "no advice": (table(["class", "day_absent", "start_illness"], FIGURES[:, :3]), r"--columns\."),
}


@pytest.mark.parametrize("kind", OF_FIGURES)
def test_figures_are_no_people(write, kind):
    with pytest.raises(nd.InputError, match=OF_FIGURES[kind][1]):
        nd.read_network(write(OF_FIGURES[kind][0]))


def test_contacts_with_their_ages_are_no_matrix(write):
    edges = GRAPHS["hubs"].edges
    rows = [(u, v, BANDS[u % 2], BANDS[v % 2], 0.5) for u, v in edges]
    path = write(table(["i", "j", "age_i", "age_j", "hours"], rows))
    assert size(nd.read_network(path)) == (100, len(edges))


def test_a_line_list_describes_its_cases(write):
    path = write(
        table(["case_ID", "infector", "class"], [(u, u // 2 or "", u % 3) for u in PEOPLE])
    )
    for directed in (False, True):
        network = nd.read_network(path, directed=directed)
        assert list(network.attributes["class"]) == [u % 3 for u in network.labels]


def test_a_matrix_may_have_totals_or_ticks(write):
    graph = GRAPHS["wheel"]
    entries, names = nx.to_numpy_array(graph, dtype=int), [f"p{u}" for u in graph]
    summed = [(name, *row, row.sum()) for name, row in zip(names, entries, strict=True)]
    summed.append(("Total", *entries.sum(axis=0), entries.sum()))
    ticked = [(name, *np.where(row, "x", "")) for name, row in zip(names, entries, strict=True)]
    for text in (table(["", *names, "Total"], summed), table(["", *names], ticked)):
        assert pairs(nd.read_network(write(text))) == {
            tuple(sorted((names[u], names[v]))) for u, v in graph.edges
        }
