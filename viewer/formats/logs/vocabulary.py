"""What the names of columns mean."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

PART = " › "  # joins a name to the heading above it, or to its place in a list, which is written `#0`

_NANOSECONDS = {
    "s sec secs second seconds": 10**9,
    "ms msec msecs milli millis millisecond milliseconds": 10**6,
    "us µs μs usec usecs micro micros microsecond microseconds": 10**3,
    "ns nsec nsecs nano nanos nanosec nanosecond nanoseconds": 1,
    "min mins minutes": 60 * 10**9,
    "hours hr": 3600 * 10**9,
}
_TIME_UNITS = {word: size for words, size in _NANOSECONDS.items() for word in words.split()}
_ANGLE_UNITS = dict.fromkeys(["deg", "degree", "degrees", "°", "º"], "deg") | dict.fromkeys(
    ["rad", "radian", "radians"], "rad"
)

_QUATERNION = {"q", "quat", "quaternion", "quaternions", "qt", "element", "e", "xyzw", "wxyz"}
_TURN = {"orientation", "orient", "ori", "rotation", "rot", "attitude", "att", "pose"}
_EULER = {"euler", "eul", "angle", "angles", "ang", "rpy", "ypr"}
_MATRIX = {"mat", "matrix", "m", "r", "dcm", "element", "c", "a", "rotmat", "rm"}
# Not an orientation, though it has an x, a y and a z, or a roll, a pitch and a yaw.
_OTHER = set(
    "rate rates speed vel velocity dot gyr gyro gyroscope acc accel acceleration mag magnetic bias cov covariance std "  # noqa: SIM905
    "sigma var variance err error accuracy delta dq inc reset setpoint sp des desired target cmd command stick rc".split()
)
_SCALAR = {"w", "scalar", "real", "r", "s", "c", "0", "cos"}
_ROLES = {"roll": 0, "phi": 0, "φ": 0, "bank": 0, "gamma": 0, "pitch": 1, "theta": 1, "θ": 1, "beta": 1}
_ROLES |= {"yaw": 2, "psi": 2, "ψ": 2, "heading": 2, "azimuth": 2, "alpha": 2}
_FUSED = re.compile(
    r"(quaternion|quat|q|euler|angle|rot|orientation|rotation|e)([xyzwijkrsc])|(\w{3,}?)(roll|pitch|yaw)"
)


class Found(NamedTuple):
    """Columns that together hold an orientation."""

    form: str  # quaternion, matrix, euler, axis-angle or rotvec
    columns: tuple[int, ...]
    # quaternion: "xyzw" or "wxyz" if the names tell, else "from 0", "from 1" or "listed".
    # euler: "axes" for x, y, z; "roles" for roll, pitch, yaw; "listed" if those roles are only a guess.
    naming: str = ""


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """Split a name at punctuation, capitals and digits. A unit in brackets is left out."""
    name = re.sub(
        r"\*?\s*sin\s*\(.*?\)|\((?![xyzw]\)|\d\))[^()]*\)|\[(?![xyzw]\]|\d+\])[^\[\]]*\]", " ", name[:200], flags=re.I
    )
    name = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name).lower()
    found: list[str] = []
    for word in re.findall(r"#?\d+|[^\W\d_]+", name):
        fused = _FUSED.fullmatch(word)
        found += filter(None, fused.groups()) if fused else [word]
    return tuple(word for word in found if word not in _ANGLE_UNITS)


def _all_words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|°", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def time_unit(name: str) -> int | None:
    """Return the nanoseconds in the unit that a name gives."""
    units = (_TIME_UNITS.get(re.sub("^(timestamp|time)", "", word)) for word in reversed(_all_words(name)))
    return next(filter(None, units), None)


def angle_unit(name: str) -> str | None:
    return next(filter(None, map(_ANGLE_UNITS.get, _all_words(name))), None)


def is_unit(cell: str) -> bool:
    cell = cell.lower()
    others = r"[(\[].*[)\]]|-|1|%|m|mm|cm|g|hz|[µuμm]t|[kh]?pa|a\.?u\.?|n/?a|none|unitless|(deg|°) ?c|\S{1,4}/s\S{0,2}"
    return cell in _TIME_UNITS or cell in _ANGLE_UNITS or re.fullmatch(others, cell) is not None


def is_other_quantity(name: str) -> bool:
    return (
        bool(_OTHER & set(words(name))) or re.search(r"/s\b|/sec|dps|\bq_d\b|^[agm]_?[xyz]$", name.lower()) is not None
    )


def time_rank(name: str) -> int | None:
    """How well a name says "time": lower is better."""
    found = set(words(name))
    if found & {"delta", "dt", "duration", "interval", "period", "zone", "step", "offset", "latency"}:
        return None
    if any(re.search("^(time|epoc|zeit|temps|tiempo|datetime|时间|時間|время)|(stamp|time)$", word) for word in found):
        return 0
    if found & {"elapsed", "millis", "micros", "nanos", "utc", "clock"} or (
        found & {"t", "ts"} and len(found) <= 2 and not found & set("xyz")
    ):
        return 1
    return 2 if (len(found) == 1 and time_unit(name)) or "date" in found else None


def is_counter(name: str) -> bool:
    return (
        re.fullmatch(r"(packet|sample|frame)?(counter|count|index|number|no)?", "".join(words(name)) or "?") is not None
    )


def names_a_sensor(name: str) -> bool:
    pattern = r".*childframeid|(device|sensor|imu|node|body|rigidbody|tracker|unit|segment)(name|id|tag|address|index)?|id|name|address|mac|instance|c"
    return re.fullmatch(pattern, "".join(words(name))) is not None


def find_orientations(names: list[str]) -> list[Found]:
    """Return every set of columns whose names make an orientation, in the file's order."""
    # Names that are the same but for one word are a set; that word is the component. A repeat starts a new set.
    sets: dict[tuple[tuple[str, ...], bool], list[dict[str, int]]] = defaultdict(lambda: [{}])
    for column, name in enumerate(names):
        if not is_other_quantity(name):
            for rest, component in _readings(words(name)):
                group = sets[rest, component[-1].isdigit() and any(w.isdigit() for w in rest)]
                if component in group[-1]:
                    group.append({})
                group[-1][component] = column
    found = [each for (rest, _), groups in sets.items() for group in groups for each in _forms(set(rest), group, names)]
    return sorted(set(found), key=lambda each: min(each.columns))


def _readings(name: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str]]:
    for index, word in enumerate(name):
        yield name[:index] + name[index + 1 :], word
        if len(word) == 1 and word.isdigit() and name[index + 1 :] and name[index + 1].isdigit():  # Mat[1][2]
            yield name[:index] + name[index + 2 :], word + name[index + 1]


def _forms(rest: set[str], group: dict[str, int], names: list[str]) -> Iterator[Found]:
    def take(components: object) -> tuple[int, ...]:
        wanted = [str(component) for component in components]  # type: ignore[attr-defined]
        return tuple(group[each] for each in wanted) if all(each in group for each in wanted) else ()

    scalar = next((group[word] for word in sorted(_SCALAR, reverse=True) if word in group), None)
    listed = take(f"#{n}" for n in range(sum(word.startswith("#") for word in group)))
    says_turn = rest & (_QUATERNION | _TURN)

    if (
        (vector := take("xyz") or take("ijk") or take("123") * ("c" in group))
        and scalar is not None
        and ("w" in group or says_turn or "real" in group)
    ):
        yield Found("quaternion", (*vector, scalar), "xyzw")
    elif says_turn and "4" not in group and (numbered := take("0123")):
        yield Found("quaternion", numbered, "from 0" if rest & _QUATERNION else "listed")
    elif says_turn and not group.keys() & {"0", "5"} and (numbered := take("1234")):
        yield Found("quaternion", numbered, "from 1")
    elif len(listed) == 4 and (says_turn or any(word.startswith("imu") for word in rest)):
        yield Found("quaternion", listed, next(iter(rest & {"xyzw", "wxyz"}), "listed"))
    elif (axes := take("xyz")) and (rest & {"rotvec"} or {"rotation", "vector"} <= rest):
        yield Found("rotvec", axes)
    elif (
        axes
        and "axis" in rest
        and (angles := [c for c, name in enumerate(names) if set(words(name)) == rest - {"axis"} | {"angle"}])
    ):
        yield Found("axis-angle", (*axes, angles[0]))
    elif axes and rest & (_EULER | _TURN - {"pose"}):
        yield Found("euler", axes, "axes")
    elif len(listed) == 3 and rest & (_EULER | _TURN - {"pose"}):
        yield Found(
            "euler",
            listed if "rpy" in rest or rest & {"euler"} else listed[::-1],
            "roles" if rest & {"rpy", "ypr"} else "listed",
        )
    elif rest & _EULER and (numbered := take("123")):
        yield Found("euler", numbered, "in turn")

    roles = {role: group[word] for word, role in reversed(_ROLES.items()) if word in group}
    if len(roles) == 3:
        yield Found("euler", (roles[0], roles[1], roles[2]), "roles")

    if rest & (_MATRIX | _TURN):
        for letters in ("012", "123", "xyz"):
            if entries := take(row + column for row in letters for column in letters):
                yield Found("matrix", entries)
                return
        if len(flat := listed or take(range(9)) or take(range(1, 10))) == 9 and rest - {"a", "c"}:
            yield Found("matrix", flat)


def euler_sequence(name: str) -> str | None:
    """Return the sequence in a name such as `euler_ZYX_intrinsic_1`."""
    match = re.search(r"(?<![a-z])([xyz]{3})[_ ](in|ex)trinsic", name.lower())
    if not match or match[1][1] in (match[1][0], match[1][2]):
        return None
    return match[1].upper() if match[2] == "in" else match[1]


def is_ours(names: list[str]) -> bool:
    """Whether these are the names of an orientation as Quatview's own CSV gives them."""
    return all(re.fullmatch(r"q[xyzw]|m[123]{2}|axis_[xyz]|angle_deg|euler_[xyz]{3}_\w+_deg", name) for name in names)


def without_orientation_words(name: str) -> str:
    known = "|".join(sorted(_QUATERNION - {"e"} | _TURN - {"pose"} | _EULER, key=len, reverse=True))
    return re.sub(rf"(?<![a-z])({known})(?![a-z])|\([^()]*\)|#", "", name, flags=re.IGNORECASE)
