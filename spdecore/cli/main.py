"""The entry point of the `spdecore` command. It imports a subcommand only to run it, so that `--help` is quick."""

import importlib
from typing import Any

import click

from spdecore import __version__
from spdecore.cli.process import clean_exits
from spdecore.core.errors import SpdeError

#: Each subcommand and its line in `--help`. It is the function of that name in the module of that name.
COMMANDS = {
    "app": "Open the app in a browser.",
    "audit": "Test samples from any simulator, and name what is wrong.",
    "estimate": "Estimate from a file, and say whether the models fit.",
    "export": "Write a slide or a course site that needs no server.",
    "path": "Draw one Wiener path with its true solution, for your own solver.",
    "simulate": "Draw one field and write it to a file.",
    "study": "Study the quadratic variations over schemes and grids.",
}


class _Commands(click.Group):
    """Bad input ends in one clear line and a non-zero status, not in a traceback."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        with clean_exits():
            return super().main(*args, **kwargs)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(importlib.import_module(f"spdecore.cli.{cmd_name}"), cmd_name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(sorted(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except SpdeError as error:
            raise click.ClickException(" ".join(str(error).split())) from error


@click.group(cls=_Commands, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
@click.pass_context
def main(context: click.Context) -> None:
    """Simulate stochastic PDEs without bias. With no command, open the app in a browser."""
    if context.invoked_subcommand is None:
        from spdecore.cli.app import app

        context.invoke(app)
