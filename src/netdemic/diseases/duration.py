"""How long someone stays in a state."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from netdemic._support import checks
from netdemic._support.arrays import Floats
from netdemic._support.files import Record

FAMILIES = ("exponential", "gamma", "log_normal", "weibull", "fixed")


@dataclass(frozen=True, repr=False)
class Duration:
    """A distribution of times, given by its mean. Make one with a class method.

    Simulation is exact for all of them. Deterministic models take the exponential, and the gamma
    with a whole shape, which is a chain of exponential stages.
    """

    family: str
    mean: float
    shape: float = 1.0  # For the log-normal, the standard deviation of the logarithm.

    @classmethod
    def exponential(cls, mean: float) -> Duration:
        """Leaving at the constant rate 1/mean."""
        return cls("exponential", checks.positive("The mean duration", mean))

    @classmethod
    def gamma(cls, mean: float, shape: float) -> Duration:
        """Standard deviation mean/√shape. Shape 1 is the exponential."""
        mean, shape = checks.positive("mean", mean), checks.positive("shape", shape)
        return cls("exponential" if shape == 1 else "gamma", mean, shape)

    @classmethod
    def log_normal(cls, mean: float, sd: float) -> Duration:
        """The mean and standard deviation are those of the time itself, not of its logarithm."""
        mean, sd = checks.positive("mean", mean), checks.positive("sd", sd)
        return cls("log_normal", mean, math.sqrt(math.log1p((sd / mean) ** 2)))

    @classmethod
    def weibull(cls, mean: float, shape: float) -> Duration:
        """Above shape 1, the longer someone has stayed, the sooner they leave."""
        mean, shape = checks.positive("mean", mean), checks.at_least("shape", shape, 0.05)
        return cls("exponential" if shape == 1 else "weibull", mean, shape)

    @classmethod
    def fixed(cls, length: float) -> Duration:
        """The same for everyone."""
        return cls("fixed", checks.positive("length", length))

    @property
    def sd(self) -> float:
        """The standard deviation."""
        if self.family == "log_normal":
            return self.mean * math.sqrt(math.expm1(self.shape**2))
        if self.family == "weibull":
            logs = math.lgamma(1 + 2 / self.shape) - 2 * math.lgamma(1 + 1 / self.shape)
            return self.mean * math.sqrt(max(math.expm1(logs), 0))
        return 0.0 if self.family == "fixed" else self.mean / math.sqrt(self.shape)

    @property
    def scale(self) -> float:
        """What multiplies a draw from the family's standard form."""
        if self.family == "log_normal":
            return self.mean * math.exp(-(self.shape**2) / 2)
        if self.family == "weibull":
            return self.mean / math.gamma(1 + 1 / self.shape)
        return self.mean / self.shape

    @property
    def stages(self) -> int | None:
        """The number of exponential stages that make this duration exactly, if any do."""
        exact = self.family in ("exponential", "gamma") and self.shape.is_integer()
        return int(self.shape) if exact else None

    def nearest_staged(self, most: int = 50) -> Duration:
        """The chain of stages with the same mean and the nearest spread."""
        stages = min((self.mean / self.sd) ** 2, most) if self.sd else most
        return Duration.gamma(self.mean, max(1, round(stages)))

    @property
    def tail_rate(self) -> float:
        """The exponential rate at which the chance of a very long stay falls."""
        if self.family in ("exponential", "gamma"):
            return 1 / self.scale
        return 0.0 if self.family == "log_normal" or self.shape < 1 else math.inf

    def quadrature(self) -> tuple[Floats, Floats]:
        """Times and probabilities that stand in for the distribution in the mean of a function.

        The trapezoidal rule on the logarithm of time converges geometrically for such functions.
        """
        if self.family == "fixed" or math.isinf(self.mean):
            return np.array([self.mean]), np.ones(1)
        shape = self.shape
        if self.family == "log_normal":
            z = np.arange(-9, 9 + shape, 0.25 / max(shape, 1))
            logs, density = shape * z, -(z**2) / 2
        elif self.family == "weibull":
            z = np.arange(-36, math.log(40 + 4 / shape), 0.2 * min(shape, 1))
            logs, density = z / shape, z - np.exp(z)
        else:
            spread = 1 / math.sqrt(max(shape, 1))
            z = np.arange(-36 / shape - 9 * spread, math.log1p(40 / shape + 9 * spread), spread / 5)
            logs, density = z + math.log(shape), shape * (z - np.expm1(z))
        weights = np.exp(density - density.max())
        return self.scale * np.exp(logs), weights / weights.sum()

    def discounted(self, rate: Floats) -> Floats:
        """The mean of ∫ exp(−rate × t) dt over the stay, for rates above −`tail_rate`."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            if self.family == "exponential":
                return np.asarray(1 / (rate + 1 / self.mean))
            if self.family == "gamma":
                lost = -np.expm1(-self.shape * np.log1p(rate * self.scale))
            else:
                lost = np.zeros_like(rate)
                for time, weight in zip(*self.quadrature(), strict=True):
                    lost -= weight * np.expm1(-rate * time)
            return np.where(rate == 0, self.mean, lost / rate)

    def describe(self) -> Record:
        """The family and the arguments of its class method."""
        if self.family == "fixed":
            return {"family": "fixed", "length": self.mean}
        extra = {"exponential": {}, "log_normal": {"sd": self.sd}}
        return {"family": self.family, "mean": self.mean} | extra.get(
            self.family, {"shape": self.shape}
        )

    def __repr__(self) -> str:
        _, *arguments = self.describe().items()
        return f"Duration.{self.family}({', '.join(f'{k}={v:g}' for k, v in arguments)})"


FOREVER = Duration("exponential", math.inf)
