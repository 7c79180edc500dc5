"""The File menu's work: opening, adding, saving, and asking before anything unsaved is dropped."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from viewer.document.body_edits import renamed, side_by_side, with_model
from viewer.document.document import DEFAULT_MODEL, NO_TURN, Body, unique_name
from viewer.document.editor import Editor
from viewer.document.view import AIDS, DEFAULT_AIDS
from viewer.formats.atomic import refuse_to_overwrite
from viewer.formats.catalogue import is_model, model_body
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.read import Log, read_log
from viewer.formats.models import SUFFIXES
from viewer.formats.opening import Imported, Opened, OpenOptions, open_files, wanting_a_model
from viewer.formats.recovery import Slot, lost_work
from viewer.formats.saved.read import read_saved
from viewer.formats.saved.write import write_saved
from viewer.formats.settings import SETTINGS, read_settings, write_settings
from viewer.formats.text import noting_reads
from viewer.report import Report, UserError
from viewer.ui.autosave import Autosave
from viewer.ui.chooser import Request, chooser
from viewer.ui.dialogs import Dialogs, Question
from viewer.ui.jobs import Job
from viewer.ui.status import Status


def _greeting(opened: Opened) -> str:
    """Say what was made of a log or a model."""
    document = opened.document
    if opened.imports:
        family = opened.imports[0].log.family.name
        facts = f"{sum(len(body.keys) for body in document.bodies):,} samples, {document.end:.4g} s, {document.frame}"
        return f"{family or 'A'} log: {facts}"
    if not opened.path and not document.animated and document.bodies[0].mount != NO_TURN:
        return "Stood upright, as if drawn with Z up. Body > Fix the nose changes that"
    return ""


class Files:
    def __init__(self, editor: Editor, dialogs: Dialogs, status: Status, state_folder: Path) -> None:
        self._editor, self._dialogs, self._status = editor, dialogs, status
        self.autosave = Autosave(editor, state_folder / "unsaved")
        self.lost = lost_work(state_folder / "unsaved")
        self._settings_path = state_folder / SETTINGS
        self.settings = read_settings(self._settings_path)
        self.opened = Opened(editor.document)
        self.folder = Path.cwd()
        self.is_done = False

    @property
    def name(self) -> str:
        if self.opened.path:
            return self.opened.path.name
        return Path(self.opened.sources[0]).name if self.opened.sources else "Untitled"

    def tick(self) -> None:
        self.autosave.tick(self.opened.path)
        if self.autosave.problem:
            self._status.warn([self.autosave.problem])
            self.autosave.problem = None

    def show(self, opened: Opened, warnings: Sequence[str]) -> None:
        """Make `opened` the document, playing."""
        self.opened = opened
        self._editor.open(opened.document)
        self.settings.remember(opened.sources)
        view, switches = opened.document.view, self.settings.switches
        # A view that was saved, or that a lesson depends on, comes before the user's usual switches.
        if view.aids == DEFAULT_AIDS or not (opened.path or opened.is_example):
            self._editor.view = replace(view, aids=frozenset(a for a in AIDS if switches.get(a, a in view.aids)))
        self._editor.toggle_play()
        self._status.replace(_greeting(opened), warnings)
        if files := [Path(source) for source in opened.sources if Path(source).is_file()]:
            self.folder = files[0].absolute().parent

    def open(self, sources: Sequence[str], options: OpenOptions | None = None) -> None:
        """Open those files in place of the document, or with none start an empty one."""
        title = f"Opening {Path(sources[0]).name}" if sources else "Starting afresh"
        job = Job(
            title, lambda r: open_files(sources, options or OpenOptions(), r), lambda o, r: self.show(o, r.warnings)
        )
        self._unless_unsaved(lambda: job.start(self._dialogs))

    def drop(self, sources: Sequence[str]) -> None:
        """A model that is dropped on an animation, or a log on a model, joins it. Anything else is opened."""
        (self._joining(sources) or partial(self.open, sources))()

    def open_or_join(self, sources: Sequence[str]) -> None:
        if not (join := self._joining(sources)):
            self.open(sources)
            return
        new, here = Path(sources[0]).name, self.name
        words = (
            f"Show the motion of {here} on {new}?" if is_model(sources[0]) else f"Show the motion of {new} on {here}?"
        )
        self._dialogs.show(
            Question("Together or alone", words, [("Together", join), ("Open it alone", partial(self.open, sources))])
        )

    def _joining(self, sources: Sequence[str]) -> Callable[[], None] | None:
        """Return what would put one new file together with the document, if it is the half that the document lacks."""
        document, body = self._editor.document, self._editor.body
        if len(sources) != 1 or (self.opened.is_example and not self._editor.is_dirty):
            return None
        if is_model(sources[0]) and document.animated:
            wanting = wanting_a_model(document)
            return partial(self.use_model, sources[0], wanting if body.name in wanting else None)
        is_log = not is_model(sources[0]) and Path(sources[0]).suffix.lower() != ".json" and Path(sources[0]).is_file()
        if is_log and len(document.bodies) == 1 and not document.animated and body.model != DEFAULT_MODEL:
            return partial(self.open, [*sources, body.model])
        return None

    def add(self, sources: Sequence[str]) -> None:
        def place(opened: Opened, report: Report) -> None:
            self._editor.change("Add a body", lambda document: side_by_side([document, opened.document]))
            added = self._editor.document.bodies[-len(opened.document.bodies) :]
            self._editor.select(added[0].name, {})
            names = {old.name: new.name for old, new in zip(opened.document.bodies, added, strict=True)}
            imports = [replace(each, bodies=tuple(names[name] for name in each.bodies)) for each in opened.imports]
            self.opened = replace(
                self.opened, imports=(*self.opened.imports, *imports), inputs=self.opened.inputs | opened.inputs
            )
            self._status.warn(report.warnings)

        options = OpenOptions(frame=self._editor.document.frame)
        Job("Adding", lambda report: open_files(sources, options, report), place).start(self._dialogs)

    def use_model(self, source: str, names: Sequence[str] | None = None) -> None:
        """Give those bodies, or the selected one, another model."""

        def read(report: Report) -> tuple[Body, set[Path]]:
            with noting_reads() as inputs:
                return model_body(source, frame, report), inputs

        def dress(result: tuple[Body, set[Path]], report: Report) -> None:
            donor, inputs = result
            self.opened = replace(self.opened, inputs=self.opened.inputs | inputs)
            document = self._editor.document
            for name in names or [self._editor.state.body]:
                document = with_model(document, name, donor)
            selected = self._editor.body
            is_named_after_model = selected.name == Path(selected.model.rpartition(":")[2]).stem
            name = (
                unique_name(donor.name, set(document.by_name) - {selected.name})
                if is_named_after_model
                else selected.name
            )
            self._editor.edit("Change the model", document=renamed(document, selected.name, name), body=name)
            self._status.say(f"The model is now {Path(source).name}")
            self._status.warn(report.warnings)

        self._editor.stop_recording()
        frame = self._editor.document.frame
        Job(f"Opening {Path(source).name}", read, dress).start(self._dialogs)

    def read_again(self, imported: Imported, options: LogOptions) -> None:
        """Read a log with other options, and give its bodies the new keys as they play."""

        def rekey(log: Log, report: Report) -> None:
            if not set(imported.bodies) <= set(self._editor.document.by_name):
                raise UserError(f"{imported.path}: some of its bodies were renamed or removed; open it afresh")
            # With --columns, one of several sensors may be all that is left.
            pairs = zip(imported.bodies, log.tracks.values(), strict=False)
            if imported.log.tracks.keys() <= log.tracks.keys():
                pairs = zip(imported.bodies, (log.tracks[name] for name in imported.log.tracks), strict=True)
            delay = float(log.epoch - imported.log.epoch) if log.epoch and imported.log.epoch else 0.0
            keys = {name: each.delayed(delay) for name, each in pairs}
            was_dirty = self._editor.is_dirty
            self._editor.change("Read the log again", lambda document: document.with_keys(keys))
            if not was_dirty and not self.opened.path:
                self._editor.saved = self._editor.document  # nothing of the user's own is in it yet
            again = replace(
                imported, options=options, log=replace(imported.log, settings=log.settings, preview=log.preview)
            )
            self.opened = replace(
                self.opened, imports=tuple(again if each is imported else each for each in self.opened.imports)
            )
            self._status.say(f"Read {imported.path.name} again")
            self._status.warn(report.warnings)

        Job(f"Reading {imported.path.name}", lambda r: read_log(imported.path, options, r), rekey).start(self._dialogs)

    def ask_to_open(self) -> None:
        self.ask("Open a model, a log or an animation", lambda paths: self.open_or_join(list(map(str, paths))))

    def ask_to_add(self) -> None:
        self.ask("Add a model, a log or an animation", lambda paths: self.add(list(map(str, paths))))

    def ask_for_model(self, name: str | None = None) -> None:
        name = name or self._editor.state.body
        self.ask(f"Choose a model for {name}", lambda paths: self.use_model(str(paths[0]), [name]), SUFFIXES)

    def ask(
        self, title: str, then: Callable[[list[Path]], None], suffixes: tuple[str, ...] = (), save_as: str | None = None
    ) -> None:
        def remember_folder(paths: list[Path]) -> None:
            if paths[0].parent.is_dir():
                self.folder = paths[0].parent
            then(paths)

        self._editor.stop_recording()
        self._dialogs.show(chooser(Request(title, self.folder, remember_folder, suffixes, save_as)))

    @property
    def stem(self) -> str:
        """A name to offer for a file that is made from this document."""
        return Path(self.name).stem.rpartition(":")[2]

    def save(self, then: Callable[[], None] = lambda: None) -> None:
        if self.opened.path:
            self._write(self.opened.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], None] = lambda: None) -> None:
        self.ask("Save the animation", lambda paths: self._write(paths[0], then), (".json",), f"{self.stem}.json")

    def _write(self, path: Path, then: Callable[[], None]) -> None:
        def saved(_: None, report: Report) -> None:
            self._editor.saved, self.opened = document, replace(self.opened, path=path)
            self.settings.remember([str(path)])
            self._status.say(f"Saved {path}")
            then()

        self._editor.stop_recording()
        refuse_to_overwrite(path, self.opened.inputs)
        document, snapshot = self._editor.document, self._editor.snapshot()
        Job(f"Saving {path.name}", lambda report: write_saved(snapshot, path, report), saved).start(self._dialogs)

    def recover(self) -> None:
        """Open the newest work that a crash left behind."""

        def read(report: Report) -> Opened:
            return Opened(read_saved(slot.path, report), slot.origin)

        def resume(opened: Opened, report: Report) -> None:
            self.show(opened, report.warnings)
            self._editor.saved = None
            self.lost.remove(slot)
            self.autosave.adopt(slot)

        slot: Slot = self.lost[0]
        self._unless_unsaved(lambda: Job("Recovering", read, resume).start(self._dialogs))

    def quit(self) -> None:
        def leave() -> None:
            self.is_done = True

        if isinstance(self._dialogs.current, Job):
            self._dialogs.current.stop()
        self._unless_unsaved(leave)

    def close(self) -> None:
        """Keep a copy of unsaved work, unless the user chose to leave it."""
        if self.is_done:
            self.autosave.discard()
        else:
            self.autosave.flush(self.opened.path)
        for slot in self.lost:
            slot.release()
        write_settings(self.settings, self._settings_path)

    def _unless_unsaved(self, proceed: Callable[[], None]) -> None:
        self._editor.stop_recording()
        if self._editor.is_dirty:
            answers = [("Save", lambda: self.save(proceed)), ("Don't save", proceed)]
            self._dialogs.show(
                Question(
                    "Unsaved changes",
                    f"Save {self.opened.path.name if self.opened.path else 'this animation'} first?",
                    answers,
                )
            )
        else:
            proceed()
