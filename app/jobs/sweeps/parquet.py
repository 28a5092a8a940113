"""The table as Parquet, through arro3: Apache Arrow's Rust writer, whose presence changes nothing in pandas."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import IO, Any, cast

import numpy as np
from arro3.core import Array, DataType, Field, RecordBatch, RecordBatchReader, Schema
from arro3.io import write_parquet as write_batches

from app.jobs.sweeps.grid import Label
from app.jobs.sweeps.outcome import NO_AGE, Rows
from app.jobs.sweeps.writing import Cells
from engine.projection.result import COLUMNS

_TEXT, _WHOLE, _REAL = DataType.string(), DataType.int32(), DataType.float64()
_OF_LABELS = {str: _TEXT, int: DataType.int64(), float: _REAL}
_OF_RESULTS = (_TEXT, _TEXT, _WHOLE, _WHOLE, _TEXT, _REAL, _REAL, _REAL)
_GROUP_ROWS = 2**18  # held in memory at once


class _Guard:
    """A file that keeps errors from arro3, which panics when a write fails and loses the type of any other."""

    def __init__(self, file: IO[bytes]) -> None:
        self.error: Exception | None = None
        self.stopping = threading.Event()
        self._file = file

    def write(self, data: bytes) -> int:
        try:
            if not self.stopping.is_set():
                self._file.write(data)
        except OSError as error:
            self._fail(error)
        return len(data)

    def flush(self) -> None:
        """Do nothing: the file's owner flushes it."""

    def seek(self, *_where: int) -> int:
        """Refuse to move. arro3 wants this method to exist, but only appends."""
        raise NotImplementedError

    def through(self, batches: Iterator[RecordBatch]) -> Iterator[RecordBatch]:
        try:
            while not self.stopping.is_set() and (batch := next(batches, None)) is not None:
                yield batch
        except Exception as error:
            self._fail(error)

    def _fail(self, error: Exception) -> None:
        self.error = error
        self.stopping.set()


def write_parquet(file: IO[bytes], columns: Mapping[str, type], cells: Cells) -> None:
    types = [_OF_LABELS[kind] for kind in columns.values()]
    schema = Schema([Field(*pair) for pair in zip([*columns, *COLUMNS], [*types, *_OF_RESULTS], strict=True)])
    guard = _Guard(file)
    batches = (RecordBatch(_arrays(labels, types, rows), schema=schema) for labels, rows in cells if len(rows.year))
    reader = RecordBatchReader.from_batches(schema, guard.through(batches))

    def write() -> None:
        write_batches(reader, cast(IO[bytes], guard), compression="zstd(1)", max_row_group_size=_GROUP_ROWS)

    with ThreadPoolExecutor(1) as thread:  # Ctrl+C reaches only the main thread
        try:
            thread.submit(copy_context().run, write).result()
        finally:
            guard.stopping.set()
    if guard.error:
        raise guard.error


def _arrays(labels: Sequence[Label], types: Sequence[DataType], rows: Rows) -> list[Array]:
    first = np.zeros_like(rows.block)

    def repeated(value: Label | None, kind: DataType) -> Array:
        return Array([value], kind).take(first)

    def with_gaps(values: Any, gaps: Any, kind: DataType) -> Array:
        if gaps.all():
            return repeated(None, kind)
        return Array(np.ma.array(values, mask=gaps).tolist(), kind) if gaps.any() else Array(values.copy())

    arm, sex, indicator = (Array(names, _TEXT).take(rows.block) for names in zip(*rows.names, strict=True))
    return [
        *(repeated(None if label == "" else label, kind) for label, kind in zip(labels, types, strict=True)),
        *(arm, sex, Array(rows.year), with_gaps(rows.age, rows.age == NO_AGE, _WHOLE), indicator),
        *(with_gaps(values, np.isnan(values), _REAL) for values in rows.figures),
    ]
