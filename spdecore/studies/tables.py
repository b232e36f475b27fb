"""A study as tidy CSV tables: one observation a row, one variable a column."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import BinaryIO

from spdecore.catalogue import name_of
from spdecore.core.arrays import Array
from spdecore.core.settings import arguments_of
from spdecore.gaussian.problem import Problem
from spdecore.studies.summary import Summary

_SUMMARY = ("variation", "reps", "mean", "stderr", "sd", "theory_mean", "theory_sd", "true_mean", "limit", "limit_sd")


def write_replications(cases: Mapping[Problem, Iterable[Array]], file: BinaryIO) -> None:
    """One row for each replication of each case, numbered from 1. A case is given as its blocks."""
    columns = _case_columns(cases)
    file.write(_line([*columns, "replication", *next(iter(cases)).domain.variations]))
    for problem, blocks in cases.items():
        case, done = _cells(map(_describe(problem).get, columns)), 0
        for values in blocks:
            rows = enumerate(values.T.tolist(), done + 1)
            file.write("".join(f"{case},{i},{','.join(map(repr, row))}\n" for i, row in rows).encode())
            done += values.shape[1]


def write_summaries(summaries: Sequence[Summary], file: BinaryIO) -> None:
    """One row for each variation of each case."""
    columns = _case_columns(each.problem for each in summaries)
    file.write(_line([*columns, *_SUMMARY]))
    for each in summaries:
        theory = each.theory
        found = [each.variation, each.reps, each.mean, each.stderr, each.sd]
        known = [
            theory.mean,
            math.sqrt(theory.variance),
            each.true_mean,
            theory.limit,
            None if theory.limit_variance is None else math.sqrt(theory.limit_variance),
        ]
        file.write(_line([*map(_describe(each.problem).get, columns), *found, *known]))


def _describe(problem: Problem) -> dict[str, object]:
    return {**arguments_of(problem.grid), "scheme": name_of("scheme", problem.scheme), **arguments_of(problem.scheme)}


def _case_columns(problems: Iterable[Problem]) -> list[str]:
    return list(dict.fromkeys(column for problem in problems for column in _describe(problem)))


def _cells(values: Iterable[object]) -> str:
    """Numbers and our own names, none of which needs quoting."""
    return ",".join("" if value is None else str(value) for value in values)


def _line(values: Iterable[object]) -> bytes:
    return f"{_cells(values)}\n".encode()
