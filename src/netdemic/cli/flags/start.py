"""The settings of the start, and of the vaccination before it."""

from netdemic.cli.flags.base import Flag, Noun

_START = {
    "infected": Flag(
        str, "SHARE", "The share first infected (default 0.01), or by degree: 3=0.1,4=0.2."
    ),
    "first_cases": Flag(int, "N", "In place of --infected: exactly this many random first cases."),
    "recovered": Flag(str, "SHARE", "The initially immune, like --infected."),
    "infected_nodes": Flag(str, "A,B,…", "First cases by label."),
    "recovered_nodes": Flag(str, "A,B,…", "The initially immune by label."),
    "infected_groups": Flag(str, "G=F,…", "First cases as shares of groups."),
    "recovered_groups": Flag(str, "G=F,…", "The initially immune as shares of groups."),
    "pattern": Flag(
        str,
        "SPEC",
        "A start that breaks closures: partners-of-random:SHARE[,PROPORTION], "
        "two-steps-from-random:SHARE or partners-of-degree:OF,WITH.",
    ),
}
_VACCINATION = {
    "coverage": Flag(float, "SHARE", "Vaccinate this share of the population first."),
    "strategy": Flag(str, "NAME", "random (the default), highest-degree or random-partner."),
    "efficacy": Flag(float, "CHANCE", "The chance that a dose protects (default 1)."),
    "vaccinated_groups": Flag(str, "G=F,…", "Vaccinate these shares of groups."),
    "vaccinated_nodes": Flag(str, "A,B,…", "Vaccinate these people."),
}

START = Noun(
    _START,
    alternatives=(
        ("infected", "first_cases", "infected_nodes", "infected_groups", "pattern"),
        ("recovered", "recovered_nodes", "recovered_groups"),
    ),
)
VACCINATION = Noun(
    _VACCINATION, alternatives=(("coverage", "vaccinated_groups", "vaccinated_nodes"),)
)
