"""The population's settings for timed contacts."""

from netdemic.cli.flags.base import Flag, Noun

TIMED = {
    "timed": Flag(bool, None, "Use the contacts in FILE as they happened.", negatable=True),
    "timetable": Flag(
        str, "FILE=LENGTH,…", "In place of FILE: networks that take turns; 'none' for no contacts."
    ),
    "unit": Flag(str, "NAME", "Timed: the unit of your rates and times (default day)."),
    "repeat": Flag(bool, None, "Timed: loop the record, keeping its time of day.", negatable=True),
    "repeat_every": Flag(float, "TIME", "Timed: loop the record with this period."),
    "starting_at": Flag(str, "TIME", "Timed: when in the record an outbreak begins, or 'random'."),
    "summed": Flag(
        bool, None, "Timed: use the fixed network of the shares of time in contact.", negatable=True
    ),
    "time_column": Flag(str, "COLUMN", "Reading times: when each contact was, or began."),
    "end_column": Flag(str, "COLUMN", "Reading times: when it ended."),
    "duration_column": Flag(str, "COLUMN", "Reading times: how long it lasted."),
    "file_unit": Flag(str, "NAME", "Reading times: the unit of plain numbers, such as second."),
    "resolution": Flag(str, "TIME", "Reading times: how long a row lasts, such as 20s."),
    "date_format": Flag(str, "FORMAT", "Reading times: such as '%d/%m/%Y %H:%M'."),
}


def with_times(population: Noun) -> Noun:
    """The population's settings, and these."""
    sources, *others = population.alternatives
    rivals = ("repeat", "repeat_every"), ("end_column", "duration_column")
    return population._replace(
        flags=population.flags | TIMED, alternatives=((*sources, "timetable"), *others, *rivals)
    )
