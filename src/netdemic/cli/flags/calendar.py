"""The settings that name times. They convert nothing."""

from netdemic.cli.flags.base import Flag, Noun

CALENDAR = Noun(
    {
        "time_unit": Flag(str, "NAME", "The unit of your rates and times, such as day or week."),
        "start_date": Flag(str, "DATE", "The date of time 0, such as 2026-03-02, to give dates."),
    }
)
