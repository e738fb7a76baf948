"""Words that mean something to the reader, in the languages of the usual statistics programs."""

import re
from collections.abc import Mapping, Sequence

from measures.reading.labels.spelling import key, loose_key


def _words(text: str) -> frozenset[str]:
    return frozenset(loose_key(word) for word in text.split("|"))


SPREADSHEET_ERRORS = frozenset(
    {"#error!", "#n/a", "#nv", "#yok", "#null!", "#value!", "#ref!", "#div/0!", "#name?", "#num!"}
)
# What programs print for a missing value; nobody would name a category so.
PRINTED_MISSING = SPREADSHEET_ERRORS | frozenset(
    {"<na>", "na_", "emptystring_", "nan", "nat", "(missing)", "(blank)", "(empty)", "\\n"}
    | {"(leer)", "(vide)", "(en blanco)", "(vuoto)", "(vazio)", "(leeg)", "(boş)", "(空白)", "."}
)
MISSING = PRINTED_MISSING | {"", "na", "n/a", "n.a.", "null", "missing", "?"}

_TOTALS = _words(
    "total|totals|sum|sums|all|overall|grand total|total result|margin|margins|marginal|σ|∑|"
    "subtotal|gesamt|summe|insgesamt|gesamtergebnis|gesamtsumme|zusammen|totaux|somme|ensemble|"
    "total général|totale|totali|totale complessivo|totales|suma|total general|total geral|soma|"
    "totaal|eindtotaal|totalt|summa|i alt|yhteensä|razem|ogółem|celkem|összesen|toplam|"
    "genel toplam|итого|всего|общий итог|σύνολο|合計|計|総計|総数|全体|合计|总计|總計|합계|계|전체|"
    "المجموع|jumlah|rowsums|colsums"
)
_TOTAL_PHRASE = re.compile(
    r"(?:(?:row|col|column|marginal) ?)?(?:totals?|sums?)(?: n| %| count| \d{4})?(?: ?\(.*\))?"
)
SURE_COUNTS = _words(
    "count|counts|n|freq|frequency|frequencies|_freq_|n()|count(*)|cnt|anzahl|häufigkeit|effectif|"
    "effectifs|recuento|frecuencia|conteggio|frequenza|contagem|frequência|aantal|antal|sayı|"
    "frekans|度数|人数|件数|频数|计数|빈도"
)
# These can also be something measured on a subject.
COUNTS = SURE_COUNTS | _words(
    "f|cases|number|num|size|tally|total|observed|fréquence|nombre|adet|頻度|частота|количество|"
    "people|persons|subjects|patients|respondents|movers|migrants|pairs"
)
SHARES = _words("%|percent|percentage|pct|prop|proportion|share|prozent|yüzde|割合")
WEIGHTS = _words("weight|weights|wt|wgt|w|fweight|pweight|gewicht|poids|peso|ağırlık|重み")
_IDS = re.compile(
    r"(?:.* )?(?:id|index)|id .*|#|nr|obs|unnamed 0|row|rownames|u?subjid|[ps]id|ptid|"
    r"(?:subject|subj|patient|participant|respondent|response(?= ?id)|case|person|record|pair|"
    r"student|pupil)(?: ?(?:id|no|nr|number|code|name))?"
)
# What a form asks for in place of an id.
_TYPED_IDS = re.compile(
    r"\b(?:e ?mail|code|id|identifier|username|pseudonym|name|key)\b|"
    r"^(?:participant|student|respondent|subject|patient)s$|^(?:no|number)$"
)
# What a survey program calls an id, though it is the same for many subjects.
_NOT_SUBJECTS = re.compile(r"(?:collector|survey|form|study|project) ?id")
_NO_ANSWER = re.compile(
    r"(?:[-(\[]*\d+\W* )?(?:don'?t know|do not know|dk|unknown|refus(?:ed|al)|inapplicable|iap|"
    r"no (?:answer|response)|not (?:applicable|answered|asked|ascertained|stated)|n a|na|missing|"
    r"skipped|prefer not to (?:say|answer)|can'?t choose|keine angabe|weiss nicht)"
)
_VARIABLES = re.compile(
    r"(?:.* )?(?:before|after|pre|post|pretest|posttest|baseline|follow ?up|father|son|vorher|"
    r"nachher|(?:rater|var|time|wave|reader|judge|observer) ?[12ab])(?: .*)?"
)
_OCCASIONS = re.compile(
    r"(?:redcap )?(?:occasion|time|time ?point|a?visit|wave|event|period|phase|session|round|week|"
    r"month|year|rater|reader|judge|observer|coder|marker|method|question|condition|eye|side|"
    r"zeitpunkt|messzeitpunkt)(?: ?(?:name|no|num|number|id|code))?"
)
# Known of a subject, or noted by a survey program, rather than answered.
_BACKGROUND = re.compile(
    r"(?:.* )?(?:age|sex|gender|male|female|weight|wt|height|bmi|kg|cm|km|distance|date|"
    r"duration)(?: .*)?|group|arm|treat|treatment|trt|site|cent(?:er|re)|school|classroom|cohort|"
    r"stratum|strata|cluster|psu|progress|finished|response type|.* complete|complete\?|"
    r"(?:redcap )?repeat ins\w+|collector id"
)
# Beside the plain words: NHANES (WTMEC2YR, SDMVSTRA, SDMVPSU), the GSS (WTSSALL, WTPANNR123,
# VSTRAT, VPSU), BRFSS (_LLCPWT, _STSTR, _PSU), MEPS (PERWT20F, VARSTR, VARPSU), the ESS (PSPWGHT),
# Understanding Society (indinus_lw) and IPUMS (PERWT).
_DESIGN_NAMES = {
    "weight": re.compile(
        r"weight|we?ght|wgt|\bp?wt?\b|\bwt(?:mec|int|saf|dr|ss|pan|fin|comb|fa)|"
        r"(?:per|hh|llcp|final|fin|samp|sample|svy|survey)wt|\b[lx]w$"
    ),
    "strata": re.compile(r"strat(?:a|um)|\bv?strat?\d*\b|sdmvstra|ststr|varstr|\bsestrat"),
    "cluster": re.compile(r"psu\d*\b|cluster|\bclust\b|sampcode|varunit|\bsecu\b"),
}
_DESIGN_QUESTIONS = {
    "weight": re.compile(r"(?:sampl\w+|survey|analysis|design|final|panel|exam|interview) weight"),
    "strata": re.compile(r"\bstrat(?:um|a)\b"),
    "cluster": re.compile(r"\bpsu\b|primary sampling unit"),
}
_BODY = re.compile(r"body|birth|\b(?:kg|lbs?)\b|over|under|loss|gain")
_GROUPS = re.compile(r"(?:\w+ )?(?:group|arm|treat|treatment|trt(?:01)?[ap]?|country)")
_SUMMARIES = re.compile(
    r".*(?:accuracy|precision|recall|sensitivity|specificity|commission|omission|kappa|%).*|"
    r"(?:.* )?(?:errors?|err|correct|percent(?:age)?|pct|rate|f1|f score|support|ppv|npv|iou|ua|pa|"
    r"net|gains?|loss(?:es)?|persistence|agreement)(?: .*)?"
)
_PIVOT_CAPTIONS = re.compile(
    r"(?:row|column) labels|(?:zeilen|spalten)beschriftungen|etiquet\w+ de \w+|"
    r"(?:satir|sutun) etiketleri|[行列]ラベル|(?:count|sum) (?:of|-) .*|(?:anzahl|summe) von .*|"
    r"count|frequency|percent|(?:row|col) pct|data|(?:row|col) 0|table\b.*|.* crosstabulation"
)
_MONTH = "(?:jan|feb|mar|mär|apr|may|mai|jun|jul|aug|sep|oct|okt|nov|dec|dez)"
_DATE = re.compile(
    rf"(?:\d{{4}}[-/]\d\d[-/]\d\d|\d\d?/\d\d?/\d{{4}}|\d\d\.\d\d\.\d{{4}})(?:[ T]\d\d?:.*)?|"
    rf"\d\d?(?:-|\. ){_MONTH}|{_MONTH}-\d\d|\d\d?月\d\d?日",
    re.IGNORECASE,
)


def is_total(label: str) -> bool:
    word = loose_key(label)
    return word in _TOTALS or bool(_TOTAL_PHRASE.fullmatch(word))


def is_count_name(name: str) -> bool:
    word = loose_key(name)
    return word in COUNTS or bool(re.fullmatch(r"(?:n|number of|no of|count of) \w+", word))


def is_amount_name(name: str) -> bool:
    """Whether it is a name for counts or for shares."""
    return is_count_name(name) or loose_key(name) in SHARES


def is_id_name(name: str) -> bool:
    word = loose_key(re.sub(r"(?<=[a-z])(?=I[Dd]$)", " ", name))
    return bool(_IDS.fullmatch(word)) and not (is_occasion_name(name) or _NOT_SUBJECTS.match(word))


def may_name_subjects(name: str) -> bool:
    """Less sure than ``is_id_name``: the column's values must bear it out."""
    return is_id_name(name) or bool(_TYPED_IDS.search(loose_key(name)))


def is_occasion_name(name: str) -> bool:
    return bool(_OCCASIONS.fullmatch(loose_key(name)))


def is_background_name(name: str) -> bool:
    """Whether it is something known of a subject, such as age, rather than an answer."""
    return len(name) < 30 and bool(_BACKGROUND.fullmatch(loose_key(name)))


def is_group_name(name: str) -> bool:
    return bool(_GROUPS.fullmatch(loose_key(name)))


def is_weight_name(name: str) -> bool:
    word = loose_key(name)
    return word in WEIGHTS or bool(_DESIGN_NAMES["weight"].search(word) and not _BODY.search(word))


def likely_design_columns(
    names: Sequence[str], questions: Mapping[str, str]
) -> dict[str, list[str]]:
    """List the columns that are named like each of ``weight``, ``strata`` and ``cluster``."""
    likely: dict[str, list[str]] = {role: [] for role in _DESIGN_NAMES}
    for name in names:
        if len(name) > 30:  # a question, which may well be about somebody's weight
            continue
        word, question = loose_key(name), questions.get(name, "").lower()
        for role, pattern in _DESIGN_NAMES.items():
            named = is_weight_name(name) if role == "weight" else pattern.search(word)
            if named or _DESIGN_QUESTIONS[role].search(question):
                likely[role].append(name)
    return likely


def looks_like_a_survey(likely: Mapping[str, Sequence[str]]) -> bool:
    """Tell whether any is telling. A column just called “weight” is as often a body's."""
    named = (name for name in likely["weight"] if loose_key(name) not in WEIGHTS)
    return bool(likely["strata"] or likely["cluster"] or any(named))


def is_summary_name(label: str) -> bool:
    """Whether it is a figure that confusion and transition matrices carry along their edges."""
    return bool(_SUMMARIES.fullmatch(loose_key(label)))


def is_date(text: str) -> bool:
    return bool(_DATE.fullmatch(text))


def is_variable_name(name: str) -> bool:
    """Whether it is a usual name for one of two paired variables, such as “before” or “rater 1”."""
    return bool(_VARIABLES.fullmatch(loose_key(name)))


def is_caption(text: str) -> bool:
    """Whether a program wrote this where a variable's name could stand."""
    return bool(_PIVOT_CAPTIONS.fullmatch(loose_key(text)))


def says_no_answer(label: str) -> bool:
    """Whether it is “don't know”, “refused” or the like, which may still be kept as a category."""
    return bool(_NO_ANSWER.fullmatch(loose_key(label)))


def is_missing(label: str) -> bool:
    """Whether it is blank, or a mark such as “NA” that stands for a blank."""
    return key(label) in MISSING
