"""`spdecore app`: start the Streamlit server."""

import click

from spdecore.ui.location import APP_FOLDER


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), help="The port. By default, the first free one from 8501.")
@click.option("--address", default="localhost", show_default=True, help="Listen here. The app has no login.")
@click.option("--no-browser", is_flag=True, help="Start the server without opening a browser.")
def app(port: int | None, address: str, no_browser: bool) -> None:
    """Open the app in a browser."""
    from streamlit.web import cli  # a second to import, which the other commands should not pay

    # The rest of the configuration is in .streamlit/config.toml, beside app.py.
    options = [f"--server.address={address}", "--server.fileWatcherType=none"]
    if port is not None:
        options.append(f"--server.port={port}")
    if no_browser:
        options.append("--server.headless=true")
    cli.main(["run", str(APP_FOLDER / "app.py"), *options], prog_name="streamlit")
