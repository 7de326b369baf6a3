"""Walks through a text and cuts it into blocks of samples and the lines between them."""

import re
from collections import deque
from collections.abc import Iterator

from pipeline.ingest import limits
from pipeline.ingest.lines import tally
from pipeline.ingest.logger.block import MOST_FOOTER_ROWS, Block
from pipeline.ingest.logger.cell_units import split_remark
from pipeline.ingest.logger.cells import (
    CLOCK,
    EXTREME_WORDS,
    MISSING,
    NUMBER,
    SPACES,
    TEXT,
    is_footer_label,
    kind_of,
    kinds_of,
    looks_like_samples,
    split_cells,
)
from pipeline.ingest.logger.dialect import Dialect
from pipeline.notes import Note, Refusal

_LOOK_AHEAD = 8
_HEADER_LINES = 120
_SMALL_BLOCK = 10
_LEAST_STRETCH, _FIRST_STRETCH, _MOST_STRETCH = 2**11, 2**17, 2**24


class Scanner:
    """Lines are looked at one by one only around the edges of a block; its inside goes to the compiled reader."""

    def __init__(self, data: bytes, dialect: Dialect) -> None:
        self.data, self.dialect = data, dialect
        self.position, self.line = 0, 1
        self._footer_end = 0

    def blocks(self) -> Iterator[Block]:
        above: deque[str] = deque(maxlen=_HEADER_LINES)
        text_lines = 0
        while self.position < len(self.data):
            shapes = self._opening_shapes() if self.position >= self._footer_end else []
            if not shapes:
                text, self.position = self._line_at(self.position)
                above.append(text)
                self.line += 1
                text_lines += 1
                if text_lines > limits.MAX_TEXT_LINES and text.strip(" \t\r;,"):
                    raise Refusal("no_samples.only_text", limit=limits.MAX_TEXT_LINES).at(self.line)
                continue
            start, text_lines = self.position, 0
            block = Block(shapes, self.dialect, self.line, list(above))
            if above and _is_spoilt_sample(block, split_cells(above[-1], self.dialect.separator)):
                block.notes.append(tally(Note("warning", "text_in_samples"), [self.line - 1]))
            self._fill(block)
            block.last_line = self.line - 1
            if block.rows <= _SMALL_BLOCK:
                # It may be part of the next block's header, as calibration factors are.
                above.extend(self.data[start : self.position].decode(self.dialect.codec, "replace").splitlines())
            else:
                above.clear()
            if block.rows:
                yield block

    def _line_at(self, position: int) -> tuple[str, int]:
        end = self.data.find(b"\n", position, position + limits.MAX_LINE_BYTES)
        if end < 0 and len(self.data) - position > limits.MAX_LINE_BYTES:
            raise Refusal("line_too_long", limit_mib=limits.MAX_LINE_BYTES // 2**20).at(self.line)
        end = len(self.data) if end < 0 else end
        return self.data[position:end].decode(self.dialect.codec, "replace"), end + 1

    def _cells_at(self, position: int) -> tuple[list[str], int]:
        text, following = self._line_at(position)
        cells = split_cells(text, self.dialect.separator)
        limits.check_columns(len(cells), self.line)
        return cells, following

    def _opening_shapes(self) -> list[str]:
        """The shapes of the first rows if a block starts here, else nothing."""
        cells, position = self._cells_at(self.position)
        first = kinds_of(cells)
        if first[:1] == TEXT and set(first[1:]) == {NUMBER} and _has_marked_remark(cells[0]):
            first = NUMBER + first[1:]
        if NUMBER not in first or _numbers_the_columns(cells):
            return []
        shapes = [first]
        for _ in range(3 * _LOOK_AHEAD):
            if position >= len(self.data) or len(shapes) > _LOOK_AHEAD:
                break
            cells, position = self._cells_at(position)
            kinds = kinds_of(cells)
            if not any(cells):
                continue
            lead = _lead(shapes[-1])
            if not (looks_like_samples(kinds) or kinds == first) or kinds[lead : lead + 1] == TEXT:
                break
            shapes.append(kinds)
        if not looks_like_samples(first) and len(shapes) < 3:
            return []
        # A label where the rows below have their first value: "Range, 5, 5" or "Time, Load, 101, 102".
        return [] if any(first[_lead(kinds) :].startswith(TEXT) for kinds in shapes[1:]) else shapes

    def _fill(self, block: Block) -> None:
        size, by_hand = _FIRST_STRETCH, _LEAST_STRETCH
        start = self.position
        if not self._add_line(block):
            self.position, self.line = self._line_at(start)[1], self.line + 1
            return
        last_line = self.data.rfind(b"\n", 0, len(self.data) - 1) + 1
        while self.position < len(self.data):
            end = self.data.rfind(b"\n", self.position, min(self.position + size, last_line)) + 1
            if end - self.position > _LEAST_STRETCH / 2:
                stretch = memoryview(self.data)[self.position : end]
                if added := block.add_stretch(stretch, self.line, len(self.data) - end):
                    self.position, self.line, size = end, self.line + added, min(8 * size, _MOST_STRETCH)
                    by_hand = _LEAST_STRETCH
                    continue
                if size > _LEAST_STRETCH:
                    size = max((end - self.position) // 8, _LEAST_STRETCH)
                    continue
            stop = min(self.position + by_hand, len(self.data))
            # Each try of the compiled reader waits for its threads, so it is tried ever less often while it fails.
            by_hand = min(2 * by_hand, _FIRST_STRETCH)
            while self.position < stop:
                if not self._add_line(block):
                    return
            size = max(size, 2 * _LEAST_STRETCH) if end <= self.position - _LEAST_STRETCH else size

    def _add_line(self, block: Block) -> bool:
        cells, following = self._cells_at(self.position)
        cells = block.under_columns(cells, kinds_of(cells)) if len(cells) != block.width else cells
        kinds = kinds_of(cells)
        if TEXT in kinds and (bare := self._without_remarks(block, cells, kinds)):
            cells, kinds = bare, kinds_of(bare)
        elif TEXT in kinds and block.may_have_footer and self._starts_footer(block, cells, kinds):
            return False
        if not any(cells):
            if block.gaps[-1:] != [block.rows]:
                block.gaps.append(block.rows)
        elif following >= len(self.data) and self._is_cut_off(block, cells):
            block.notes.append(tally(Note("warning", "cut_off.line"), [self.line]))
        elif block.accepts(cells, kinds) or self._is_labelled_sample(block, kinds, following):
            block.add_row(cells, kinds, self.line)
        else:
            return False
        self.position, self.line = following, self.line + 1
        return True

    def _without_remarks(self, block: Block, cells: list[str], kinds: str) -> list[str] | None:
        """The row with bare numbers, if it has all its readings and some have a unit or a remark after them."""
        if len(cells) <= max(block.numeric):
            return None
        parts = {index: split_remark(cells[index]) for index in block.numeric if kinds[index] == TEXT}
        found = {index: part for index, part in parts.items() if part}
        if not found or len(found) < len(parts):
            return None
        # Without a plain number beside it, "3 cubes tested" is a sentence.
        if NUMBER not in kinds and not all(_has_marked_remark(cells[index]) for index in found):
            return None
        bare = [found[index][0] if index in found else cell for index, cell in enumerate(cells)]
        if not block.accepts(bare, kinds_of(bare)):
            return None
        for index, (_, unit, remark) in found.items():
            if unit:
                block.units[index][self.line] = unit
            if remark:
                block.remarks[self.line] = cells[index]
        return bare

    def _starts_footer(self, block: Block, cells: list[str], kinds: str) -> bool:
        """A sample may be marked "max" too, but samples follow it, or it goes beyond those before it."""
        if NUMBER not in kinds or not _is_summary_row(block, cells, kinds):
            return False
        end, count, is_followed = self.position, 0, False
        while end < len(self.data) and count <= MOST_FOOTER_ROWS:
            row, following = self._cells_at(end)
            if not _is_summary_row(block, row, kinds_of(row)):
                is_followed = NUMBER in kinds_of(row) and block.accepts(row, kinds_of(row))
                break
            end, count = following, count + 1
        lacks_lead = kinds[block.lead : block.lead + 1] in (MISSING, "")
        if count > MOST_FOOTER_ROWS or (is_followed and not lacks_lead):
            return False
        is_whole = all(kinds[index : index + 1] in (NUMBER, CLOCK) for index in block.numeric | block.clocks)
        is_extreme = any(re.search(rf"(?i)\b({EXTREME_WORDS})\b", cell) for cell in cells)
        # A footer has no time of its own.
        if is_whole and is_extreme and (block.clocks or not block.spans(cells)):
            return False
        self._footer_end = end
        block.footer = list(range(self.line, self.line + count))
        return True

    def _is_labelled_sample(self, block: Block, kinds: str, following: int) -> bool:
        """A row marked "Peak" or numbered 8a is no footer if it has all the other readings and samples follow it."""
        others = [kinds[index : index + 1] for index in block.numeric if index > 0]
        if following >= len(self.data) or len(kinds) != block.width or set(others) != {NUMBER}:
            return False
        cells, _ = self._cells_at(following)
        return block.rows > 0 and NUMBER in kinds_of(cells) and block.accepts(cells, kinds_of(cells))

    def _is_cut_off(self, block: Block, cells: list[str]) -> bool:
        if block.rows < 3 or not re.match(r'["\s]*[-+\d]', "".join(cells)):
            return False
        unfinished = not self.data.endswith(b"\n")
        if len(cells) <= max(block.numeric):
            return unfinished or not block.short_rows
        if not unfinished or len(cells) - 1 not in block.numeric:
            return False
        # All cells are there, but the last may have lost digits.
        lines = self.data[max(0, self.position - 2**12) : self.position].decode("latin-1").split("\n")[-21:-1]
        earlier = [split_cells(line, self.dialect.separator)[len(cells) - 1 : len(cells)] for line in lines[1:]]
        places = [len(cell[0].partition(self.dialect.decimal)[2]) if cell and cell[0] else -1 for cell in earlier]
        mine = len(cells[-1].partition(self.dialect.decimal)[2]) if kinds_of(cells[-1:]) == NUMBER else -1
        fixed_format = len(set(places)) == 1 and self.dialect.separator != SPACES
        digits = (
            [len(cell.partition(self.dialect.decimal)[0]) for cell in (cells[-1], "".join(earlier[-1:][0]))]
            if earlier
            else [0, 0]
        )
        return len(places) >= 10 and mine < min(places) and (fixed_format or mine < 0 or digits[0] < digits[1])


def _is_summary_row(block: Block, cells: list[str], kinds: str) -> bool:
    """It is labelled as one in any column, or has a label in place of its time or readings and lacks its first."""
    if any(kind == TEXT and is_footer_label(cell) for cell, kind in zip(cells, kinds, strict=True)):
        return True
    displaced = any(kinds[index : index + 1] == TEXT for index in block.numeric | block.clocks)
    return displaced and not any(cells[: block.lead + 1])


def _has_marked_remark(cell: str) -> bool:
    parts = split_remark(cell)
    return parts is not None and parts[2][:1] in ("(", "[", "*", "") and (bool(parts[2]) or "." in parts[0])


def _is_spoilt_sample(block: Block, cells: list[str]) -> bool:
    """Whether the line above the samples is one of them, but for a word beside its first number."""
    others = [kind_of(cells[index]) for index in block.numeric if block.lead < index < len(cells)]
    has_number = block.lead < len(cells) and re.fullmatch(r"[^\d:=]*[\s~<>±](0|\d+[.,]\d+)", cells[block.lead])
    return len(cells) == block.width and set(others) == {NUMBER} and bool(has_number)


def _lead(kinds: str) -> int:
    """Where a row's first value is."""
    return next((index for index, kind in enumerate(kinds) if kind in (NUMBER, CLOCK)), 0)


def _numbers_the_columns(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) >= 3 and filled == [str(number + 1) for number in range(len(filled))]
