"""What every filter recipe offers, and how its settings are described to a panel."""

from abc import abstractmethod
from typing import Any, ClassVar, Self

from pydantic import Field, ValidationError

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.filters.trace_panel import TracePanel
from tfgui.progress import Progress, silent
from tfgui.versioned import Stored


class Editable(Stored):
    """Settings that a panel changes one at a time."""

    def changed(self, **changes: Any) -> Self:
        """Return a checked copy with these changes, or raise a ValueError of one plain sentence."""
        try:
            return type(self).model_validate(dict(self) | changes)
        except ValidationError as error:
            raise Refusal(f"{_first_problem(error)}.") from None


class BaseRecipe(Editable):
    """A filter with its settings, for one line or gather at a time."""

    label: ClassVar[str]
    summary: ClassVar[str]

    @property
    def needs_offsets(self) -> bool:
        return False

    @property
    def needs_horizon(self) -> bool:
        return False

    @property
    def halo(self) -> int | None:
        """Traces needed on each side of a block for it to leave no seam; None for the whole gather."""
        return 0

    @abstractmethod
    def describe(self) -> str:
        """Name the filter and its settings in one line, for captions and text headers."""

    def apply(
        self,
        traces: Floats,
        dt: float,
        *,
        t0: float = 0.0,
        offsets: Floats | None = None,
        horizon: Floats | None = None,
        progress: Progress = silent,
    ) -> Floats:
        """The filtered traces, float32. `offsets` (m) and `horizon` (s) hold one value a trace.

        Dead traces, mutes and samples that are not finite come back as they were.
        """
        panel = TracePanel.checked(traces, dt, t0, offsets, horizon)
        result = self._filter(panel, progress) if panel.alive.any() else panel.traces
        progress(1.0)
        return panel.restore(result)

    @abstractmethod
    def _filter(self, panel: TracePanel, progress: Progress) -> Floats: ...


def setting(default: Any, title: str, hint: str, low: float, high: float, step: float, unit: str = "") -> Any:
    """Declare a numeric setting, with what a panel needs to show it. The unit "s" is shown as ms."""
    extra: dict[str, Any] = {"unit": unit, "step": step}
    return Field(default, title=title, description=hint, ge=low, le=high, json_schema_extra=extra)


def choice(default: str, title: str, hint: str, labels: dict[str, str]) -> Any:
    """Declare a setting that is one of a few words, with the label to show for each."""
    extra: dict[str, Any] = {"labels": labels}
    return Field(default, title=title, description=hint, json_schema_extra=extra)


def _first_problem(error: ValidationError) -> str:
    """Pydantic's first complaint, after the name of the setting."""
    problem = error.errors()[0]
    place = ", ".join(str(step) for step in problem["loc"])
    message = problem["msg"].removeprefix("Value error, ").rstrip(".")
    if problem["type"] == "extra_forbidden":
        message = "There is no such setting"
    return f"{place}: {message[0].lower()}{message[1:]}" if place else message
