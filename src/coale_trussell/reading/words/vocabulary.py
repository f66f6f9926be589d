"""Every word that the reader looks for in a heading, a label or a title.

`Topic` says how a phrase is written, and description.py says what each topic means.
"""

from .topics import Topic

# Columns of ages
AGE = Topic("""=x, age, ages, agegr*, agestart, ageend, agecat, ageband, ageclass, ardy, âge,
    âges, alter, altersgruppe*, altersjahr*, edad, edades, idade, etária, etário, età, eta,
    leeftijd*, ålder, alder, ikä, wiek, věk, yaş, возраст*, вік, *年齢*, *年龄*, *연령*, العمر,
    आयु, อายุ""")
AGE_GROUP = Topic("age group")  # which is one heading, even where spaces divide the cells
SPECIFIC = Topic("specific")
AVERAGE = Topic("""mean, median, average, moyen, médian, media, medio, média, durchschnitt*,
    mittleres, средний, *平均*, *평균*""")
DETAIL_OF_AGE = Topic("""id, code, *end, to, upper, max, *span, int, width, def*, at marriage,
    at first, father*, husband*, spouse*, père, padre, vater*""")
AGE_REACHED = Topic("""ardy, =reach, age reached during the year, age reached in the year,
    age reached during year, age at end of year, age at the end of the year, âge atteint,
    geburtsjahrmethode""")
CONVERTED = Topic("converted")
EXACT = Topic("exact")

# Words around the figures of an age or of a span of time
YEARS = Topic("""year, years, yr, yrs, y, ans, années, jahre, jahren, años, anos, anni, jaar, år,
    года, лет""")
ONE_YEAR = Topic("year, yr")
MONTHS = Topic("months, month, mois, meses, mesi, monate*")
SHORT_MONTHS = Topic("m, mo")  # which mean months only after a number
WEEKS = Topic("week, weeks, semaines, semanas, settimane, wochen")
AGE_FILLER = Topic("age, aged, ages, old, of, from, f, x, a, de, 歳, 岁, 세")
BELOW = Topic("""lt, under, below, less than, younger than, moins de, unter, menos de, menores de,
    meno di, jonger dan, моложе""")
OR_LESS = Topic("under, less, younger, below, moins, jünger, menos, 以下, 이하")
OR_MORE = Topic("""over, above, more, older, plus, älter, mehr, más, mais, oltre, più, ouder,
    старше, 以上, 이상""")
TO = Topic("to")  # as in "15 to 19"
AT_LEAST = Topic("ge")  # as in Eurostat's Y_GE45
AND = Topic("and, et, und, y, e, of, en, и, 及")
MONTH_NAME = Topic("""jan*, feb*, mar*, mär*, apr*, may, mai, jun*, jul*, aug*, sep*, oct*, okt*,
    nov*, dec*, dez*""")
_EACH_MONTH = """jan, janu*, janv*, janeiro, enero; feb, febr*, fév*, fev*; mar, march, mars, märz,
    marzo, março; apr, april*, avril, abril; may, mai, mayo, maio; jun, june, jun*o, juni, juin;
    jul, july, jul*o, juli, juillet; aug, august, août, agosto; sep, sept*, setembro; oct, octo*,
    octubre, okt*, outubro; nov, nov*mb*; dec, d*c*mb*, dez*"""
EACH_MONTH = list(map(Topic, _EACH_MONTH.split(";")))
UNTIL = TO | Topic("through, à, a, bis")
END_OF_A_PERIOD = Topic("from, to, start, end, first, last, begin*, year 1, year 2")
EACH_SHORT_PERIOD = {  # by its length in years
    1 / 4: Topic("per quarter, quarterly, par trimestre, por trimestre, trimestral, pro quartal"),
    1 / 12: Topic("""per month, monthly, par mois, mensuel*, por mes, mensual*, mensal, mensile,
        monatlich*, pro monat"""),
    1 / 52: Topic("per week, weekly, par semaine, hebdomadaire*, por semana, semanal*, pro woche"),
}
PERIODS = {  # by their length in years
    0.25: Topic("quarter, q 1, q 2, q 3, q 4, trimestre, quartal"),
    0.5: Topic("half year, half of, first half, second half, semester, semestre, halbjahr"),
    2: Topic("biennium, bienio, biénio, biênio"),
    3: Topic("triennium, trienio, triénio, triênio, triennio"),
    5: Topic("quinquennium, quinquenio, quinquénio, quinquênio, quinquennio"),
    10: Topic("decade, décennie, década"),
}
LATEST = Topic("last, past, previous, preceding, dernières, derniers, últimos, ultimi, letzte*")
AROUND_A_SPAN = Topic("""during, before, prior, survey, interview, reported, number, total, mid,
    des, les, los, nos, den, der, negli, de, sur, dans, vivos, vivantes""")
OF_AN_AGE = Topic("""age, aged, ages, old, under, group*, interval*, band*, cohort*, âge, edad,
    surviv*""")
NUMBER_WORDS = {
    2: Topic("two, deux, dos, dois, zwei"),
    3: Topic("three, trois, tres, três, tre, drei"),
    4: Topic("four, quatre, cuatro, quatro, vier"),
    5: Topic("five, cinq, cinco, fünf"),
    6: Topic("six, seis, sechs"),
    10: Topic("ten, dix, diez, zehn"),
    12: Topic("twelve, douze, doce, doze, zwölf"),
}

# What the figures measure
TOTAL_FERTILITY = Topic("""tfr, tfrs, total fertility, isf, icf, tgf, indicateur conjoncturel,
    indice synthétique, global de fecundidad, fecundidade total, fecondità totale, zusammengefasste,
    суммарный, *합계출산율*, *合計特殊出生率*, *总和生育率*""")
OTHER_SUMMARY = Topic("""total wanted, general fertility, gfr, crude, cbr, reproduction, grr, nrr,
    sex ratio, mean age, median age, mac, mab""")
ALTERED = Topic("wanted, unwanted, adjusted, corrected, corrigé*, corregid*, ajustad*")
ERROR = Topic("""cilow, cihigh, error, errors, stderr, stdev, stddev, l 95, u 95, std err,
    std dev, standard deviation, rse, lcl, ucl, variance, confidence""")
LIMIT = Topic("lower bound, upper bound, lower limit, upper limit, width")
# These are also the names of places or of classes.
DEVIATION, INTERVAL = Topic("se, sd"), Topic("ci")
LOWER, UPPER = Topic("lower, =low"), Topic("upper, =high")
NOTE = Topic("flag, flags, note, notes, footnote*, comment, comments, remark, remarks")
STATUS = Topic("status, obs status")
CUMULATIVE = Topic("cum, cumul*, cumsum, cumfert*, cpfr, ccfr, children ever, acumulad*")
PERCENTAGE = Topic("pasfr, percent*, per cent, pct, %, distribution")
PROPORTION = Topic("share, shares, prop, propn, proportion*, fraction*")
ASFR = Topic("asfr*, age specific fertility")
FERTILITY = Topic("""asmfr*, fertility, fert, fx, =f x, =f i, birth rate*, birthrate*, fécondité,
    fecundidad*""")
RATE = Topic("""rate, rates, brate, =f, per, frequency, frequencies, =freq, taux, tasa, tasas,
    taxa, taxas, taux de, tasa de, taxa de, tasso di, tasso, tassi, tef, *ziffer*, коэффициент*,
    *率*, *율*""")
ANNUAL = Topic("asfr*, asmfr*, rate, rates, annual, yearly, per year, per annum")
YEARLY_AVERAGE = Topic("annual average*, average annual, mean annual, yearly average*")
VALUE = Topic("value, values, =val, estimate, =est, valeur, valor, wert")
BIRTHS = Topic("""birth, births, livebirths, =b, bx, =n bx, geburten, geborene*, naissances,
    lebendgeburten, lebendgeborene*, neugeborene*, nacimientos, nacidos, nascimentos, nascidos,
    nati, nascite, nados vivos, nado vivos, geboorten, рождени*, родилось, родивши*, *出生数*,
    *출생아*, boys born, girls born, born last, born in last, born in the last,
    born during the last, born in past, born in the past""")
COMPOUND_BIRTHS = Topic("*geburten, *geborene*")  # whose first part may be a stray word
AT_BIRTH = Topic("at birth, at the birth, of birth, birth order")
EVENTS = Topic("events")
CHILDREN = Topic("children, hijos, filhos, enfants")
BRIDES = Topic("brides")
MARRIAGES = BRIDES | Topic("*marriage, *marriages")
PERSON_YEARS = Topic("""expos*, person years, personyears, woman years, women years, py, pys, pyr,
    pyrs, pyears, p years, at risk, femmes années, années femmes, personnes années, años mujer,
    años persona, mujeres año, pessoas ano, mulheres ano, personenjahre, frauenjahre""")
PERSON_MONTHS = Topic("""person months, woman months, women months, months of exposure,
    exposure months, exposure in months, months at risk, personnes mois, femmes mois, meses persona,
    meses mujer, personenmonate, months lived""")
DENOMINATOR = Topic("denominator")
POPULATION = Topic("population, pop, popn, nx, población, população, popolazione, bevölkerung")
NUMBER = Topic("=total, =n")
COUNT = Topic("brides, =count, =counts, =number, number of, =freq, =anzahl, =nombre")

# What `pf` and `stable` look for
MEAN_PARITY = Topic("""=p, =p i, mceb, mean ceb, mean children, mean number of children,
    average ceb, average children""")
PARITY = Topic("parity, parities")
CEB = Topic("ceb")
EVER_BORN = Topic("""ever born, everborn, =children, hijos nacidos vivos, hijos tenidos,
    filhos nascidos vivos, filhos tidos, enfants nés vivants""")
NOT_EVER_BORN = Topic("""surviv*, living, still, dead, died, last, sobreviv*, fallecid*, último*,
    dernier*, dernière*, décédé*, año anterior, meses, mois""")
OTHER_CHILDREN = Topic("""surviving children, children surviving, living children, children living,
    children still, dead children, children dead, ideal number, desired number, hijos sobreviv*,
    hijos fallecidos, enfants survivants, enfants décédés, filhos sobreviv*""")
SO_FAR_BORN = Topic("""ever born, everborn, ceb, parit*, living or dead, living and dead, nacidos,
    tenidos, nascidos, tidos, nés""")
CHILDREN_OF_ONE_SEX = Topic("""sons, daughters, male children, female children, boys ever born,
    girls ever born, hijos varones""")
STATED = Topic("stated, known, unstated, unknown")
CHILDLESS = Topic("""=none, =zero, childless, no children, nullipar*, ninguno, sin hijos, aucun,
    sans enfant*, nenhum, sem filhos, keine""")
OF_A_CLASS = Topic("""child, children, ever, born, alive, parity, ceb, p, x, with, birth,
    births, hijo*, enfant*, filho*, kind, kinder""")
SPELT_OUT = "zero one two three four five six seven eight nine ten".split()  # noqa: SIM905
OVER = Topic("over, more than, más de, plus de, mais de, mehr als")
YEARS_LIVED = Topic("=l, lx, nlx, =l x, =n l x, 5 l x, years lived")
SURVIVORS = Topic("=survivors")  # l(x) is told from L(x) by its small letter
MATERNITY = Topic("=m, =mx, =m x, maternity")
DAUGHTERS = Topic("""daughter*, female births, female live births, girl, girls, filles, niñas,
    hijas, meninas, filhas, mädchen, töchter, femmine, девочк*, 女児, 여아""")
SONS = Topic("""sons, male births, male live births, boy, boys, garçons, niños, varones,
    meninos, jungen, knaben, söhne, maschi, мальчик*, 男児, 남아""")
PARENTS = Topic("""to female*, to male*, to girls, per female, 000 female*, 1000 female*, 000 male*,
    1000 male*, 000 girls, 1000 girls, female population, women and girls, adolescent girls,
    teenage girls, niños nacidos, male head*, female head*""")
ONLY = Topic("only, seulement, uniquement, solo, sólo, apenas, somente, nur")
ALL_BIRTHS = Topic("all births")

# The base of a rate, and the scale of a count
FOR_EACH = Topic("per, pour, par, por, cada, je, pro, auf, ogni, na, на")
IN_UNITS_OF = Topic("in, en, em, x, unit")
PERSONS = Topic("persons")
ROUND_NUMBERS = {
    1_000_000: Topic("""1000000, 1 000 000, million, millions, millionen, millones, milhões,
        milioni, mio, mln, млн, 百万, 百万人"""),
    100_000: Topic("""100000, 100 000, 1 00 000, hundred thousand, lakh, lakhs, cent mille,
        cien mil, 100 mil, 100 k"""),
    10_000: Topic("10000, 10 000, 10 k, ten thousand, dix mille, diez mil, 10 mil, 万人, 만명"),
    1000: Topic("""1000, 1 000, 000, thousand, thousands, ths, mille, milliers, mil, miles,
        milhares, migliaia, tausend, tsd, тыс*, 千, 千人, 천명"""),
}
PER_HUNDRED = Topic("per 100, hundred")
BASES = {
    100_000: Topic("10 万*, 10 만*"),
    10_000: Topic("‱, 1 万*"),
    1000: Topic("‰, *千対*, *千人当*"),
    100: PER_HUNDRED | Topic("%"),
    1: Topic("per woman, par femme, por mujer, por mulher, je frau"),
}

# Sex
SEX = Topic("sex, gender, sexe, sexo, sesso, geschlecht, kön, пол, 性別, 性别, 성별")
WIVES = Topic("wife, wives")
FEMALE = Topic("female, females, weiblich*, féminin*, femenin*, feminin*, femminile")
WOMEN = Topic("""woman, women, frauen, femmes, mujeres, mulheres, donne, vrouwen, женщин*,
    *女性人口*, *女子人口*, 女性, 女子, 여자인구, 여성인구""")
HEAD_OF_HOUSEHOLD = Topic("male head*, female head*")
MAN = Topic("man")
MEN = Topic("""men, male, males, männer, männlich, hommes, masculin*, hombres, homens, uomini,
    мужчины, =男, =남자, =m""")
BOTH_SEXES = Topic("""both sexes, =both, all sexes, =persons, all persons, total population,
    ambos sexos, ambos os sexos, deux sexes, beide geschlechter, оба пола, 男女*, =t, =b""")

# Marital status
NEVER_MARRIED = Topic("""never, nevermarried, not yet, single, spinster*, célibataire*, jamais,
    solter*, solteir*, nunca, ledig*, nubile, nubili, celib*, никогда, *未婚*, 미혼""")
EVER_MARRIED = Topic("""=ever, ever married, evermarried, ever in, alguna vez, no solter*,
    déjà mari*, jemals, currently or formerly, currently or previously, at least once""")
MARRIED = Topic("""married, remarried, marital, asmfr*, wedlock, within marriage, in marriage,
    legitimate, =union, in union, in a union, en union, union libre, consensual, cohabit*,
    living together, with partner, with a partner, common law, de facto union, partnership,
    partnered, marié*, légitime*, casad*, matrimonial*, unida, unidas, =unido, =unidos, =unión,
    en unión, unión libre, em união, união estável, convivi*, verheiratet*, ehelich*, coniugat*,
    sposat*, gehuwd*, в браке, замуж*, брачн*, *有配偶*, *已婚*, 유배우*""")
UNION = Topic("""union, unions, marriage, partner, polygam*, monogam*, de facto, mariage, pacs*,
    unión, matrimonio, união, casamento, unione, ehe, *partnerschaft, huwelijk, брак*""")
FORMERLY = Topic("formerly, previously, no longer")
FORMERLY_MARRIED = Topic("""widow*, divorc*, separat*, annulled, dissolved, deserted,
    veuf*, veuve*, séparé*, viud*, viúv*, separad*, verwitwet*, geschieden*, getrennt*, vedov*,
    вдов*, разведен*, разошед*, *死別*, *離別*, *丧偶*, *离婚*, 사별, 이혼""")
NOT_MARRIED = Topic("""un married, unwed, outside marriage, outside of marriage, out of marriage,
    hors mariage, no casad*, no unid*, no conviv*, no matrimonial*, no marital,
    fuera del matrimonio, *無配偶*, *无配偶*, *非婚*, *婚外*, 비혼*, 무배우*""")
ANY_STATUS = Topic("""regardless of marital, irrespective of marital, any marital status,
    all marital statuses, all statuses, married or not, whether married, married and unmarried,
    married or unmarried""")
ALL_WOMEN = Topic("all women, toutes les femmes, todas las mujeres, alle frauen")
NO_STATUS = Topic("marital status*, marital condition, union status, single year*, single age*")

# Negation
EXCLUDING = Topic("excluding, excl, except, other than")
INCLUDING = Topic("including, incl")
NOT = Topic("""not, non, neither, without, extra, pre, outside, outside of, out of, pas,
    hors, sans, sin, fuera de, não, sem, nicht, niet, не, вне""")
NO = Topic("no, none, aucun*, ninguna, ninguno, kein*, ohne")
NOT_AS_A_PREFIX = Topic("un, il, on, außer")
OR = Topic("or, nor, ou, ni, o, oder, noch, или")
CURRENTLY = Topic("currently, presently, actuellement, actualmente, atualmente, derzeit")
LINK = Topic("now, legally, been, living, in, a, состоя*, состоит")

# Columns that identify a population
YEAR = Topic("year, years, period, time, date, jahr, année, año, ano, anno")
CENSUS = Topic("census*, censo, recensement")
BEFORE_SURVEY = Topic("period, before, ago, preceding")
COHORT = Topic("cohort, birth year, year of birth, jahrgang, génération, cohorte")
NAME = Topic("name, country, region, location, geo, area, place, entity, population")
CODE = Topic("id, code, iso, order, row, index")
ROW_NUMBERS = Topic("=index, =unnamed 0")
MEASURE = Topic("measure, indicator, characteristic*, variable*, statistic*, series, indic")
UNIT = Topic("unit, units, uom, unit mult, scalar factor")
FILLER = Topic("of, the, to, all, live, number")

# Words that say nothing more of what a column holds
ORDINARY = Topic("""for, at, by, on, among, over, as, group*, registered, recorded, observed,
    obs, data, num, indicator, estimated, interviewed, weighted, resident, recent, current, annual,
    yearly, midyear, middle, reference, calendar, reproductive, childbearing, du, au, le, la, en,
    del, el, da, do, na, em, di, im, von, número, numero, nombre, anzahl, zahl, effectif*,
    dernière, dernier, último, última, annuel*, anual*, específica*, spécifique*,
    altersspezifisch*, résidente, residente*, mittlere, moyenne, число, численность""")
AN_ANSWER = Topic("information, data, answer, response, respondent, dato*, información, nombre")
KIND_OF_UNION = Topic("""civil, customary, religious, traditional, legal*, spouse, present, absent,
    with, except, informal, coutumier, same sex, eingetragene, lebend, judicialmente""")
OF_WHICH = Topic("which, darunter, davon, dont")
MOTHERS = Topic("mother, mothers, mère, mères, madre, madres, mãe, mães, mutter, mütter")
PER_MOTHER = Topic("per mother, per parous, par mère, por madre, por mãe, je mutter, pro mutter")
BORN_ALIVE = Topic("child, born, alive, liveborn, vivos, vivants, vivantes, vivi, nés, lebend*")
FIRST = Topic("first, premier*, primer*, primeiro*, erste*")

# Rows that are not data
SUM = Topic("""total*, subtotal*, grand total, all, sum, insgesamt, zusammen, summe, gesamt,
    ensemble, todas, totaal, yhteensä, всего, итого, *総数*, *合计*, *合計*, =계, 합계*""")
NOT_STATED = Topic("""unknown, unk, not stated, not reported, unspecified, =ns, =n s, =nk,
    inconnu*, non déclaré*, desconocid*, desconhecid*, non indicat*, sconosciut*, неизвест*,
    ignorad*, no especificad*, unbekannt, не указ*, *不詳*, 미상""")
NO_ANSWER = Topic("""not known, not specified, no answer, no response, non response, nonresponse,
    undetermined, refused, missing, don t know, =nr, =dk, indétermin*, sin información,
    não declarad*, sem declaração, ohne angabe, keine angabe""")
SOURCE = Topic("""source, sources, released, revised, updated, last updated, last update,
    last modified, extracted, published, quelle, fuente, fonte""")
UNIT_ROW = Topic("=year, =years, =number, per, =%, =‰")

# These are compared with a whole cell, in lower case.
MISSING = frozenset({
    "", ".", "..", "...", "....", "…", "·", ":", "-", "--", "---", "- - -", "–", "—", "*", "**",
    "(x)", "[x]", "na", "n/a", "n.a.", "n.a", "#n/a", "<na>", "nan", "null", "nd", "n.d.", "n/d",
    "s/d", "missing", "not available", "not applicable", "no data", "suppressed", "unreliable",
})  # fmt: skip

DASHES = frozenset({"-", "--", "–", "—"})  # which, among counts of women, mean none
# Of those, the marks that hide a count, which a dash or an empty cell does not
SUPPRESSED = frozenset({
    "..", "...", "....", "…", ":", "*", "**", "(x)", "[x]", "suppressed", "unreliable",
    "not available",
})  # fmt: skip

# Other names of the columns of records: parameters, targets and the table
ALIASES = {
    **dict.fromkeys(("mean", "meanage", "average", "mac", "mab", "macb"), "mean"),
    **dict.fromkeys(("moyen", "media", "média", "durchschnittsalter"), "mean"),
    **dict.fromkeys(("sd", "stdev", "stddev", "std", "standarddeviation", "σ", "sigma"), "sd"),
    **dict.fromkeys(("écarttype", "desviaciónestándar", "desviacióntípica"), "sd"),
    **dict.fromkeys(("desviopadrão", "standardabweichung"), "sd"),
    **dict.fromkeys(("r1", "ratior1", "r1ratio"), "r1"),
    "med": "median",
}
# Words that may follow those names, as in "SD of the age at childbearing"
OF_CHILDBEARING = Topic("""of, the, at, in, years, age, childbearing, child bearing, childbirth,
    maternity, birth, mother, mothers, s, female, fertility, schedule, âge, à la maternité, de l,
    edad, a la maternidad, de la, fecundidad, idade, da, fecundidade""")
