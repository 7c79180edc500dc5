"""What is known of the programs that write logs. To add one, add a row."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Family:
    name: str
    signature: str = "(?!)"  # searched for in the lines above the data, then a line of the column names joined by |
    frame: str | None = None
    order: str | None = None  # of numbered or unlabelled quaternion components
    euler: str | None = None
    angle_unit: str | None = None
    time: str = "(?!)"  # the name of the time column to prefer
    tick: int | None = None  # its unit, in nanoseconds
    prefers_counter: bool = False  # time is the packet counter over the rate that the file states
    rate: float = 100.0  # to assume when there is no time at all
    prefers: str = "quaternion"  # the form to trust when a file has several
    advice: str = ""


_INVERTED = "this device logs the world as seen from the body; if the model turns the wrong way, add --invert"

UNKNOWN = Family("")
TUM = Family("TUM", r"^timestamp\|tx\|ty\|tz\|qx\|qy\|qz\|qw$", "z-up", "xyzw", time="timestamp|1", tick=10**9)
EUROC = Family("EuRoC", r"q_rs_w", "z-up", "wxyz", time="timestamp|1", tick=1)
KITTI = Family("KITTI", frame="y-down", rate=10.0)
ROS = Family(
    "ROS", r"orientation[./_]x.*covariance|header[./_]stamp|^%?time\|field\.|[./]orientation[./]x", "z-up", "xyzw",
    time=r".*stamp([./_]secs?)?",
)  # fmt: skip

# The first whose signature is found is taken.
FAMILIES = (
    TUM,
    EUROC,
    Family("PX4", r"^timestamp\|(.*\|)?q\[0\]\|", "ned", "wxyz", time="timestamp", tick=10**3),
    Family("ArduPilot", r"(^|\|)timeus\|", "ned", "wxyz", "ZYX", "deg"),
    Family("MAVLink", r"(^|\|)time_boot_ms\|", "ned", "wxyz", "ZYX", "rad"),
    ROS,
    Family("x-IMU", r"^packet number\|element 1\|", order="wxyz", advice=_INVERTED),
    Family("NGIMU", r"^time \(s\)\|w\|x\|y\|z$", advice="if this is from an NGIMU, add --invert"),
    Family("Xsens MT", r"^//[\s\S]*^(packet)?counter\||quat_q0|mat\[\d\]\[\d\]", "z-up", "wxyz", "ZYX", "deg",
           time="sampletimefine", tick=10**5, prefers_counter=True),
    Family("Movella DOT", r"sampletimefine", "z-up", "wxyz", "ZYX", "deg", time="sampletimefine", tick=10**3),
    Family("OptiTrack", r"^format version.*(take name|capture frame rate)", "y-up", None, "XYZ", "deg",
           time="time.*", tick=10**9),
    Family("OpenSense", r"^datatype\W+quaternion", order="wxyz", time="time", tick=10**9),
    Family("MetaWear", r"(^|\|)epoch? \(ms\)\|", euler="ZYX"),
    Family("Core Motion", r"attitude[._ ]?roll|motionroll", "z-up", None, "ZXY", "rad"),
    Family("Sensor Logger", r"seconds_elapsed", "z-up"),
    Family("DeviceOrientation", r"alpha\|\S*beta\|\S*gamma", "z-up", None, "ZXY", "deg"),
    # Its quaternion columns can repeat a stale value while the angles move.
    Family("WitMotion", r"(^|\|)angle ?x ?\((°|deg|.{1,2})\)", "z-up", "wxyz", "ZYX", "deg", prefers="euler"),
)  # fmt: skip


def family_of(preamble: str, names: list[str]) -> Family:
    text = f"{preamble}\n{'|'.join(names)}".lower()
    return next((family for family in FAMILIES if re.search(family.signature, text, re.MULTILINE)), UNKNOWN)


def stated_rate(preamble: str) -> float | None:
    """Find `Update Rate: 100.0Hz` or the like above the header."""
    pattern = (
        r"(?:(?:sampl\w+|update|output|data|export frame)[ _]?(?:rate|freq\w*)|^\W*(?:rate|frequency))(?: ?\(hz\))?"
    )
    match = re.search(pattern + r"""[\s:=,;|"']*(\d+(?:[.,]\d+)?)""", preamble.lower(), re.MULTILINE)
    rate = float(match[1].replace(",", ".")) if match else 0
    return rate if 1e-6 < rate < 1e9 else None
