"""PX4's binary log."""

import io
from contextlib import redirect_stdout

from viewer.formats.logs.containers.text import Places, Text, tabulated
from viewer.formats.logs.options import LogError

_TOPIC = "vehicle_attitude"
_FIELDS = ("timestamp", "q[0]", "q[1]", "q[2]", "q[3]")


def ulog_text(data: bytes) -> Text:
    from pyulog import ULog

    try:
        with redirect_stdout(io.StringIO()):  # it prints its complaints
            log = ULog(io.BytesIO(data), [_TOPIC])
        topics = [[topic.data[name].tolist() for name in _FIELDS] for topic in log.data_list]
    except Exception as error:  # pyulog raises whatever its parsing trips over
        raise LogError(f"this PX4 log is damaged ({type(error).__name__})") from None
    if not topics:
        raise LogError(f"this PX4 log has no {_TOPIC} topic")
    notes = ("parts of the log are damaged, and were skipped",) if log.file_corruption else ()
    return Text(tabulated([_FIELDS, *zip(*topics[0], strict=True)]), Places("sample", 0), notes)
