"""A checked sweep: what is left to solve, the orders that solve it, and the files that it ends in."""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from app.jobs.orders import Order
from app.jobs.saved_data import Packer
from app.jobs.sweeps.batches import Batch
from app.jobs.sweeps.checking import check
from app.jobs.sweeps.checkpoints import Checkpoints
from app.jobs.sweeps.file import load_sweep
from app.jobs.sweeps.grid import Cell, Grid
from app.jobs.sweeps.outcome import Note, unpack
from app.jobs.sweeps.solving import version
from app.jobs.sweeps.writing import replacing, write_csv, write_notes
from engine import InputError
from engine.scenario.documents import Document

if TYPE_CHECKING:
    from app.store.services import Services

_BATCH_CELLS, _BATCH_DRAWS = 20, 200  # a batch takes about a second at most, since a fit may wait for one


class Remark(NamedTuple):
    """Notes of one sort: the first, its cell, and how many cells have one."""

    note: Note
    cell: str
    cells: int


class Plan:
    def __init__(self, file: Path, services: "Services") -> None:
        try:
            self.grid = Grid(sweep := load_sweep(file))
            check(self.grid)
        except InputError as error:
            raise error.within(file) from None
        self.batch_size = max(1, min(_BATCH_CELLS, _BATCH_DRAWS // max(sweep.draws, 1)))
        self._packer = Packer(services)
        self._terms = {"version": version(), "keep": sweep.keep.model_dump(), "draws": sweep.draws, "seed": sweep.seed}

    def unsolved(self, checkpoints: Checkpoints) -> Iterator[tuple[str, Document]]:
        return ((key, document) for _, key, document in self._cells() if key not in checkpoints)

    def order(self, batch: Batch, threads: int) -> Order:
        carried = self._packer.carried(list(batch.values()))
        return Order.of("sweep", self._terms | {"threads": threads, "carried": carried, "cells": batch})

    def write(self, checkpoints: Checkpoints, output: Path, notes_file: Path) -> None:
        labelled = ((self.grid.labels(cell), checkpoints.packed(key)) for cell, key, _ in self._cells())
        cells = ((labels, unpack(packed)) for labels, packed in labelled if packed)
        with replacing(output) as table, replacing(notes_file) as notes:
            if output.suffix.casefold() == ".csv":
                write_csv(table, self.grid.columns, cells)
            else:
                from app.jobs.sweeps.parquet import write_parquet

                write_parquet(table, self.grid.columns, cells)
            table.flush()
            noted = ((cell, note) for cell, key, _ in self._cells() for note in checkpoints.notes(key))
            write_notes(notes, self.grid.columns, ((self.grid.labels(cell), note) for cell, note in noted))

    def remarks(self, checkpoints: Checkpoints) -> list[Remark]:
        """Sum up the cells' notes, with one remark for each sort. All the refusals count as one sort."""
        remarks: dict[str, Remark] = {}
        for cell, key, _ in self._cells():
            firsts = {x.template: x for x in reversed(checkpoints.notes(key))}
            for sort, note in reversed(firsts.items()):
                known = remarks.get(sort) or Remark(note, self.grid.describe(cell), 0)
                remarks[sort] = known._replace(cells=known.cells + 1)
        return sorted(remarks.values(), key=lambda remark: ("note", "warning", "refused").index(remark.note.kind))

    def _cells(self) -> Iterator[tuple[Cell, str, Document]]:
        """Yield each cell, its key in the checkpoints, and its scenario. A saved id stands for unchanging content."""
        for cell in self.grid:
            document = self._packer.without_paths(self.grid.document(cell))
            yield cell, hashlib.sha256(json.dumps([self._terms, document]).encode()).hexdigest(), document
