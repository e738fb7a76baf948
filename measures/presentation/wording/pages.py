"""The dashboard's pages. Their addresses are public: links that people have shared use them."""

from typing import NamedTuple


class PageHeading(NamedTuple):
    title: str
    question: str
    gist: str = ""
    """A plain word or two, where the title is a paper's own term."""

    @property
    def in_menu(self) -> str:
        return f"{self.title} · {self.gist}" if self.gist else self.title


PAGE_HEADINGS = {
    "table": PageHeading("Table", "Who stayed, and who moved where?"),
    "questions": PageHeading("All questions", "Which questions moved?"),
    "sweep": PageHeading("λ sweep", "How far is the table from balance?", "how far"),
    "regions": PageHeading(
        "Λ regions", "How large is the shift, and which way does it go?", "which way"
    ),
    "leave-one-out": PageHeading("Leave one out", "Which category matters most?", "which category"),
    "quasi-symmetry": PageHeading("QS = GQS + EQS", "Do subjects go round in circles?", "circles"),
    "overview": PageHeading("Overview", "What does this table say?"),
    "models": PageHeading("Models", "Which simple pattern describes the table?"),
    "compare": PageHeading("Compare", "Did the groups change differently?"),
    "sampling-lab": PageHeading("Sampling lab", "Can an interval be trusted?"),
    "import": PageHeading("Paste or upload", "What data have you got?"),
    "save": PageHeading("Save and report", "What would you like to take away?"),
    "learn": PageHeading("Learn", "What do these measures mean?"),
    "room": PageHeading("Open to this room", "Who can use this copy?"),
    "poll": PageHeading("Ask the class", "Who in your class changes their mind?"),
    "papers": PageHeading("Papers", "Do the papers’ figures come out again?"),
}
