"""How a reader tells what it assumed, and asks about what it cannot settle. All readers share these."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from tfgui.errors import InputError
from tfgui.notes import note

_LISTED = 50  # answers in a message


@dataclass
class ReadingNotes:
    """Sentences that say how a file was read. `doubts` are those of them that the user should check."""

    assumed: Annotated[list[str], Field(alias="warnings")] = field(default_factory=list)  # its stored name
    doubts: list[str] = field(default_factory=list)

    def say(self, sentence: str, doubt: bool = False) -> None:
        if sentence not in self.assumed:
            self.assumed.append(sentence)
        if doubt and sentence not in self.doubts:
            self.doubts.append(sentence)

    def doubt(self, sentence: str) -> None:
        self.say(sentence, doubt=True)

    def add(self, other: "ReadingNotes") -> None:
        for sentence in other.assumed:
            self.say(sentence, sentence in other.doubts)

    def tell(self) -> None:
        """Pass the doubts on as warnings to a script, or to whoever gathers notes on this thread."""
        for sentence in self.doubts:
            note(sentence)


@dataclass(frozen=True)
class Answer:
    """A button's label, and the reading options that it sets."""

    label: str
    options: dict[str, Any]


class Question(InputError):
    """A file can be read once the user has chosen something.

    Either `answers` lists the choices, or `options` names the reading options that need a value.
    """

    def __init__(
        self,
        question: str,
        answers: Sequence[Answer] = (),
        *,
        options: Sequence[str] = (),
        path: Path = Path(),
        preview: str = "",
    ) -> None:
        super().__init__(question)
        self.question, self.answers, self.options = question, tuple(answers), tuple(options)
        self.path, self.preview = path, preview
        self.prefix = ""  # of the keywords by which the caller takes this file's options

    @classmethod
    def about(cls, cause: str, remedy: str, *options: str) -> "Question":
        """A question that is answered by giving these options a value."""
        return cls(f"{cause}. {remedy}.", options=options)

    def keywords(self, answer: Answer) -> dict[str, Any]:
        """The keyword arguments that give this answer to the function that asked."""
        return {key if key == "name" else self.prefix + key: value for key, value in answer.options.items()}

    def __str__(self) -> str:
        """The question, with the ways to answer it from a script or the command line."""
        if self.options:
            ways = " and ".join(f"{name}= or --{name.replace('_', '-')}" for name in self.options)
            return f"{self.question.removesuffix('.')} ({ways})."
        answers = (
            f"{answer.label}: "
            + ", ".join(f"{key}={value!r}" for key, value in self.keywords(answer).items())
            for answer in self.answers[:_LISTED]
        )
        more = [f"and {len(self.answers) - _LISTED:,} more"] if self.answers[_LISTED:] else []
        return "\n  ".join([self.question, *answers, *more])
