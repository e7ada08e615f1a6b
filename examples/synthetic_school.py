"""Make a synthetic school: nobody in it exists.

Pupils meet classmates often, others in their year sometimes, and the rest seldom. Some pupils are
more sociable than others.
"""

from pathlib import Path

import numpy as np
import pandas as pd

folder = Path("build")
folder.mkdir(exist_ok=True)
rng = np.random.default_rng(1)

pupil = np.arange(480)
room, year = pupil // 24, 7 + pupil // 96
sociability = rng.gamma(6, 1 / 6, len(pupil))

chance = np.select([room == room[:, None], year == year[:, None]], [0.35, 0.025], 0.004)
meet = rng.random(chance.shape) < chance * np.outer(sociability, sociability)
first, second = np.nonzero(np.triu(meet, 1))

contacts = pd.DataFrame({"source": first, "target": second})
people = pd.DataFrame({"id": pupil, "year": year, "class": [f"C{r + 1}" for r in room]})
contacts.to_csv(folder / "synthetic-school.csv", index=False)
people.to_csv(folder / "synthetic-people.csv", index=False)
print(f"Made a synthetic school of {len(people)} pupils and {len(contacts):,} contacts.")
