"""The entry point of the `spdecore` command."""

import click

from spdecore import __version__
from spdecore.cli.app import app
from spdecore.core.errors import SpdeError


class _Commands(click.Group):
    """Bad input ends in one clear line and a non-zero status, not in a traceback."""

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
        context.invoke(app)


main.add_command(app)
