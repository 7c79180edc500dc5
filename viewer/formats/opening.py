"""From the files that a user names to one document."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from viewer.document.body_edits import side_by_side, with_model
from viewer.document.document import DEFAULT_MODEL, Body, Document
from viewer.document.frames import DEFAULT_FRAME
from viewer.formats.catalogue import in_frame, is_model, model_body, upright
from viewer.formats.examples import EXAMPLE, load_example
from viewer.formats.saved.read import read_saved
from viewer.report import Report


@dataclass(frozen=True)
class OpenOptions:
    frame: str | None = None
    model_up: str | None = None
    model_nose: str | None = None


@dataclass(frozen=True)
class Opened:
    document: Document
    path: Path | None = None  # where Save writes, if one saved animation was opened
    sources: tuple[str, ...] = ()

    @property
    def is_example(self) -> bool:
        return any(source.startswith(EXAMPLE) for source in self.sources)


def open_files(sources: Sequence[str], options: OpenOptions, report: Report) -> Opened:
    """Read the files. A model beside an animation is the model that it turns; all else stands side by side."""
    motions = [source for source in sources if not is_model(source)]
    groups = [_read_motion(source, report) for source in motions]
    frame = options.frame or (groups[0].frame if groups else DEFAULT_FRAME)
    groups = [_remounted(in_frame(group, frame), options) for group in groups]

    names = [source for source in sources if is_model(source)] or ([] if groups else [DEFAULT_MODEL])
    models = [model_body(name, frame, report, options.model_up, options.model_nose) for name in names]
    groups, spare = _dressed(groups, models)
    document = side_by_side(groups + [Document((body,), frame) for body in spare])
    is_one_file = len(motions) == 1 and not motions[0].startswith(EXAMPLE)
    return Opened(document, Path(motions[0]).absolute() if is_one_file else None, tuple(sources))


def _read_motion(source: str, report: Report) -> Document:
    return load_example(source, report) if source.startswith(EXAMPLE) else read_saved(Path(source), report)


def _remounted(document: Document, options: OpenOptions) -> Document:
    if not (options.model_up or options.model_nose):
        return document
    for body in document.bodies:
        if body.parent is None:
            mount = upright(body.model, document.frame, options.model_up, options.model_nose)
            document = document.with_body(body.name, mount=mount)
    return document


def _dressed(groups: list[Document], models: list[Body]) -> tuple[list[Document], list[Body]]:
    """Hand the models to the bodies in order, or one model to all. Return the models that are left over too."""
    wearers = [(index, name) for index, group in enumerate(groups) for name in wanting_a_model(group)]
    groups = list(groups)
    for (index, name), model in zip(wearers, models * len(wearers) if len(models) == 1 else models, strict=False):
        groups[index] = with_model(groups[index], name, model)
    return groups, models[len(wearers) :]


def wanting_a_model(document: Document) -> list[str]:
    """The bodies whose model is lost or only the default, or else the first that moves."""
    lost = [body.name for body in document.bodies if body.missing]
    usual = [body.name for body in document.bodies if body.model == DEFAULT_MODEL]
    return lost or usual or [(document.animated or document.bodies)[0].name]
