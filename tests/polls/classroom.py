"""A store, a teacher and students with names, without a server."""

from datetime import date, timedelta

from measures.polls import voting
from measures.polls.database import Database
from measures.polls.poll import Question, Stage
from measures.polls.store import Store

KEY = "0123456789abcdef" * 2
MOOD = Question("How do you feel?", ("Low", "Middling", "High"), ordered=True)
QUIZ = Question("Which is prime?", ("Nine", "Seven", "Eight"), right=1)


class Classroom:
    def __init__(self, path, **options):
        self.day = date(2027, 1, 11)
        self.database = Database(path, today=lambda: self.day, **options)
        self.store = Store(self.database)

    def start(self, *questions, key=KEY, **options):
        self.made = self.store.create(questions or [MOOD], key, **options)
        return self.made

    @property
    def poll(self):
        return self.store.reload(self.made)

    @property
    def tally(self):
        return self.store.tally(self.poll, self.poll.current)

    def wait(self, days):
        self.day += timedelta(days)

    def move(self, *stages):
        for stage in stages:
            self.store.move(self.poll, stage)

    def ballot(self, student, answer, **changes):
        poll = self.poll
        place = {"long_code": poll.long_code, "question": poll.current, "round": poll.stage.round}
        return voting.Ballot(browser=student, answer=answer, **place | changes)

    def vote(self, student, answer, **changes):
        (screen,) = voting.cast(self.database, [self.ballot(student, answer, **changes)])
        return screen

    def ask_twice(self, answers):
        """Each student's two answers, with None for a round that they miss."""
        for k, stages in enumerate([(Stage.FIRST, Stage.BETWEEN), (Stage.SECOND, Stage.DONE)]):
            self.move(stages[0])
            present = [(f"student {n}", x[k]) for n, x in enumerate(answers) if x[k] is not None]
            voting.cast(self.database, [self.ballot(*one) for one in present])
            self.move(stages[1])
        return self.tally
