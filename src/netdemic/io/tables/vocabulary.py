"""What the words in a header say about the columns."""

import re
from collections.abc import Sequence
from itertools import combinations, pairwise


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def _pairs(text: str) -> frozenset[frozenset[str]]:
    return frozenset(frozenset(pair.split("/")) for pair in text.split())


# Two headings that differ only by one of these pairs of words name the two ends of an edge.
_ROLES = _pairs(
    "source/target source/destination source/dest src/dst src/dest src/tgt src/trg from/to "
    "ego/alter sender/receiver sender/recipient caller/callee infector/infectee infector/infected "
    "index/secondary primary/secondary case/contact person/partner person/contact person/friend "
    "participant/contact respondent/contact respondent/partner origin/destination head/tail "
    "actor/recipient actor/partner man/woman male/female von/nach quelle/ziel source/cible "
    "origen/destino"
)
_SIDES = _pairs("1/2 0/1 a/b i/j u/v x/y one/two first/second left/right")

IDENTIFIER = _set("id ids identifier label name code no number pid uid")
PERSON = IDENTIFIER | _set(
    "node nodes vertex person people user individual ind participant respondent subject member "
    "case patient student pupil actor agent animal partner contact friend ego alter tag"
)
TIME = _set("t time times timestamp timestep ts date datetime day hour week step tick start end")
WEIGHT = _set("w weight weights strength duration seconds minutes count n frequency freq value")
DEGREE = _set("k deg degree degrees partners contacts friends")
FREQUENCY = _set("count counts n frequency freq people persons respondents nodes individuals nk")
SHARE = _set("p pk prob probability share proportion fraction percent percentage pct")
PERSONAL = _set("age sex gender edad sexo âge sexe geschlecht età sesso idade leeftijd geslacht")
TRAIT = PERSONAL | _set("class group role type department school household grade setting")
MEASURE = _set(
    "age edad âge età idade leeftijd size cases deaths population pop height bmi score income "
    "days years temperature total mean rate incidence prevalence"
)
HOME = _set(
    "household hh hhid h home house family fam dwelling compound haushalt familie hogar familia "
    "ménage menage foyer famille huishouden gezin famiglia domicilio"
)
PLACE = _set("place location venue site room ward zone area x y z lat lon long latitude longitude")
ROUND = _set("wave round visit day sday date year month week time survey panel")
RESPONDENT = _set(
    "part participant respondent resp interviewee teilnehmer participante répondant deelnemer"
)
PARTNER = _set(
    "contact cnt cont partner friend alter neighbour neighbor nomination nominee kontakt contacto "
    "contatto contato ami amigo freund"
)
OTHER = _set("other peer doctor nurse teacher staff carer parent mother father spouse mate")
_SOURCE = _set(
    "source src from sender caller origin seller donor index primary ego actor von quelle origen"
)
_INFECTOR = re.compile(
    r"infector|infecteur|infectador|contaminateur|besmetter|transmitter|"
    r"(infected|exposed|contracted|acquired|caught|infectado|contagiado|infecté|infiziert|"
    r"angesteckt)( \w+)? (by|from|por|par|von|durch)|infectedby|source (case|patient|of inf)|"
    r"infection source|(ansteckungs|infektions)quelle|index case"
)

_BAND = re.compile(
    r"(?:ages?|X)?[\W_]*?([<≤]?)(\d{1,2})(?:\s*(?:[-–,._]|to)\s*(\d{1,3}|inf)|(\s*\+|\.))?[\W_]*(?:y\w*)?",
    re.I,
)
_ROW_NUMBER = _set("index idx row rowid x id no nr unnamed edge event record")
_KNOWN = PERSON | TIME | WEIGHT | DEGREE | FREQUENCY | SHARE | TRAIT
_KNOWN |= (
    _set("part hh")
    | {word for pair in _ROLES for word in pair}
    | _set("place location venue event")
)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+")


def words(heading: str) -> list[str]:
    """The words of a heading such as FromNodeId or user_a, in lower case."""
    found = [word.lower() for word in _WORD.findall(heading[:200])]
    return [part for word in found for part in _unjoin(word)]


def _unjoin(word: str) -> list[str]:
    """Part the likes of fromnodeid, whose capitals were lost."""
    for ending in ("id", "node"):
        stem = word.removesuffix(ending)
        if stem != word and len(stem) > 1 and _unjoin(stem)[0] in _KNOWN:
            return [*_unjoin(stem), ending]
    return [word]


def says(heading: str, vocabulary: frozenset[str]) -> bool:
    """Whether the heading has one of these words. A single letter must be the whole heading."""
    found = words(heading)
    return any(word in vocabulary and (len(word) > 1 or len(found) == 1) for word in found)


def is_familiar(heading: str) -> bool:
    """Whether this is a word that headers use, and so hardly a person's name."""
    return any(len(word) > 1 and word in _KNOWN for word in words(heading))


def numbers_rows(heading: str) -> bool:
    """Whether a column of 1, 2, 3, … under this heading would only number the rows."""
    return all(word in _ROW_NUMBER or word in ("0", "1", "number") for word in words(heading))


def are_twins(headings: Sequence[str]) -> bool:
    """Whether two headings differ only in their side, as cow_a and cow_b do."""
    for one, other in combinations(map(words, headings[:50]), 2):
        if set(one) & set(other) and frozenset(set(one) ^ set(other)) in _SIDES:
            return True
    return False


def endpoint_pairs(headings: Sequence[str], roles_only: bool = False) -> list[tuple[int, int]]:
    """The pairs of columns whose headings name the two ends of an edge, one for each wording."""
    found: dict[frozenset[str], tuple[int, int]] = {}
    named = [(k, set(words(heading))) for k, heading in enumerate(headings[:200]) if heading]
    for (j, one), (k, other) in combinations(named, 2):
        sides, stem = frozenset(one ^ other), one & other
        roles = frozenset((one ^ other) - IDENTIFIER)
        if not (one - other and other - one and stem <= PERSON | {"v", "p"}):
            continue
        if roles in _ROLES:
            found.setdefault(roles, (j, k))
        elif sides in _SIDES and not roles_only and (stem or sides in _pairs("i/j u/v")):
            found.setdefault(sides, (j, k))
    return list(found.values())


def folded(heading: str) -> str:
    """A heading without its letter case and stray spaces."""
    return " ".join(heading.split()).casefold()


def names_infector(heading: str) -> bool:
    """Whether the heading is that of a line list's column of who infected each case."""
    return bool(_INFECTOR.search(" ".join(words(heading)))) and not says(heading, TIME | TRAIT)


def names_source(heading: str) -> bool:
    """Whether the heading is that of the end from which a directed edge leads."""
    return names_infector(heading) or says(heading, _SOURCE)


def names_person(heading: str) -> bool:
    """Whether the heading speaks of somebody, and not of their age or household."""
    someone = (PERSON - IDENTIFIER) | RESPONDENT | PARTNER | OTHER
    return says(heading, someone) and not says(heading, TRAIT | HOME | PLACE | TIME | WEIGHT)


def names_measure(heading: str) -> bool:
    """Whether the heading is that of a quantity, and not of a label."""
    return says(heading, MEASURE) and not says(heading, IDENTIFIER - {"no", "number"})


def is_identifier(heading: str) -> bool:
    """Whether the heading is that of a column of people's labels."""
    return bool(found := set(words(heading))) and found <= PERSON | RESPONDENT


def twins(one: str, other: str) -> tuple[str, frozenset[str]] | None:
    """What two headings share and the sides that they differ in, as for role_a and role_b."""
    first, second = words(one), words(other)
    if len(one) == len(other) > 1 and one[:-1] == other[:-1] and len(first) == 1:
        first, second = [one[:-1], one[-1]], [other[:-1], other[-1]]  # As Si and Sj.
    sides, stem = frozenset(set(first) ^ set(second)), [word for word in first if word in second]
    return ("_".join(stem), sides) if stem and sides in _SIDES | _ROLES else None


def are_age_bands(labels: Sequence[object]) -> bool:
    """Whether the labels are the likes of 0-4, 5-9 and 10+, each starting where another ends."""
    found = [_BAND.fullmatch(str(label)) for label in labels[:200]]
    bands = sorted(
        (0, int(m[2])) if m[1] else (int(m[2]), int(m[3]) if (m[3] or "").isdecimal() else 999)
        for m in found
        if m and (m[1] or m[3] or m[4])
    )
    if not 1 < len(bands) == len(labels) or max(high - low for low, high in bands) < 3:
        return False
    return all(low < high and 0 <= above - high <= 1 for (low, high), (above, _) in pairwise(bands))
