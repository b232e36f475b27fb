"""`spdecore app`: start the Streamlit server."""

import click


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), help="The port. By default, the first free one from 8501.")
@click.option("--address", default="localhost", show_default=True, help="Listen here. The app has no login.")
@click.option("--no-browser", is_flag=True, help="Start the server without opening a browser.")
@click.option("--public-host", metavar="NAME", help="The name in the browsers' address, if a proxy stands between.")
def app(port: int | None, address: str, no_browser: bool, public_host: str | None) -> None:
    """Open the app in a browser."""
    from spdecore.ui.launch import launch  # a second to import, which the other commands should not pay

    launch(address, port, open_browser=not no_browser, public_host=public_host)
