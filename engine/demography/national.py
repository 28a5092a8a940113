"""The shape that every source of demography ends in."""

from dataclasses import dataclass, replace

import numpy as np

from engine.sexes import Sex
from engine.tables.surface import Surface


@dataclass(frozen=True)
class Nation:
    """The demography of one sex."""

    mortality: Surface  # deaths per person-year
    size: Surface  # people on 1 January

    def with_mortality_change(self, annual_change: float, start: int) -> "Nation":
        """Death rates that drift from the table's after `start`, and the people who then survive."""
        ages, years = self.mortality.grid()
        if start < self.mortality.last_year + len(ages):  # the drift goes on past the table's last year
            years = np.arange(years[0], years[-1] + len(ages))
        drift = (1 + annual_change) ** (years - start).clip(min=0)
        mortality = replace(self.mortality, values=self.mortality.at(ages, years) * drift)

        ages, years = self.size.grid()
        extra = mortality.at(ages, years) - self.mortality.at(ages, years)
        hazard = np.zeros_like(extra)  # the extra hazard that each cohort has met so far
        for age in range(1, len(ages)):
            hazard[age, 1:] = hazard[age - 1, :-1] + (extra[age - 1, :-1] + extra[age, :-1]) / 2
        return Nation(mortality, replace(self.size, values=self.size.values * np.exp(-hazard)))


Demography = dict[Sex, Nation]
