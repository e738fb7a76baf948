"""Well-known ordered scales, each from low to high. A slash joins words of the same rank."""

from collections.abc import Sequence
from functools import cache

from measures.reading.labels.spelling import loose_key

LONGEST_SCALE = 12
"""The most categories that a rating scale is taken to have: 0 to 10 has eleven."""
_NEUTRAL = "neutral/neither/undecided/uncertain"


def _bipolar(low: str, high: str, middle: str = _NEUTRAL) -> str:
    """The scale from “extremely low” through the middle to “extremely high”, for these words."""
    degrees = ["extremely/completely/totally", "strongly/very/highly", "", "mostly/moderately"]
    degrees += ["somewhat/fairly/rather/tend to", "slightly"]

    def side(words: str) -> list[str]:
        return [
            "/".join(f"{how} {word}" for how in degree.split("/") for word in words.split("/"))
            for degree in degrees
        ]

    a, b = low.split("/")[0], high.split("/")[0]
    centre = f"{middle}/neither {a} nor {b}/neither {b} nor {a}/neither {b} or {a}"
    return ", ".join([*side(low), centre, *reversed(side(high))])


def _unipolar(word: str) -> str:
    """Make the scale from “not at all confident” to “completely confident”, for this word."""
    degrees = ["not at all", "not", "not very/not so/not too", "slightly/a little/a bit"]
    degrees += ["somewhat", "moderately", "fairly", "quite", "", "very", "extremely", "completely"]
    steps = ["/".join(f"{how} {word}" for how in degree.split("/")) for degree in degrees]
    steps[0] += f"/not {word} at all"
    return ", ".join([*steps[:4], "neutral", *steps[4:]])


def _agreement(against: str, middle: str, in_favour: str) -> str:
    return f"{against}, {middle}/neutral, {in_favour}"


_SCALES = (
    _bipolar("disagree", "agree"),
    _bipolar("dissatisfied/unsatisfied", "satisfied"),
    _bipolar("unlikely", "likely"),
    _bipolar("unimportant", "important"),
    _bipolar("unhappy", "happy"),
    _bipolar("negative", "positive", "neutral/equivocal/indeterminate"),
    _bipolar("oppose", "support/favor/favour"),
    _bipolar("disapprove", "approve"),
    _bipolar("easy", "difficult/hard", "neutral/medium/moderate"),
    _bipolar("liberal", "conservative", "moderate"),
    _bipolar("unconfident", "confident"),
    _bipolar("unfamiliar", "familiar"),
    _bipolar("uncomfortable", "comfortable"),
    *map(_unipolar, ("confident", "familiar", "comfortable", "sure", "knowledgeable", "prepared")),
    *map(_unipolar, ("interested", "important", "useful", "helpful", "likely", "satisfied")),
    "no confidence, little confidence/low confidence/slight confidence, some confidence, "
    "moderate confidence, high confidence/a lot of confidence, complete confidence",
    "negative/neg/nil, trace/tr/±, 1+/+, 2+/++, 3+/+++, 4+/++++",
    _agreement(
        "totalmente en desacuerdo/completamente en desacuerdo, muy en desacuerdo, en desacuerdo, "
        "algo en desacuerdo",
        "ni de acuerdo ni en desacuerdo/ni en desacuerdo ni de acuerdo/indiferente/indeciso/neutro",
        "algo de acuerdo, de acuerdo, muy de acuerdo, totalmente de acuerdo/"
        "completamente de acuerdo",
    ),
    _agreement(
        "pas du tout d'accord/tout à fait en désaccord/fortement en désaccord/totalement en "
        "désaccord, pas d'accord/en désaccord, plutôt pas d'accord/plutôt en désaccord",
        "ni d'accord ni pas d'accord/ni d'accord ni en désaccord/ni en désaccord ni d'accord/"
        "ni en accord ni en désaccord/neutre",
        "plutôt d'accord/plutôt en accord, d'accord/en accord, tout à fait d'accord/"
        "totalement d'accord/fortement d'accord/tout à fait en accord",
    ),
    *(
        _agreement(
            f"{verb} überhaupt nicht zu/{verb} gar nicht zu, {verb} nicht zu, {verb} eher nicht zu",
            "teils teils/weder noch/unentschieden",
            f"{verb} eher zu, {verb} zu, {verb} voll zu/{verb} voll und ganz zu/{verb} völlig zu/"
            f"{verb} sehr zu",
        )
        for verb in ("stimme", "trifft")
    ),
    _agreement(
        "totalmente in disaccordo/completamente in disaccordo/fortemente in disaccordo/per niente "
        "d'accordo/per nulla d'accordo, molto in disaccordo, in disaccordo, poco d'accordo",
        "né d'accordo né in disaccordo/né in disaccordo né d'accordo/neutrale/indeciso",
        "abbastanza d'accordo, d'accordo, molto d'accordo, totalmente d'accordo/completamente "
        "d'accordo/fortemente d'accordo/del tutto d'accordo",
    ),
    _agreement(
        "discordo totalmente/discordo fortemente/discordo completamente, discordo, "
        "discordo parcialmente",
        "nem concordo nem discordo/não concordo nem discordo/indiferente/neutro",
        "concordo parcialmente, concordo, concordo totalmente/concordo fortemente/"
        "concordo completamente/concordo plenamente",
    ),
    _agreement(
        "helemaal oneens/helemaal mee oneens/zeer oneens/zeer mee oneens/helemaal niet mee eens, "
        "oneens/mee oneens/niet mee eens",
        "neutraal/niet eens niet oneens/noch eens noch oneens",
        "eens/mee eens, helemaal eens/helemaal mee eens/zeer eens/zeer mee eens",
    ),
    _agreement(
        "zdecydowanie się nie zgadzam/zdecydowanie nie zgadzam się/zdecydowanie nie, "
        "nie zgadzam się, raczej się nie zgadzam/raczej nie",
        "nie mam zdania/trudno powiedzieć/ani się zgadzam ani się nie zgadzam",
        "raczej się zgadzam/raczej tak, zgadzam się, zdecydowanie się zgadzam/zdecydowanie tak",
    ),
    "none, very low/lowest, low/lo/lower, lower middle/medium low, medium/middle/moderate/mid/med/"
    "average/intermediate/normal, upper middle/medium high, high/hi/upper/higher, "
    "very high/highest",
    "none/absent/normal/no/healthy, minimal/trace/very mild, mild/slight/minor/light, moderate, "
    "moderately severe, severe/marked/major/heavy, very severe, extreme/critical/profound, "
    "dead/death/fatal",
    "no pain, mild pain, moderate pain, severe pain, very severe pain",
    "never, almost never/very rarely/hardly ever, rarely/seldom, occasionally, sometimes, "
    "often/frequently/fairly often, very often/usually/most of the time, almost always, always",
    "never, yearly/annually, quarterly, monthly, weekly, daily",
    "never, former, current",
    "very poor/very bad/terrible, poor/bad, fair/average/ok/okay/satisfactory/moderate/neutral, "
    "good, very good, excellent, outstanding",
    "much worse, worse/worsened, slightly worse/somewhat worse, same/unchanged/no change/stable/"
    "about the same, slightly better/somewhat better, better/improved, much better/much improved",
    "not at all, a little/slightly/a little bit, somewhat, moderately, quite a bit, "
    "very/a lot/very much, extremely",
    "none at all, a little, a moderate amount, a lot, a great deal",
    "none, few/a little, some/partial, many/a lot, most, all/complete/full/total",
    "very small, small, medium, large, very large",
    "ll, l, n/m/normal, h, hh",
    "xs, s, m, l, xl, xxl",
    "underweight, normal/normal weight/healthy weight, overweight, obese",
    "beginner/novice/basic, intermediate, advanced, expert",
    "child, adolescent, young/young adult, adult/middle aged, old/elderly/senior",
    "none/no education/no schooling, primary/elementary/less than high school, lower secondary/"
    "middle school, secondary/high school/upper secondary, some college, associate, "
    "tertiary/college/university/higher/bachelor/bachelors/bachelor's, "
    "master/masters/master's/graduate/postgraduate, doctorate/phd",
    "first, second, third, fourth, fifth, sixth, seventh, eighth, ninth, tenth",
    "worst/lowest, third, second, best/highest",
    "zero/none, one, two, three, four, five, six, seven, eight, nine, ten",
    "january/jan, february/feb, march/mar, april/apr, may, june/jun, july/jul, august/aug, "
    "september/sep/sept, october/oct, november/nov, december/dec",
    "monday/mon, tuesday/tue, wednesday/wed, thursday/thu, friday/fri, saturday/sat, sunday/sun",
    "no/false/absent/fail/nein/non/hayır/いいえ/否/아니오/아니요, maybe, "
    "yes/true/present/pass/ja/oui/sí/evet/はい/是/예",
    "-, ±/+-, +, ++, +++, ++++",
    "kein/keine, sehr gering/sehr niedrig, gering/niedrig/leicht/klein, mittel/mäßig/mittelgradig, "
    "hoch/groß/schwer/stark, sehr hoch/sehr groß/sehr schwer",
    "nie, selten, manchmal/gelegentlich, oft/häufig, immer",
    "sehr schlecht, schlecht, mittel, gut, sehr gut",
    "aucun/aucune, très faible, faible/bas/léger/légère, moyen/moyenne/modéré/modérée, "
    "élevé/élevée/haut/fort/sévère, très élevé",
    "jamais, rarement, parfois, souvent, toujours",
    "ninguno/nenhum, muy bajo, bajo/baja/baixo/basso/leve, medio/media/moderado, "
    "alto/alta/grave/severo, muy alto",
    "nunca, casi nunca/raramente, a veces, a menudo, casi siempre, siempre",
    "yok, çok düşük, düşük/az/hafif, orta, yüksek/şiddetli/ağır, çok yüksek",
    "çok kötü, kötü, orta, iyi, çok iyi",
    "kesinlikle katılmıyorum, katılmıyorum, kararsızım, katılıyorum, kesinlikle katılıyorum",
    "hiçbir zaman/hiç, nadiren, bazen, sık sık/sıklıkla, her zaman",
    "なし, 低/低い/小/下/軽度/軽症, 中/普通/中等度/中等症, 高/高い/大/上/重度/重症",
    "非常に不満, 不満, やや不満, 普通/どちらともいえない, やや満足, 満足, 非常に満足",
    "无/無, 很低, 低/轻/轻度/輕度/差, 中/中等/中度/一般, 高/重/重度/好, 很高",
    "非常不满意/非常不滿意, 不满意/不滿意, 一般/普通, 满意/滿意, 非常满意/非常滿意",
    "非常不同意, 不同意, 中立/一般/普通, 同意, 非常同意",
    "없음, 낮음/하/나쁨/경증, 보통/중/중간/중등도, 높음/상/좋음/중증",
    "매우 불만족, 불만족, 보통, 만족, 매우 만족",
    "žádný/žádná, nízký/nízká/nízké/mírný/mírná/špatný, střední/průměrný, "
    "vysoký/vysoká/vysoké/silný/silná/těžká/dobrý",
    "nikdy/nigdy, zřídka/rzadko, občas/někdy/czasami, často/często, vždy/zawsze",
    "反対, やや反対, どちらともいえない, やや賛成, 賛成",
)


@cache
def _ranks() -> tuple[dict[str, int], ...]:
    """For each scale, the rank of each of its words."""
    return tuple(
        {loose_key(x): i for i, words in enumerate(scale.split(", ")) for x in words.split("/")}
        for scale in _SCALES
    )


def on_a_scale(word: str) -> bool:
    return any(loose_key(word) in scale for scale in _ranks())


def on_one_scale(first: str, second: str) -> bool:
    words = loose_key(first), loose_key(second)
    return any(words[0] in scale and words[1] in scale for scale in _ranks())


def scale_ranks(labels: Sequence[str]) -> dict[str, float] | None:
    """Each label's rank on the first scale that has them all, each at a rank of its own."""
    words = [loose_key(label).split(" ") for label in labels]
    while len(words) > 1 and all(len(x) > 1 and x[-1] == words[0][-1] for x in words):
        if found := _look_up(labels, words):
            return found
        words = [x[:-1] for x in words]  # low risk, high risk
    return _look_up(labels, words)


def two_sided_steps(labels: Sequence[str]) -> tuple[list[str], int] | None:
    """List a two-sided scale's labels with the opposite of each, and count those below the middle.

    Return None for any other scale.
    """
    phrases = list(map(loose_key, labels))
    for text, scale in zip(_SCALES, _ranks(), strict=True):
        steps = [step.split("/")[0].strip().capitalize() for step in text.split(", ")]
        middle = next((scale[x] for x in ("neutral", "same") if x in scale), -1)
        ranks = [scale.get(phrase, -1) for phrase in phrases]
        if -1 in ranks or len(set(ranks)) < len(ranks):
            continue
        if len(steps) != 2 * middle + 1 or not min(ranks) <= middle <= max(ranks):
            return None
        names = dict(enumerate(steps)) | dict(zip(ranks, labels, strict=True))
        used = sorted({*ranks, *(2 * middle - rank for rank in ranks)})
        return [names[rank] for rank in used], len(used) // 2
    return None


def _look_up(labels: Sequence[str], words: list[list[str]]) -> dict[str, float] | None:
    phrases = [" ".join(word) for word in words]
    for scale in _ranks():
        if phrases and phrases[0] not in scale:  # a quick way past most scales
            continue
        ranks = [scale.get(phrase, -1) for phrase in phrases]
        if -1 not in ranks and len(set(ranks)) == len(ranks):
            return dict(zip(labels, ranks, strict=True))
    return None
