"""A sweep's rows as a flat table: in a CSV file, or in pandas."""

import csv
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...base.errors import OptionError
from ...base.outputs import PathName, check_outputs, whole_file
from ...base.text import spreadsheet_safe
from .rows import Row

if TYPE_CHECKING:
    import pandas

_FIRST = (
    *("protocol", "constants", "topology", "nodes", "seed", "valid", "rounds"),
    *("energy_max", "energy_mean", "energy_total", "edges", "max_degree", "model", "faults"),
    *("dead", "stopped"),
)
_IF_ANY = ("joules_max", "joules_mean", "superseded", "error_in")
_LAST = ("parameters", "options", "problem", "error", "command")
_ADDED = ("n_bound", "degree_bound", "propagation")  # after those, for who reads by position


def check_export_path(path: PathName, inputs: Iterable[PathName | None] = ()) -> None:
    """Call it before the work, not after."""
    if Path(path).suffix.lower() != ".csv":
        raise OptionError(f"cannot export to {path}: the name must end in .csv")
    check_outputs(path, inputs=inputs)


def export_csv(rows: Iterable[Row], path: PathName, inputs: Sequence[PathName | None]) -> None:
    """``rows`` is read twice."""
    check_export_path(path, inputs)
    columns = _columns(rows)
    with (
        whole_file(path, inputs=inputs) as temporary,
        temporary.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file,
    ):
        writer = csv.writer(file)
        writer.writerow(map(spreadsheet_safe, columns))
        writer.writerows([_cell(read(row)) for read in columns.values()] for row in rows)


def data_frame(rows: Iterable[Row]) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError:
        raise ImportError("to_pandas needs pandas: pip install pandas") from None

    def series(values: list[Any]) -> "pandas.Series":
        huge = any(type(value) is int and abs(value) >= 2**63 for value in values)
        verdicts = {type(value) for value in values} == {bool, type(None)}
        return pandas.Series(values, dtype=object if huge else "boolean" if verdicts else None)

    rows = list(rows)
    return pandas.DataFrame(
        {name: series([_flat(read(row)) for row in rows]) for name, read in _columns(rows).items()}
    )


def _columns(rows: Iterable[Row]) -> dict[str, Callable[[Row], Any]]:
    """Each parameter that was set is ``set_NAME``. A metric has its own name, or ``metric_NAME``
    if that is a column's already."""
    present: set[str] = set()
    settings: set[str] = set()
    metrics: dict[str, object] = {}
    for row in rows:
        present.update(name for name in _IF_ANY if getattr(row, name) is not None)
        settings.update(row.settings)
        metrics.update(row.metrics)

    def entry(field: str, name: str) -> Callable[[Row], Any]:
        return lambda row: getattr(row, field).get(name)

    columns: dict[str, Callable[[Row], Any]] = {name: attrgetter(name) for name in _FIRST}
    columns |= {f"set_{name}": entry("settings", name) for name in sorted(settings)}
    later = [*_LAST, *_ADDED, *(name for name in _IF_ANY if name in present)]
    columns |= {name: attrgetter(name) for name in later}
    for name in metrics:
        title = name
        while title in (*columns, *_IF_ANY) or (title != name and title in metrics):
            title = f"metric_{title}"
        columns[title] = entry("metrics", name)
    return columns


def _flat(value: object) -> object:
    """Turn a collection into text, which pandas can group by."""
    if isinstance(value, tuple):
        return " ".join(value)
    return json.dumps(value, ensure_ascii=False) if isinstance(value, Mapping | list) else value


def _cell(value: object) -> object:
    return spreadsheet_safe(flat) if isinstance(flat := _flat(value), str) else flat
