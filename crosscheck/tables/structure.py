"""Where the headings and the cells are. Whatever is left out is noted, or is an error."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from crosscheck.tables.notation import cleaned, is_gap, spelling
from crosscheck.tables.sheets import SPACES, Sheet, too_many_cells
from exact.errors import MAX_CELLS, InputError, quoted, unknown_name

_QUALIFIER = re.compile(r"\s*(?:[(\[].*|[,*]\s*.*|x\s*10.*)$")
_NAMED = re.compile(r"^[^\W\d]\w*\s*=\s*")
_MOST_NOTES = 8


class Entry(NamedTuple):
    """One printed value. `inputs` gives the row and column of each input's heading."""

    row: int
    column: int
    series: str
    inputs: dict[str, tuple[int, int]]


@dataclass
class Structure:
    sheet: Sheet
    header: int
    entries: list[Entry] = field(default_factory=list)
    skipped: int = 0
    notes: list[str] = field(default_factory=list)
    prose: list[str] = field(default_factory=list)  # the title and the notes

    def text(self, row: int, column: int) -> str:
        cells = self.sheet.rows[row]
        return cells[column] if column < len(cells) else ""

    def heading(self, row: int, column: int) -> str:
        text = self.text(row, column)
        return _NAMED.sub("", text) if "=" in text[1:] else text

    def add(self, entry: Entry) -> None:
        if is_gap(self.text(entry.row, entry.column)):
            self.skipped += 1
        elif len(self.entries) >= MAX_CELLS:
            raise too_many_cells()
        else:
            self.entries.append(entry)

    def leave_out(self, row: int) -> None:
        cells = [cell for cell in self.sheet.rows[row] if cell]
        self.prose.append(" ".join(cells))
        if row > self.header and cells and len(self.notes) < _MOST_NOTES:
            self.notes.append(
                f"Not checked: {self.sheet.place(row)}, {quoted(' '.join(cells), 40)}."
            )


def _is_number(text: str) -> bool:
    return bool(text) and spelling(_NAMED.sub("", text) if "=" in text[1:] else text) is not None


def _numbers(row: Sequence[str]) -> int:
    return sum(map(_is_number, row))


def _is_data(row: Sequence[str], corner: int) -> bool:
    """A row of a grid starts with a number. So does a numbered note, but it goes on in words."""
    rest = [cell for cell in row[corner + 1 :] if not is_gap(cell)]
    figures = sum(
        any(map(str.isdigit, cell)) and (" " not in cell or _is_number(cell)) for cell in rest
    )
    return len(row) > corner and _is_number(row[corner]) and 2 * figures >= len(rest)


def _is_record(row: Sequence[str], used: Collection[int], width: int, pasted: bool) -> bool:
    """Whether a row of a list holds data, perhaps with a cell spoilt, and is not a note."""
    picked = [row[j] for j in used if j < len(row) and not is_gap(row[j])]
    if pasted and len(row) != width and 2 * _numbers(row) <= len(row):
        return False
    if _numbers(picked) == 1:
        return len(row) == width and all(" " not in cell or _is_number(cell) for cell in picked)
    return _numbers(picked) > 1


def _check_width(sheet: Sheet, row: int, width: int, allowed: Collection[int] = ()) -> None:
    cells = sheet.rows[row]
    if sheet.delimiter == SPACES and len(cells) != width and len(cells) not in allowed:
        raise InputError(
            f"it has {len(cells)} entries where {width} are expected, which is ambiguous",
            "Put a dash in each empty cell",
            sheet.place(row),
        )
    if sheet.delimiter == "," and any(cells[width:]):
        raise InputError(
            f"it has {len(cells)} cells, and the header has {width}",
            "Put quotation marks round any number that has a comma in it",
            sheet.place(row),
        )


def _grid_header(sheet: Sheet) -> tuple[int, int]:
    """The header's row, and the column of the row headings."""
    rows = sheet.rows
    for first, row in enumerate(rows[:2000]):
        corner = next((j for j, cell in enumerate(row) if cell), 0)
        if sum(not is_gap(cell) for cell in row) < 2 or not _is_data(row, corner):
            continue
        below = next((r for r in rows[first + 1 :] if any(r)), [])
        if any(map(_is_number, below[:corner])):
            continue  # this is the header, with an empty corner
        if (
            sheet.delimiter in (SPACES, "\t", ",", ";")
            and len(below) == len(row) + 1 == _numbers(row) + 1
        ):
            above = next((r for r in reversed(rows[:first]) if any(r)), [])
            if _numbers(above) < max(len(row), 2):  # the empty corner left no trace
                row.insert(0, "")
                return first, 0
        for header in reversed(range(first)):
            cells = rows[header]
            if len(cells) >= len(row) and _is_number(cells[corner]):
                continue  # a row of data, however spoilt, is never taken for the header
            if sheet.delimiter == SPACES and all(cells):  # a corner may be several words, or none
                words = next((j for j, cell in enumerate(cells) if _is_number(cell)), 0)
                if _numbers(cells) >= len(row) - 2:
                    cells[:words] = [" ".join(cells[:words])]
            if _numbers(cells[corner + 1 :]) and (
                sheet.delimiter != SPACES or len(cells) >= len(row) - 1
            ):
                return header, corner
        break
    raise _no_grid()


def _no_grid() -> InputError:
    return InputError(
        "no grid was found",
        "A grid has numbers across the top, with a label or nothing in the corner, and a number "
        "at the start of each row; for a list, use --value",
    )


def find_grid(sheet: Sheet, row_name: str, column_name: str) -> Structure:
    header, corner = _grid_header(sheet)
    found, rows = Structure(sheet, header), sheet.rows
    label = found.text(header, corner)
    filled = (n for n, row in enumerate(rows) if _is_data(row, corner) and any(row[corner + 1 :]))
    last = max(filled, default=header)
    if last <= header:
        raise _no_grid()
    width = next(len(row) for row in rows[header + 1 :] if _is_data(row, corner))
    columns: dict[int, int] = {}  # each column of values, and the column of its row headings
    unheaded: set[int] = set()
    for n, row in enumerate(rows):
        restarts = n > header and n < last and found.text(n, corner) == label and _numbers(row) > 0
        if n == header or (restarts and (label or row == rows[header] or not any(rows[n - 1]))):
            header, columns = n, dict(_grid_columns(found, n, corner))
            width = next(len(r) for r in rows[n + 1 :] if _is_data(r, corner))
        elif n > header and _is_data(row, corner) and (n <= last or len(row) > corner + 1):
            _check_width(sheet, n, width if sheet.delimiter == SPACES else len(rows[header]))
            for j, left in columns.items():
                if is_gap(found.text(n, left)) and is_gap(found.text(n, j)):
                    continue  # a block beside the first may end early
                found.add(Entry(n, j, "", {row_name: (n, left), column_name: (header, j)}))
            unheaded.update(
                j
                for j in range(corner + 1, len(row))
                if row[j] and j not in columns and j not in columns.values()
            )
        elif header < n < last and _numbers(row[corner + 1 :]) > 1:
            raise InputError(
                f"the row's heading {quoted(found.text(n, corner))} is not a number",
                "Correct it, or remove the row",
                sheet.place(n, corner),
            )
        else:
            found.leave_out(n)
    found.prose.append(label)
    found.notes += [
        f"Not checked: column {j + 1}, which has no number as its heading."
        for j in sorted(unheaded)
    ]
    return found


def _grid_columns(found: Structure, header: int, corner: int) -> Iterator[tuple[int, int]]:
    cells, left = found.sheet.rows[header], corner
    below = found.sheet.rows[header + 1 : header + 20]
    for j in range(corner + 1, len(cells)):
        if _is_number(cells[j]):
            yield j, left
        elif cells[j] and cells[j] == cells[corner]:
            left = j
        elif _numbers(cells[j:]) and any(j < len(row) and _is_number(row[j]) for row in below):
            raise InputError(
                f"the column's heading {quoted(cells[j])} is not a number",
                "Correct it, or remove the column",
                found.sheet.place(header, j),
            )


def _lookup(name: str, cells: Sequence[str]) -> list[int]:
    """The columns with this header: as written, or else without its unit, or in another case."""
    wanted, texts = cleaned(name), [cleaned(cell[:400]) for cell in cells]
    bare = [_QUALIFIER.sub("", text) for text in texts]
    for options, key in ((texts, str), (bare, str), (texts, str.casefold), (bare, str.casefold)):
        if any(key(text) == key(wanted) for text in options):
            same = bare if key(_QUALIFIER.sub("", wanted)) == key(wanted) else texts
            hits = [j for j, text in enumerate(same) if key(text) == key(wanted)]
            # Two columns that differ only in their units are not blocks of one column.
            return (
                hits
                if len({texts[j] for j in hits}) == 1 or options is bare
                else [j for j in hits if key(texts[j]) == key(wanted)]
            )
    return []


def find_list(sheet: Sheet, needs: Mapping[str, Collection[str]]) -> Structure:
    """`needs` gives, for each column of values, the names that may be its inputs."""
    rows = sheet.rows
    top = [n for n, row in enumerate(rows[:200]) if any(row) and not _numbers(row)]
    names = {name for inputs in needs.values() for name in inputs}
    fits = {n: sum(bool(_lookup(name, rows[n])) for name in (*needs, *names)) for n in top}
    start = next((n for n, row in enumerate(rows) if _numbers(row) > 1), len(rows))
    header = max((n for n in top if n < start), key=lambda n: (fits[n], n), default=None)
    if header is None:
        raise InputError("no row of column names was found", "Add one above the numbers")
    found, titles = Structure(sheet, header), rows[header]
    values = {series: _lookup(series, titles) for series in needs}
    for series, columns in values.items():
        if not columns:
            raise unknown_name(
                "column", series, dict.fromkeys(filter(None, titles[:30])), sheet.place(header)
            )
    sources = {name: columns for name in sorted(names) if (columns := _lookup(name, titles))}
    _check_distinct(sources, titles)
    plan = sorted(
        (
            j,
            series,
            {
                name: _partner(sources[name], columns, n)
                for name in sorted(needs[series], key=lambda k: sources.get(k, []))
                if name in sources
            },
        )
        for series, columns in values.items()
        for n, j in enumerate(columns)
    )
    used = {k for j, _, inputs in plan for k in (j, *inputs.values())}
    blocks = max(map(len, values.values()))
    for n, row in enumerate(rows):
        if n <= header or not _is_record(row, used, len(titles), sheet.delimiter == SPACES):
            if row != titles:
                found.leave_out(n)
            continue
        _check_width(sheet, n, len(titles), range(0, len(titles), max(len(titles) // blocks, 1)))
        for j, series, inputs in plan:
            if not (inputs and all(is_gap(found.text(n, k)) for k in (j, *inputs.values()))):
                found.add(Entry(n, j, series, {name: (n, k) for name, k in inputs.items()}))
    idle = dict.fromkeys(title for j, title in enumerate(titles) if title and j not in used)
    found.notes += [f"Not used: the columns {', '.join(map(quoted, idle))}."] * bool(idle)
    return found


def _check_distinct(sources: Mapping[str, list[int]], titles: Sequence[str]) -> None:
    owners: dict[int, str] = {}
    for name, columns in sources.items():
        if owners.setdefault(columns[0], name) != name:
            raise InputError(
                f"the column {quoted(titles[columns[0]])} could be {owners[columns[0]]} or {name}",
                "Rename one of them, or give it a value with --set",
            )


def _partner(inputs: list[int], values: list[int], n: int) -> int:
    """The input column that belongs to a value column, where blocks stand side by side."""
    if len(inputs) == len(values):
        return inputs[n]
    return max((j for j in inputs if j <= values[n]), default=inputs[0])
