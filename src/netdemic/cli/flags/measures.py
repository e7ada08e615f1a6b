"""The settings of the measures."""

from netdemic.cli.flags.base import Flag, Noun

_MEASURES = {
    "isolate": Flag(float, "CHANCE", "Find and isolate this share of cases."),
    "isolate_after": Flag(
        str, "TIME", "From turning infectious: a fixed time, or a distribution such as gamma:2,3."
    ),
    "isolate_for": Flag(str, "TIME", "The length of isolation. By default, until recovery."),
    "isolate_efficacy": Flag(float, "SHARE", "The transmission that it prevents (default 1)."),
    "isolate_states": Flag(str, "A,B,…", "Notice cases only in these states."),
    "screen_every": Flag(float, "TIME", "Test people at this interval, and isolate the positive."),
    "screen_sensitivity": Flag(float, "CHANCE", "That an infectious person tests positive."),
    "screen_coverage": Flag(float, "SHARE", "Those who take part (default 1)."),
    "trace_contacts": Flag(float, "CHANCE", "Quarantine this share of a found case's partners."),
    "trace_after": Flag(str, "TIME", "The time to reach a partner (default 0)."),
    "trace_for": Flag(str, "TIME", "The length of quarantine. By default, for good."),
    "trace_onward": Flag(bool, None, "Test those reached, and trace from the infected.", True),
    "trace_look_back": Flag(float, "TIME", "Timed: reach only those who were met this recently."),
    "shut": Flag(str, "ATTRIBUTE", "Shut each class, ward or the like in which cases are found."),
    "shut_after_cases": Flag(int, "N", "The found members that it takes (default 1)."),
    "shut_for": Flag(str, "TIME", "The length of a closure. By default, for good."),
    "shut_factor": Flag(float, "FACTOR", "What is left of its members' contacts (default 0)."),
    "dose_rate": Flag(float, "RATE", "Vaccinate this many people per unit of time."),
    "doses": Flag(int, "N", "The doses that there are. By default, enough."),
    "dose_strategy": Flag(str, "NAME", "Like --strategy, or ring: the partners of found cases."),
    "dose_groups": Flag(str, "A,B,…", "Give the doses to these groups, in order."),
    "dose_efficacy": Flag(float, "CHANCE", "That a dose protects (default 1)."),
    "dose_delay": Flag(str, "TIME", "Until a dose takes effect (default 0)."),
    "measures_begin": Flag(float, "TIME", "When the measures come into force (default 0)."),
    "measures_end": Flag(float, "TIME", "When they are lifted. By default, never."),
}
PREFIXES = ("isolate", "screen", "trace", "shut", "dose")

MEASURES = Noun(
    _MEASURES,
    file_only=tuple(f"{prefix}_{edge}" for prefix in PREFIXES for edge in ("begin", "end")),
    alternatives=(("dose_strategy", "dose_groups"),),
)
