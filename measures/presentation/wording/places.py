"""The dashboard's pages. Their addresses are public: links that people have shared use them."""

from typing import NamedTuple


class Place(NamedTuple):
    title: str
    question: str


PLACES = {
    "table": Place("Table", "Who stayed, and who moved where?"),
    "questions": Place("All questions", "Which questions moved?"),
    "sweep": Place("λ sweep", "How far is the table from balance?"),
    "regions": Place("Λ regions", "How large is the shift, and which way does it go?"),
    "leave-one-out": Place("Leave one out", "Which category matters most?"),
    "quasi-symmetry": Place("QS = GQS + EQS", "Do subjects go round in circles?"),
    "overview": Place("Overview", "What does this table say?"),
    "models": Place("Models", "Which simple pattern describes the table?"),
    "compare": Place("Compare", "Did the groups change differently?"),
    "sampling-lab": Place("Sampling lab", "Can an interval be trusted?"),
    "import": Place("Paste or upload", "What data have you got?"),
    "save": Place("Save and report", "What would you like to take away?"),
    "learn": Place("Learn", "What do these measures mean?"),
    "papers": Place("Papers", "Do the papers’ figures come out again?"),
}
