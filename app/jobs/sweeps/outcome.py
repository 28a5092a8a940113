"""What came of one cell, as it travels from its process and rests in the checkpoints."""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats

NO_AGE = -1  # of a total


class Note(NamedTuple):
    kind: Literal["refused", "warning", "note"]
    text: str
    template: str = ""  # the same for notes that differ only in their values


class Block(NamedTuple):
    """A cell's figures for one arm, sex and indicator."""

    arm: str
    sex: str
    indicator: str
    ages: Sequence[int]
    figures: Floats  # (value, lower, upper), age, year; not a number where there is none


class Rows(NamedTuple):
    """A cell's part of the result table. Each array has an item for each row."""

    names: list[list[str]]  # the arm, sex and indicator of each block
    block: NDArray[np.intp]
    year: NDArray[np.int32]
    age: NDArray[np.int32]
    figures: Floats  # (value, lower, upper), row


class Outcome(NamedTuple):
    key: str
    notes: list[Note]
    packed: bytes = b""  # the rows; none if the cell was refused

    def flattened(self) -> list[object]:
        return [self.key, self.notes, b64encode(self.packed).decode()]

    @classmethod
    def restored(cls, key: str, notes: list[list[str]], packed: str) -> Self:
        return cls(key, [Note._make(note) for note in notes], b64decode(packed))


def pack(years: Sequence[int], blocks: Iterator[Block]) -> bytes:
    """Compress a cell's blocks, as a line of JSON and the figures' bytes. This also gives them a checksum."""
    listed = list(blocks)
    header = json.dumps({"years": years, "blocks": [(*block[:3], list(block.ages)) for block in listed]})
    figures = np.concatenate([np.empty((3, 0, len(years))), *(block.figures for block in listed)], axis=1)
    return zlib.compress(header.encode() + b"\n" + figures.astype("<f8").tobytes(), 1)


def unpack(packed: bytes) -> Rows:
    """Turn packed blocks into rows. What has no value has no row, as in a single result."""
    line, _, content = zlib.decompress(packed).partition(b"\n")
    header = json.loads(line)
    years, blocks = np.array(header["years"], np.int32), header["blocks"]
    ages = np.array([age for *_, ages in blocks for age in ages], np.int32)
    block = np.repeat(np.arange(len(blocks)), [len(ages) for *_, ages in blocks])
    figures = np.frombuffer(content, "<f8").reshape(3, len(ages), len(years))
    lines, columns = np.nonzero(np.isfinite(figures[0]))
    names = [names for *names, _ in blocks]
    return Rows(names, block[lines], years[columns], ages[lines], figures[:, lines, columns])
