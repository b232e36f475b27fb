"""Record what a release promises: its signatures, its manual's examples, its links and its files.

Run it with the release on the path, and commit the folder that it writes:

    PYTHONPATH=RELEASE python tests/released/record.py RELEASE tests/released/VERSION
"""

import dataclasses
import inspect
import json
import re
import shlex
import sqlite3
import sys
from contextlib import chdir, closing
from pathlib import Path

import click
from click.testing import CliRunner

import spdecore as sc
from spdecore import plots, testing
from spdecore.cli.main import main

#: Each saved study, and the command that made it.
STUDIES = {
    "finished": "study --theta2 0.5 --grid 6x20,12x5 -K 8 -L 2 --theta 1 --reps 30 --seed 1",
    "unfinished": "study --model circle --grid 500x300 --scheme exact,finite-difference --reps 18 --seed 2",
}


def parameters(function):
    """The name, the kind and the default of each parameter."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def signatures():
    """Of every public function, class and method, by a name such as "spdecore.Grid"."""
    found = {}
    for module in (sc, plots, testing):
        for name in module.__all__:
            thing = getattr(module, name)
            if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
                found[f"{module.__name__}.{name}"] = None
                continue
            found[f"{module.__name__}.{name}"] = parameters(thing)
            for member, value in inspect.getmembers(thing) if inspect.isclass(thing) else ():
                if not member.startswith("_"):
                    found[f"{module.__name__}.{name}.{member}"] = parameters(value) if callable(value) else None
    return found


def flags():
    """Every option of every command."""
    context = click.Context(main)
    commands = {name: main.get_command(context, name) for name in main.list_commands(context)}
    return {
        name: sorted(flag for option in command.params for flag in option.opts + option.secondary_opts)
        for name, command in commands.items()
    }


def results():
    """One result of each type, by the name of its class."""
    model, grid = sc.HeatEquation(), sc.Grid(M=6, N=60)
    field = sc.simulate(model, grid, seed=1)
    levy, series = sc.LevyHeatEquation(sc.GammaMeasure()), sc.JumpSeries(5)
    sc.write_field(field, "heat.csv")
    theory, report = sc.qv_theory(model, grid), sc.estimate_file("heat.csv")
    found = [field, theory, theory.temporal, sc.qv_study(model, grid, reps=2), sc.roughness(field), report]
    found += [report.volatility, report.test, report.test.parabolic, report.test.parabolic.check]
    found += [sc.estimate_diffusivity(field), sc.jump_error(levy, grid, series), sc.simulate(levy, grid, series).jumps]
    audited = sc.audit(sc.simulate(model, grid, sc.FiniteDifference(1.0), "zero", seed=1), model)
    found += [audited, audited.diagnosis, audited.fingerprint, sc.estimate_hurst(field)]
    return {type(result).__name__: result for result in found}


def examples(release):
    """The Python and the shell examples of each page of the manual."""
    found = {}
    for page in [release / "README.md", *sorted((release / "docs").glob("*.md"))]:
        text = page.read_text(encoding="utf-8").replace("\\\n", "")
        found[page.name] = {
            "python": re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL),
            "shell": re.findall(r"^spdecore (?:simulate|study) (?!.*--scheduler).*$", text, re.MULTILINE),
        }
    return {name: code for name, code in found.items() if any(code.values())}


def links():
    """For each page, links with the settings that they gave: its presets, and each value of each menu."""
    from spdecore.ui.navigation import TITLES
    from tests.support.app import PageRun

    found = {}
    for name in TITLES:
        presets = [label for label, _ in PageRun(name, patience=0).frame["presets"]]
        queue = [{}, *(PageRun(name, patience=0).click(label).link for label in presets[1:])]
        seen, found[name] = set(), []
        for link in queue:
            page = PageRun(name, patience=0, **link)
            page.leave()
            found[name].append({"link": link, "settings": page.settings})
            for menu, values in page.menus.items():
                fresh = [value for value in values if (menu, value) not in seen and value != page.settings[menu]]
                seen.update((menu, value) for value in values)
                queue += [{**link, menu: value} for value in fresh]
    return found


def save_files():
    """Write each format into the current folder, and return the numbers that the fields hold."""
    grid = sc.Grid(M=4, N=3)
    plane = sc.LevyHeatEquation(sc.GammaMeasure(), dim=2, sigma=sc.LinearSigma(0.0, 1.0))
    fields = {
        "truncated.npz": sc.simulate(sc.HeatEquation(theta2=0.5), grid, sc.Truncation(7), seed=1),
        "circle.npz": sc.simulate(sc.PeriodicHeatEquation(), grid, seed=2),
        "circle.csv": sc.simulate(sc.PeriodicHeatEquation(), grid, seed=2),
        "plane.npz": sc.simulate(plane, sc.Grid(M=2, N=2), sc.JumpSeries(1), seed=3),
        "square.npz": sc.simulate(sc.SquareHeatEquation(smoothing=0.3), sc.Grid(M=3, N=2), seed=4),
        "insulated.npz": sc.simulate(sc.HeatEquation(boundary="neumann"), grid, sc.FiniteElement(), seed=5),
        "fractional.npz": sc.simulate(sc.HeatEquation(hurst=0.7), grid, seed=6),
        "reaction.npz": sc.simulate(sc.ReactionDiffusionEquation(sc.HeatEquation(), (0, 1, 0, -1)), grid, seed=7),
    }
    held = {}
    for name, field in fields.items():
        sc.write_field(field, name)
        held[name] = {
            "t": field.t.tolist(),
            "x": field.x.tolist(),
            "values": field.values.tolist(),
            "ends": field.ends,
            "meta": field.meta if name.endswith(".npz") else {},
            "jumps": field.jumps and {part: array.tolist() for part, array in dataclasses.asdict(field.jumps).items()},
            "temporal_qv": sc.temporal_qv(field) if field.values.ndim == 2 else None,
        }
    Path("report.json").write_text(run("estimate heat.csv --json"), encoding="utf-8")
    run("simulate --grid 8x200 --theta 1 --initial zero --seed 8 --out implicit.npz")
    audited = CliRunner().invoke(main, ["audit", "implicit.npz", "--json"], catch_exceptions=False)
    Path("audit.json").write_text(audited.stdout, encoding="utf-8")
    for folder, command in STUDIES.items():
        run(f"{command} --out {folder}")
        Path(folder, "figure.html").unlink()  # megabytes of plotly.js, and never read again
    with closing(sqlite3.connect("unfinished/blocks.sqlite")) as database, database:
        database.execute("DELETE FROM blocks WHERE start > 0")
    return held


def run(command):
    result = CliRunner().invoke(main, shlex.split(command), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def record(release, folder):
    folder.mkdir(exist_ok=True)
    with chdir(folder):
        attributes = {
            name: [attribute for attribute in dir(result) if not attribute.startswith("_")]
            for name, result in results().items()
        }
        promises = {"signatures": signatures(), "attributes": attributes, "flags": flags()}
        promises |= {"examples": examples(release), "fields": save_files(), "studies": STUDIES, "links": links()}
        lines = (
            f'"{part}": {{\n' + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items()) + "\n}"
            for part, entries in promises.items()
        )
        Path("promises.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    record(*(Path(argument).resolve() for argument in sys.argv[1:]))
