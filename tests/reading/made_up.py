"""Known figures, written as tables under varied headings, layouts and formats."""

import io
import random
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from workbooks import write_ods, write_xlsx

STARTS = np.arange(15, 50, 5)
PLACES = [
    "Ardia", "Belmar", "Isle of Man", "Lower Saxony", "Upper West", "Nevers", "L'Union", "Malé",
    "Côte Ouest", "서울", "District 12", "Peru", "Rural", "Korea, Rep.",
]  # fmt: skip
OF_PLACES = [
    "place", "Country", "unit", "Administrative unit", "series", "Région", "geo", "name", "kunta",
    "Country or area", "group", "Location",
]  # fmt: skip
OF_YEARS = ["year", "Year", "TIME_PERIOD", "Année", "Jahr", "vuosi"]
OF_AGES = ["age", "Age", "Age group", "AgeGrp", "age_group", "Âge", "Edad", "Age of mother", "ikä"]
AGE_LABELS = ["{a}-{z}", "{a}–{z}", "{a} to {z}", "Y{a}-{z}", "{a}-{z} years", "{a}"]
OF_MEASURES = ["variable", "Indicator", "measure", "Statistic", "what"]
OF_VALUES = ["value", "Value", "OBS_VALUE", "Valeur"]


@dataclass
class Case:
    """`columns` has, under each heading, a row of figures for each population.

    `causes` are what a refusal or a warning may truly say of it, and `remark` is a warning that
    belongs to the method.
    """

    columns: dict
    truth: np.ndarray
    causes: list = field(default_factory=list)
    remark: str = "\0"
    is_ordinary: bool = True


class Maker(random.Random):
    """Makes one table, of one to three places in one or two years."""

    def __init__(self, seed):
        super().__init__(seed)
        places = self.sample(PLACES, self.randint(1, 3))
        years = self.choice([[None], [None], ["2010"], ["1995", "2015"]])
        self.populations = [(place, year) for place in places for year in years]

    def each(self, low, high):
        return np.array([[self.uniform(low, high)] for _ in self.populations])

    def rates(self):
        age = STARTS + 2.5
        shape = np.exp(-((np.log(age / self.each(25, 30)) / self.each(0.19, 0.24)) ** 2) / 2)
        return (self.each(1.2, 6.5) * shape / shape.sum(axis=1, keepdims=True) / 5).round(4)

    def women(self):
        return (self.each(20, 900) * (1 - self.each(0, 0.1)) ** np.arange(7)).round() * 100

    def ever_married(self):
        rising = 1 / (1 + np.exp(-(STARTS + 2.5 - self.each(21, 27)) / self.each(2.5, 4)))
        return (self.each(0.8, 0.97) * rising).round(3)

    def counts(self, names, figures):
        """Head some counts with one of the names, and perhaps give them in thousands."""
        forms = [("{}", 1)] * 9 + [
            ("{} (thousands)", 1e3),
            ("{} ('000)", 1e3),
            ("{} in 1000s", 1e3),
        ]
        form, scale = self.choice([*forms, ("{}, millions", 1e6), ("{} (en milliers)", 1e3)])
        return {form.format(self.choice(names)): figures / scale}

    def in_a_unit(self, names, rates):
        forms = [("{}", 1), ("{}", 1), ("{}", 1e3), ("{} per 1,000 women", 1e3), ("{} (‰)", 1e3)]
        form, base = self.choice([*forms, ("{} per 10,000", 1e4), ("{} (per '000)", 1e3)])
        return {form.format(self.choice(names)): rates * base}

    def frame(self, columns):
        """Lay the figures out long or wide, with the measures in columns or in rows."""
        place, year, age = map(self.choice, (OF_PLACES, OF_YEARS, OF_AGES))
        form = self.choice(AGE_LABELS)
        labels = [form.format(a=a, z=a + 4) for a in STARTS]
        ids = [place, year] if self.populations[0][1] else [place]
        rows = [
            [*own[: len(ids)], label, *(float(f"{x[i, j]:.12g}") for x in columns.values())]
            for i, own in enumerate(self.populations)
            for j, label in enumerate(labels)
        ]
        long = pd.DataFrame(rows, columns=[*ids, age, *columns])
        layout = self.choice(["long", "long", "melted", "wide", "wide by heading"])
        measure, value = self.choice(OF_MEASURES), self.choice(OF_VALUES)
        melted = long.melt([*ids, age], var_name=measure, value_name=value)
        if layout in ("long", "melted"):
            table = long if layout == "long" else melted
            table = table.sort_values(age, kind="stable") if self.random() < 0.2 else table
            order = self.sample(list(table), table.shape[1]) if self.random() < 0.5 else list(table)
            return table[order].reset_index(drop=True)
        if layout == "wide by heading" and "-" in form:
            melted[age] = melted.pop(measure) + " " + melted[age]
        keys = [name for name in melted if name not in (age, value)]
        wide = melted.pivot_table(value, keys, age, sort=False)
        return wide.rename_axis(columns=None).reset_index()

    def written(self, frame, folder):
        kind = self.choice(["csv", "csv", "semicolons", "frame", "xlsx", "ods"])
        if kind == "frame":
            return frame
        if kind in ("csv", "semicolons"):
            marks = {"sep": ";", "decimal": ","} if kind == "semicolons" else {}
            return io.StringIO(frame.to_csv(index=False, float_format="%.12g", **marks))
        rows = [list(frame), *frame.to_numpy(object).tolist()]
        cells = {(i, j): x for i, row in enumerate(rows) for j, x in enumerate(row)}
        (write_xlsx if kind == "xlsx" else write_ods)(folder / f"table.{kind}", [cells], [])
        return folder / f"table.{kind}"
