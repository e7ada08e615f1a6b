"""Answers that need no curve: thresholds, final sizes, closure checks and vaccination."""

from netdemic.analysis.outcomes import endemic_level, epidemic_probability, final_size
from netdemic.analysis.thresholds import calibrate, epidemic_threshold, growth_rate, r0

__all__ = [
    "calibrate",
    "endemic_level",
    "epidemic_probability",
    "epidemic_threshold",
    "final_size",
    "growth_rate",
    "r0",
]
