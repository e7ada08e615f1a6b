"""The settings of the disease."""

from netdemic.cli.flags.base import Flag, Noun

_PERIODS = "a mean, gamma:MEAN,SHAPE, log-normal:MEAN,SD, weibull:MEAN,SHAPE or fixed:LENGTH"

_FLAGS = {
    "disease": Flag(str, "NAME", "sir (the default), sis, or seir (implied by a latent period)."),
    "beta": Flag(float, "RATE", "Transmission per partnership and unit of time."),
    "r0": Flag(float, "R0", "Choose beta to give this reproduction number."),
    "doubling_time": Flag(float, "TIME", "Choose beta to give this early doubling time."),
    "gamma": Flag(float, "RATE", "The rate of recovery."),
    "infectious_period": Flag(str, "TIME", f"In place of --gamma: {_PERIODS}."),
    "sigma": Flag(float, "RATE", "The rate of becoming infectious."),
    "latent_period": Flag(str, "TIME", "In place of --sigma, like --infectious-period."),
    "fit": Flag(str, "FILE", "The disease of a saved fit, with its uncertainty where that counts."),
    "schedule": Flag(str, "T=F,…", "From each time T on, multiply beta by F."),
}

DISEASE = Noun(
    _FLAGS,
    file_only=("states", "on_infection"),
    alternatives=(
        ("beta", "r0", "doubling_time", "fit"),
        ("gamma", "infectious_period"),
        ("sigma", "latent_period"),
    ),
)
