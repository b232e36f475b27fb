"""The entry point of the `spdecore` command."""

import click

from spdecore import __version__
from spdecore.cli.app import app
from spdecore.cli.estimate import estimate
from spdecore.cli.simulate import simulate
from spdecore.cli.study import study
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


for command in (app, simulate, study, estimate):
    main.add_command(command)
