"""The finished blocks of a study, in one SQLite file. A process that dies at any moment leaves it whole."""

import collections
import json
import sqlite3
import zlib
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError, ParameterError
from spdecore.core.seeds import resolve_seed, stream
from spdecore.core.settings import signature_of
from spdecore.gaussian.problem import Problem
from spdecore.studies.replication import Plan
from spdecore.studies.variations import Variations

# The lock lasts until the process ends, however it ends, and spares the log its shared memory, which a
# network file system lacks. With that log, a commit survives a kill without waiting for the disk.
_OPEN = """
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
BEGIN EXCLUSIVE;
CREATE TABLE IF NOT EXISTS settings (json TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS blocks (
    name TEXT, start INTEGER, stop INTEGER NOT NULL, numbers BLOB NOT NULL, crc INTEGER NOT NULL,
    PRIMARY KEY (name, start)
);
CREATE TABLE IF NOT EXISTS restarts (name TEXT PRIMARY KEY, start INTEGER NOT NULL);
COMMIT;
"""


class Checkpoint:
    """For each case of a study, by name, the variations of its first so many replications."""

    def __init__(self, database: sqlite3.Connection, path: Path) -> None:
        self._database, self._path = database, path

    @property
    def settings(self) -> dict[str, Any]:
        """What the blocks were computed with. Empty while there is no block."""
        rows = self._database.execute("SELECT json FROM settings WHERE EXISTS (SELECT 1 FROM blocks)").fetchall()
        return dict(json.loads(rows[0][0])) if rows else {}

    def claim(self, settings: Mapping[str, Any]) -> None:
        """Record the settings of the blocks to come, unless the blocks at hand have others."""
        if not (recorded := self.settings):
            with self._database:
                self._database.execute("DELETE FROM settings")
                self._database.execute("INSERT INTO settings VALUES (?)", [json.dumps(settings)])
            return
        changes = [
            f"{name} is {recorded.get(name)} there and {settings.get(name)} here"
            for name in settings
            if recorded.get(name) != settings.get(name)
        ]
        if changes:
            raise ParameterError(
                f"{self._path.parent} holds a study with other settings: {'; '.join(changes)}. "
                "Repeat its settings to complete it, or choose another folder."
            )

    def finished(self, name: str) -> int:
        """The number of replications that a case has."""
        return int(self._database.execute("SELECT MAX(stop) FROM blocks WHERE name = ?", [name]).fetchone()[0] or 0)

    def restart(self, name: str) -> int:
        """The replication from which a case has used other random numbers than before, or 0."""
        row = self._database.execute("SELECT start FROM restarts WHERE name = ?", [name]).fetchone()
        return int(row[0]) if row else 0

    def record_restart(self, name: str, start: int) -> None:
        """Note that a case goes on from `start` with other random numbers."""
        with self._database:
            self._database.execute("INSERT OR REPLACE INTO restarts VALUES (?, ?)", [name, start])

    def add(self, name: str, start: int, values: Array) -> None:
        """Keep the next block of a case: temporal variations in row 0 and any spatial ones in row 1."""
        numbers = values.astype("<f8").tobytes()
        with self._database:
            row = [name, start, start + values.shape[1], numbers, zlib.crc32(numbers)]
            self._database.execute("INSERT INTO blocks VALUES (?, ?, ?, ?, ?)", row)

    def blocks(self, name: str, reps: int) -> Iterator[Array]:
        """The first `reps` replications of a case, a block at a time."""
        query = "SELECT start, stop, numbers, crc FROM blocks WHERE name = ? AND start < ? ORDER BY start"
        reached = 0
        for start, stop, numbers, crc in self._database.execute(query, [name, reps]):
            if start != reached or zlib.crc32(numbers) != crc:
                raise sqlite3.DatabaseError(f"the block at replication {reached + 1} is damaged or missing")
            values = np.frombuffer(numbers, "<f8").reshape(-1, stop - start)[:, : reps - start]
            reached += values.shape[1]
            yield values


@contextmanager
def open_checkpoint(path: Path) -> Iterator[Checkpoint]:
    """Open or create a checkpoint, and keep every other process out of it."""
    try:
        with closing(sqlite3.connect(path, timeout=0)) as database:
            database.executescript(_OPEN)
            yield Checkpoint(database, path)
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorname", "") == "SQLITE_BUSY":
            raise DataError(
                f"Another study is running in {path.parent}. Wait for it, or choose another folder."
            ) from error
        raise DataError(f"Cannot use {path}: {error}. Mend that, or choose another folder.") from error


def case_name(problem: Problem) -> str:
    """The key of a case. A parameter that is added to a scheme later leaves it as it is."""
    return f"{signature_of(problem.scheme)} on {signature_of(problem.grid)}"


def remaining_plan(checkpoint: Checkpoint, problem: Problem, seed: int, reps: int) -> tuple[Plan[Variations], bool]:
    """The replications that a case still lacks, and whether they will use other random numbers than its last ones.

    Draws may change from one version of spdecore or NumPy to the next, while laws may not. So the last saved
    replication is computed again. If it differs, the saved ones stay, and the rest take a seed of their own, which
    makes them independent of those.
    """
    name, statistic = case_name(problem), Variations(problem)
    done, restart = min(checkpoint.finished(name), reps), checkpoint.restart(name)
    changed = False
    if restart < done < reps:
        (last_block,) = collections.deque(checkpoint.blocks(name, done), maxlen=1)
        again = statistic.compute(_seed_from(seed, restart), done - 1, done)
        if changed := not np.allclose(again, last_block[:, -1:], rtol=1e-9, atol=0):
            restart = done
            checkpoint.record_restart(name, restart)
    return Plan(statistic, _seed_from(seed, restart), done, reps), changed


def _seed_from(seed: int, restart: int) -> int:
    return resolve_seed(stream(seed, restart)) if restart else seed
