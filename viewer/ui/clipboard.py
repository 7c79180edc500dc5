"""Copy and Paste: keys when some are selected, and otherwise the orientation as text."""

from imgui_bundle import imgui

from viewer.document import keying
from viewer.document.editor import Editor
from viewer.document.keys import Keys
from viewer.ui.status import Status


class Clipboard:
    def __init__(self, editor: Editor, status: Status) -> None:
        self._editor, self._status = editor, status
        self._keys: dict[str, Keys] = {}
        self._stand_in = ""  # what the system's clipboard holds while the keys are the last thing copied

    def copy(self) -> None:
        if self._editor.state.selection:
            self._keys = keying.copy(self._editor.state)
            count = sum(map(len, self._keys.values()))
            self._stand_in = f"{count:,} Quatview {'key' if count == 1 else 'keys'}"
            imgui.set_clipboard_text(self._stand_in)
            self._status.say(f"Copied {self._stand_in.replace(' Quatview', '')}. Paste puts them at the playhead")

    def paste(self) -> None:
        if self._keys and imgui.get_clipboard_text() == self._stand_in:
            keying.paste(self._editor, self._keys)
