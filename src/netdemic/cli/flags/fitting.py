"""The settings of a fit to case counts."""

from netdemic.cli.flags.base import Flag, Noun

_FLAGS = {
    "cases": Flag(str, "FILE", "The counts by day or week, or a line list."),
    "cases_column": Flag(str, "NAME", "Its column of counts."),
    "cases_time": Flag(str, "NAME", "Its column of dates or times."),
    "cases_missing": Flag(str, "CODE,…", "Its codes for no count or no illness, or 'none'."),
    "cases_sheet": Flag(str, "NAME", "Its sheet, if it is a workbook."),
    "cases_encoding": Flag(str, "NAME", "Its encoding, such as cp1250."),
    "cases_decimal": Flag(str, "MARK", "Its decimal mark."),
    "cases_header": Flag(bool, None, "Whether its first row holds headings.", negatable=True),
    "day_first": Flag(bool, None, "Whether 01/02/2024 is 1 February.", negatable=True),
    "cumulative": Flag(bool, None, "Whether the counts are running totals.", negatable=True),
    "estimate": Flag(
        str,
        "A,B=LOW:HIGH,…",
        "What to estimate, each with a range if you like: beta (the default), gamma, "
        "infectious-period, sigma, latent-period, schedule, first-cases, reporting, lead or "
        "background.",
    ),
    "observed": Flag(str, "WHAT", "incidence (the default), prevalence, or a state's name."),
    "reporting": Flag(float, "SHARE", "The share of cases that is counted (default 1)."),
    "delay": Flag(str, "TIME", "From infection to report: a fixed time, or such as gamma:4,3."),
    "lead": Flag(float, "TIME", "How long before the first count the outbreak began."),
    "background": Flag(float, "RATE", "Reports that are not of this outbreak (default 0)."),
    "noise": Flag(str, "NAME", "negative-binomial (the default) or poisson."),
    "noise_dispersion": Flag(float, "K", "The negative binomial's k. By default it is estimated."),
}

FITTING = Noun(_FLAGS)
