"""Each reader gives back the figures that a table was made from, or says truly why it cannot.

Set TRUTH_TRIALS to run more trials than the usual ones.
"""

import os
import warnings

import numpy as np
import pandas as pd
import pytest
from made_up import OF_MEASURES, OF_PLACES, STARTS, Case, Maker

import coale_trussell as ct
from coale_trussell.reading.subjects.cohorts import read_cohorts
from coale_trussell.reading.subjects.fertility import read_fertility
from coale_trussell.reading.subjects.histories import read_histories
from coale_trussell.reading.subjects.indirect import read_with_life_table, read_with_parities
from coale_trussell.reading.subjects.marital import read_marital
from coale_trussell.reading.subjects.marriage import read_marriages

TRIALS = int(os.environ.get("TRUTH_TRIALS", 60))
# In these, whole rates look like ages, and weighted counts come near 1,000, by chance.
COINCIDENCES = {"rates": [5566], "statuses": [4872]}
RATES = ["rate", "ASFR", "Fertility rate", "Taux de fécondité", "Tasa", "Birth rate", "出生率"]
BIRTHS = ["births", "Births", "Live births", "Number of births", "Naissances", "Nacimientos"]
WOMEN = ["women", "Female population", "exposure", "Person-years", "Femmes", "Population", "pys"]
ALL_WOMEN = ["women", "All women", "Females", "Mujeres"]
WIVES = ["married women", "Currently married women", "Women in union", "Mujeres casadas"]
NOT_WIVES = ["unmarried women", "Women not married", "Non-married women", "Mujeres no casadas"]
STATUSES = [
    ["Single", "Married", "Widowed", "Divorced", "Total", "Not married", "Widowed or divorced"],
    [
        "never married",
        "in union",
        "widow",
        "separated",
        "all women",
        "not in union",
        "ever married",
    ],
    ["Célibataires", "Mariées", "Veuves", "Divorcées", "Ensemble", "Non mariées", "Autres"],
    ["Soltera", "Casada", "Viuda", "Divorciada", "Total", "No casada", "Anteriormente"],
    ["ledig", "verheiratet", "verwitwet", "geschieden", "insgesamt", "unverheiratet", "sonstige"],
]


def sometimes(maker, *extras):
    return maker.choice([{}, {}, *extras])


def rates(maker):
    truth = maker.rates()
    errors = [{name: truth / 20} for name in ("SE", "SE/ASFR", "Standard error of rate")]
    extra = sometimes(maker, *errors, {"rate lower": truth * 0.9, "rate upper": truth * 1.1})
    return Case(maker.in_a_unit(RATES, truth) | extra, truth)


def counts(maker):
    women = maker.women()
    births = (maker.rates() * women).round()
    columns = maker.counts(BIRTHS, births) | maker.counts(WOMEN, women)
    if maker.random() < 0.1:
        columns = {"births": births, "women": women, "person-years": women * 1.02}
        return Case(columns, births / women * np.nan, ["could both be"], is_ordinary=False)
    others = {"Men": women * 1.04}, {"Married women": women * 0.6}, {"ASFR": births / women}
    return Case(columns | sometimes(maker, *others), births / women)


def spans(maker):
    """Births of three years, and headings that mention years although their figures are yearly."""
    women = maker.women()
    births = (maker.rates() * women).round()
    of_three = [
        "Births in the last 3 years",
        "Nascimentos nos últimos três anos",
        "Births, 36 months",
    ]
    yearly = [
        "Births, 3-year average",
        "Mean births over five years",
        "Annual births, last 3 years",
    ]
    choices = [
        {maker.choice(of_three): 3 * births, maker.choice(ALL_WOMEN): women},
        {maker.choice(of_three): 3 * births, maker.choice(["Femmes-années", "pys"]): 3 * women},
        {maker.choice(yearly): births, maker.choice(ALL_WOMEN): women},
    ]
    if maker.random() < 0.7:
        return Case(maker.choice(choices), births / women, ["may not be those of one year"])
    choices = [
        {maker.choice(of_three): 3 * births, "Women (naisvuodet)": 3 * women},
        {"Births, 3 years (keskiarvo)": births, "women": women},
        {"Nati negli ultimi sei anni": 1.1 * births, "Donne": women},
    ]
    causes = ["may not be those of one year", "that heading also says"]
    return Case(maker.choice(choices), births * np.nan, causes, is_ordinary=False)


def unknown_columns(maker):
    women = maker.women()
    births = (maker.rates() * women).round()
    choices = [
        {"births": births, "Population": 2.03 * women, "josta naisia": women},
        {"rate": births / women, "maaseutu": 1.2 * births / women},
    ]
    causes = ["could each be the women", "could be other populations"]
    return Case(maker.choice(choices), births * np.nan, causes, is_ordinary=False)


def marital(maker):
    women, share = maker.women(), (maker.ever_married() * 0.9).round(3).clip(min=0.05)
    truth = np.array([0.41, 0.46, 0.43, 0.39, 0.32, 0.17, 0.02]) * maker.each(0.6, 0.9)
    truth = (truth * np.exp(-maker.each(0, 0.3) * np.arange(7))).round(4)
    wives, births = women * share, women * share * truth
    of_wives = [
        "ASMFR",
        "Marital fertility rate",
        "Rate of married women",
        "Eheliche Geburtenziffer",
    ]
    others = ["ASFR", "Non-marital fertility rate", "Rate of unmarried women", "Extramarital rate"]
    choices = [
        maker.in_a_unit(of_wives, truth) | sometimes(maker, {maker.choice(others): truth / 4}),
        maker.counts(["Marital births", "Births to married women", "Legitimate births"], births)
        | maker.counts(WIVES, wives)
        | sometimes(maker, maker.counts(ALL_WOMEN, women), maker.counts(NOT_WIVES, women - wives))
        | sometimes(maker, {"Non-marital births": births / 9}, {"All births": births * 1.1}),
        maker.counts(BIRTHS, births) | maker.counts(ALL_WOMEN, women) | maker.counts(WIVES, wives),
        {"ASFR": truth * share, maker.choice(["% married", "Per cent in union"]): 100 * share},
        {"ASFR": truth * share, maker.choice(["Share not married", "prop_unmarried"]): 1 - share},
    ]
    return Case(maker.choice(choices), truth, remark="all births are within marriage")


def proportions(maker):
    ever, women = maker.ever_married(), maker.women()
    choices = [
        {maker.choice(["Proportion ever married", "ever_married", "Share not single"]): ever},
        {maker.choice(["% never married", "Percent single", "% célibataires"]): 100 * (1 - ever)},
        maker.counts(["Ever married"], ever * women) | maker.counts(ALL_WOMEN, women),
    ]
    if maker.random() < 0.1:
        unmarried = {maker.choice(["Proportion unmarried", "Share not married"]): 1 - ever}
        return Case(unmarried, ever * np.nan, ["may or may not include"], is_ordinary=False)
    return Case(maker.choice(choices), ever)


def statuses(maker):
    women, ever = maker.women(), maker.ever_married()
    single = ((1 - ever) * women).round()
    widowed = (ever * women * maker.each(0.005, 0.02) * np.arange(1, 8)).round()
    divorced = (ever * women * maker.each(0.02, 0.09)).round()
    married = women - single - widowed - divorced
    names = maker.choice(STATUSES)
    columns = dict(zip(names, [single, married, widowed, divorced], strict=False))
    subtotal = women - single if names[6] == "ever married" else widowed + divorced
    for name, figures in zip(names[4:], [women, women - married, subtotal], strict=True):
        columns |= sometimes(maker, {name: figures})
    scale = maker.choice([1, 1, 1000, 3.7, women, women / 100, women / 1000])
    order = maker.sample(list(columns), len(columns))
    return Case({name: columns[name] / scale for name in order}, 1 - single / women)


def parities(maker):
    women = maker.women()
    births = (maker.rates() * women).round()
    parity = 5 * (births / women).cumsum(axis=1) - 2.5 * births / women
    choices = [
        maker.in_a_unit(RATES, births / women)
        | {maker.choice(["parity", "Mean CEB", "Average parity", "P"]): parity},
        maker.counts(["births", "Births in the last 12 months"], births)
        | maker.counts(ALL_WOMEN, women)
        | maker.counts(["CEB", "Children ever born"], parity * women)
        | sometimes(maker, {"Children surviving": 0.9 * parity * women}),
    ]
    return Case(maker.choice(choices), np.hstack([births / women, parity]))


def life_table(maker):
    truth, lived = maker.rates(), maker.each(3.5, 4.9) * (1 - maker.each(0, 0.03)) ** np.arange(7)
    radix = maker.choice([1, 1000, 100_000])
    columns = maker.in_a_unit(RATES, truth) | {maker.choice(["nLx", "Years lived"]): lived * radix}
    return Case(columns, np.hstack([truth, lived]))


def cohorts(maker):
    truth = 5 * maker.rates().cumsum(axis=1)
    return Case(
        {maker.choice(["parity", "Mean parity", "Children ever born", "CEB"]): truth}, truth
    )


READERS = {
    rates: lambda data: read_fertility(data, {}),
    counts: lambda data: read_fertility(data, {}),
    spans: lambda data: read_fertility(data, {}),
    marital: lambda data: read_marital(data, None, (15, 50), {}),
    proportions: lambda data: read_marriages(data, None, {}),
    statuses: lambda data: read_marriages(data, None, {}),
    parities: lambda data: read_with_parities(data, None, {})[1].batch,
    life_table: lambda data: read_with_life_table(data, None, {})[0],
    cohorts: lambda data: read_cohorts(data, None, {}),
}


def in_order(batch, populations):
    """The figures of each population, which is found by its name and year."""
    found = {}
    for part in batch.parts:
        second = part.second_measure
        figures = part.values if second is None else np.hstack([part.values, second.values])
        for ids, row in zip(part.ids.to_numpy().tolist(), figures, strict=True):
            (own,) = (x for x in populations if set(x) - {None} <= set(ids))
            assert own not in found and part.start.tolist() == STARTS.tolist()
            found[own] = row
    return np.array([found[own] for own in populations])


def messages_of(read, data):
    """Return what was read, or None, with the warnings and any refusal."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            return read(data), [str(x.message) for x in caught]
        except ct.InputError as error:
            return None, [str(error)]


@pytest.mark.slow
@pytest.mark.parametrize("make", READERS, ids=lambda make: make.__name__)
def test_the_truth_or_its_real_cause(make, tmp_path):
    ordinary, quiet, faults = 0, 0, []
    for trial in [*range(TRIALS), *COINCIDENCES.get(make.__name__, [])]:
        maker = Maker(f"{make.__name__} {trial}")
        case = make(maker)
        frame = maker.frame(case.columns)
        batch, messages = messages_of(READERS[make], maker.written(frame, tmp_path))
        messages = [message for message in messages if case.remark not in message]
        ordinary += case.is_ordinary
        quiet += case.is_ordinary and not messages
        try:
            assert all(any(x in message for x in case.causes + AMBIGUITIES) for message in messages)
            assert messages or in_order(batch, maker.populations) == pytest.approx(case.truth, 1e-5)
        except (AssertionError, KeyError, ValueError) as error:
            faults.append(
                f"trial {trial}: {messages} {error!r:.200}\n{frame.head(2).to_csv(index=False)}"
            )
    assert not faults, f"{len(faults)} faults\n" + "\n".join(faults[:5])
    assert quiet >= 0.95 * ordinary


# With semicolons, nothing may show whether 1,234 is a fraction; and rates may add up to 1.
AMBIGUITIES = ["may be a fraction or have a thousands separator", "as shares would"]


NAMES = [
    ["Upper", "Middle", "Lower"],
    ["Poorest", "Lower", "Middle", "Upper", "Richest"],
    ["SE", "NO", "DK"],
    ["se", "no", "dk"],
    ["bol", "chl", "ecu", "per"],
    ["mac", "hkg", "twn"],
    ["SE Asia", "S Asia"],
    ["male-headed", "female-headed"],
    ["Urban", "Rural"],
]


def test_populations_in_columns_are_all_read_whatever_their_names_or_are_asked_about():
    quiet = 0
    for trial in range(2 * TRIALS):
        maker = Maker(f"names {trial}")
        names = maker.choice(NAMES)
        maker.populations = [(name, None) for name in names]
        women = maker.women()
        births = (maker.rates() * women).round()
        forms = maker.choice([["{}"], ["asfr_{}"], ["Live births, {}", "Mid-year women ({})"]])
        figures = [births / women] if len(forms) == 1 else [births, women]
        columns = {
            form.format(name): own[i]
            for form, own in zip(forms, figures, strict=True)
            for i, name in enumerate(names)
        }
        order = maker.sample(list(columns), len(columns))
        table, messages = messages_of(ct.read, {"age": STARTS} | {x: columns[x] for x in order})
        quiet += not messages
        assert all("could be other populations" in message for message in messages), (
            trial,
            messages,
        )
        if not messages:
            found = table.groupby("column")["rate"].agg(list)[list(map(forms[0].format, names))]
            assert found.tolist() == pytest.approx(births / women), trial
    assert quiet >= 1.5 * TRIALS


def test_a_column_that_is_not_understood_and_could_be_wanted_is_asked_about():
    for trial in range(TRIALS // 2):
        maker = Maker(f"unknown {trial}")
        maker.populations = maker.populations[:1]
        case = unknown_columns(maker)
        table = {"age": STARTS} | {name: figures[0] for name, figures in case.columns.items()}
        (message,) = (x for x in messages_of(ct.read, table)[1] if AMBIGUITIES[1] not in x)
        assert any(cause in message for cause in case.causes)


def test_birth_histories(tmp_path):
    for trial in range(TRIALS // 2):
        maker = Maker(f"history {trial}")
        by_age = np.append(0.01, 5 * maker.rates()[0])
        births = np.tril(by_age * (1 + 0.03 * np.subtract.outer(range(8), range(8)))).round(4)
        cohort = maker.choice(["cohort", "Cohort", "Age at survey", "age"])
        period = maker.choice(["period", "Years before survey", "years ago"])
        name, women = maker.choice(["births", "Children", "Naissances"]), maker.choice([1, 10_000])
        rows = [
            [f"{10 + 5 * c}-{14 + 5 * c}", f"{5 * p}-{5 * p + 4}", births[c, c - p] * women, women]
            for c in range(8)
            for p in range(c + 1)
        ]
        frame = pd.DataFrame(rows, columns=[cohort, period, name, "women"])
        frame = frame.drop(columns="women" if women == 1 else [])
        frame = frame[maker.sample(list(frame), frame.shape[1])]
        if women == 1 and maker.random() < 0.3:
            frame = frame.pivot_table(name, cohort, period, sort=False).reset_index()
            frame = frame.rename_axis(columns=None).astype(object).fillna("")
        read, messages = messages_of(
            lambda x: read_histories(x, {}), maker.written(frame, tmp_path)
        )
        assert not messages, (trial, frame.head(2))
        (survey,) = read[1].values()
        assert np.tril(survey.parities) == pytest.approx(np.tril(births.cumsum(axis=1)))


def test_files_of_parameters(tmp_path):
    for trial in range(TRIALS // 2):
        maker = Maker(f"parameters {trial}")
        truth = np.hstack([maker.each(12.5, 18), maker.each(0.3, 1.5), maker.each(0, 2)]).round(2)
        frame = pd.DataFrame(truth, columns=maker.choice([["a0", "k", "m"], ["A0", "K", "M"]]))
        frame[maker.choice(OF_PLACES + OF_MEASURES)] = [place for place, _ in maker.populations]
        frame = frame[maker.sample(list(frame), 4)]
        table, messages = messages_of(ct.schedules, maker.written(frame, tmp_path))
        assert not messages, (trial, frame)
        assert table[["a0", "k", "m"]].to_numpy() == pytest.approx(truth)


PARTS_OF_A_SCHEDULE = [
    {"20-24": 0.25, "25-29": 0.26, "30-34": 0.2, "35-39": 0.14, "40-44": 0.06, "45-49": 0.01},
    {"10-14": 0.002, "15-19": 0.11, "20-24": 0.25, "25-29": 0.26, "30-34": 0.2, "35-39": 0.14},
    {age: 0.26 - ((age - 27) / 32) ** 2 for age in range(18, 41)},
]


@pytest.mark.parametrize("rates", PARTS_OF_A_SCHEDULE)
def test_part_of_a_schedule_is_not_scaled_to_a_total_or_made_a_standard(rates):
    for function in (ct.read, ct.fit, ct.compare, ct.graduate):
        with pytest.raises(ct.InputError, match="scaling to a total fertility needs 15 to 44"):
            function(rates, tfr=5)
    with pytest.raises(ct.InputError, match="a standard needs 15 to 44"):
        ct.relational_gompertz(25, 0, 1, standard=rates)


@pytest.mark.parametrize("rates", PARTS_OF_A_SCHEDULE)
def test_part_of_a_schedule_has_no_total_unless_a_fit_extrapolates_it(rates):
    with pytest.warns(ct.ModelWarning) as warnings:
        ct.fit(rates, "hadwiger")
    assert any("total fertility is extrapolated" in str(x.message) for x in warnings)
    totals = ct.graduate(rates, "hadwiger", bare=True).details["totals"]
    assert totals[["observed_tfr", "tfr"]].isna().all(axis=None)
    errors = ct.sampling(rates, 50, model="hadwiger", draws=10).table
    assert errors[["tfr_bias", "tfr_sd"]].isna().all(axis=None)
    assert (errors["rmse"] > 0).all()
