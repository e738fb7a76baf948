"""Which code page a file is in, judged by whether its words are spelt as some language would.

Statistical detectors need more text than a small table holds, so charset-normalizer only breaks
ties. A tie that is left is a question.
"""

import codecs
import re
from collections.abc import Callable

from measures.reading.formats.parts import ENCODINGS
from measures.reading.labels.scales import on_a_scale
from measures.reading.questions import Choice, Question

_MOST_WORDS = 500
# By code page, each language's letters beyond a to z, and what its words never hold.
_ALPHABETS = {
    "cp1252": {
        "äöüßé": "",
        "àâçéèêëîïôùûüœ": "^è.|è[aeiou]|[csr]z.*ê|[êœ]$",
        "áéíóúñü": "ñ(?![aeiouáéíóú])",
        "áàâãçéêíóôõú": "õ(?!e)|ã(?![oes]|$)|[kwy]|[csr]z",
        "àèéìòù": "[àèìòù].",
        "åæøéäö": "[æø][aeiou]|ø$",
        "áðéíóúýþæö": "^[^áéíóúæ]*$|[cz]|ý$",
    },
    "cp1254": {"çğıöşüâî": "[eiouöü][^aeıiouöü]*ı"},
    "cp1250": {
        "áčďéěíňóřšťúůýž": "",
        "áäčďéíľĺňóôŕšťúýž": "",
        "ąćęłńóśźż": "",
        "áéíóöőúüű": "",
        "čćđšž": "",
        "ăâîşţ": "",
    },
}
_ALPHABETS["mac-roman"] = _ALPHABETS["cp1252"]
# The bytes of each script's everyday characters.
_EVERYDAY = {
    "cp932": (b"\x81", b"\x99"),
    "gb18030": (b"\xb0", b"\xd8"),
    "big5": (b"\xa4", b"\xc7"),
    "cp949": (b"\xb0", b"\xc9"),
    "euc-jp": (b"\xa1", b"\xd0"),
}
_CLOSE_FIT = 0.05  # in the share of words that fit; a page this near the best is its rival
_LEAST_FIT = 0.6
_LEAST_COHERENCE = 0.3  # by charset-normalizer's measure, from 0 to 1
_UNDECODABLE = "\ufffd"
_SIGNS = "’‘“”„«»–—…°£€§µ±×·•©®™½¼¾¿¡´ºª²³\xa0"


def code_page(sample: bytes) -> str:
    pages = [*_ALPHABETS, "cp1251", "cp1253", *_EVERYDAY]
    texts: dict[str, str] = {}
    for page in pages:
        text = sample.decode(page, "replace")
        if text not in texts.values():  # of the pages that give one text, the first stands for all
            texts[page] = text
    words = {page: _words(text) for page, text in texts.items() if _UNDECODABLE not in text}
    fits = {page: _share(found, page) for page, found in words.items()}
    leaders = _leaders(fits, words, texts.get("euc-jp", ""))
    # Among alphabets that differ in a few letters, the commonest is taken, with a note.
    if len(leaders) == 1 or (leaders and set(leaders) <= _ALPHABETS.keys()):
        return leaders[0]
    if detected := _by_statistics(sample, leaders or list(fits)):
        return detected
    likeliest = sorted(leaders or fits, key=lambda page: -fits[page])
    raise Question(
        "The file does not state its encoding, and its labels can be read in several.",
        (Choice(ENCODINGS[page], {"encoding": page}) for page in likeliest),
    )


def _leaders(fits: dict[str, float], words: dict[str, list[str]], as_euc_jp: str) -> list[str]:
    """The pages that fit about as well as the best, narrowed by any sign that tells them apart."""
    best = max(fits.values())
    leaders = [page for page in fits if fits[page] > max(best - _CLOSE_FIT, _LEAST_FIT)]
    known = [page for page in leaders if any(map(on_a_scale, words[page]))]
    # Little else gives Shift-JIS's everyday bytes, or hiragana.
    kana = re.search("[ぁ-ん]{2}", as_euc_jp)
    japanese = [x for x in leaders if x == "cp932" or (x == "euc-jp" and kana)]
    return japanese[-1:] or known or leaders


def _words(text: str) -> list[str]:
    """The distinct words that hold a character beyond ASCII."""
    found = dict.fromkeys(re.findall(r"[A-Za-z\x80-\U0010ffff]+", text))
    return [word for word in found if not word.isascii()][:_MOST_WORDS]


def _share(words: list[str], page: str) -> float:
    """The share of the words that a language of this code page could have written."""
    judge: Callable[[str, str], float] = _east_asian if page in _EVERYDAY else _alphabetic
    return sum(judge(word, page) for word in words) / max(len(words), 1)


def _alphabetic(word: str, page: str) -> float:
    """Whether the word, without signs such as ° or ’, is spelt as in a language of this page."""
    word = re.sub(
        f"(?<=[a-z])[²³](?![a-z])|(?<![^\\W\\d])[{_SIGNS}](?![^\\x00-\\x7f])", "", word, count=1
    )
    parts = [x for x in re.split("[’´–—\xa0]", word.rstrip("’”“»…°®™ºª")) if not x.isascii()]
    if page == "cp1251":
        return all(re.fullmatch("[А-ЯЁІЇЄ]?[а-яёіїє]*", part) for part in parts)
    if page == "cp1253":
        accents = [len(re.findall("[άέήίόύώΆΈΉΊΌΎΏ]", part)) for part in parts]
        shaped = all(re.fullmatch("[Ά-Ω]?[ά-ρσ-ώ]*ς?", part) for part in parts)
        return shaped and all(n == 1 or len(x) < 4 for n, x in zip(accents, parts, strict=True))
    return all(_is_spelt(part, _ALPHABETS[page]) for part in parts)


def _is_spelt(word: str, alphabets: dict[str, str]) -> bool:
    cased = word.isupper() or not any(x.isupper() and not x.isascii() for x in word[1:])
    lower = word.replace("İ", "i").lower()
    letters = set(re.sub("[a-z]", "", lower))
    is_turkish = "ı" in "".join(alphabets)  # which has words of accented letters alone, as “üç”
    only_accents = len(word) > 1 and not re.search("[a-z]", lower)
    if not cased or (only_accents and not is_turkish):
        return False
    return any(
        letters <= set(alphabet) and not (never and re.search(never, lower))
        for alphabet, never in alphabets.items()
    )


def _east_asian(word: str, page: str) -> float:
    """The share of the word's characters that are everyday ones in this script."""
    # Western accents, misread, give such characters amid Latin letters.
    if re.search("[^\x00-\x7f][a-z]|[a-z]{2}[^\x00-\x7f]", word):
        return 0
    # Chinese and Korean, misread, give half-width kana too, but always two at a time.
    if re.fullmatch("[\uff66-\uff9f]+", word):
        return 1 if len(word) % 2 or word[-1] in "ﾞﾟ" else 0.55  # just short of _LEAST_FIT
    low, high = _EVERYDAY[page]
    codes = [x.encode(page, "replace") for x in word if not x.isascii()]
    narrow = page not in ("cp932", "big5")  # these use second bytes below 0xA1 for rare characters
    usual = [len(x) == 2 and low <= x < high and not (narrow and x[1] < 0xA1) for x in codes]
    return sum(usual) / len(usual)


def _by_statistics(sample: bytes, pages: list[str]) -> str | None:
    from charset_normalizer import from_bytes

    names = {codecs.lookup(page).name: page for page in pages}
    best = from_bytes(sample, cp_isolation=list(names)).best()
    if not best or best.coherence < _LEAST_COHERENCE:
        return None
    return names.get(codecs.lookup(best.encoding).name)
