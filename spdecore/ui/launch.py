"""Starting the Streamlit server."""

import socket

from streamlit.web import cli

from spdecore.ui.location import APP_FOLDER


def launch(address: str, port: int | None, open_browser: bool) -> None:
    """Serve the app until interrupted. The rest of its configuration is in .streamlit/config.toml, beside app.py."""
    options = [f"--server.address={address}", "--server.fileWatcherType=none"]
    if address in ("0.0.0.0", "::"):
        # With no name to print, Streamlit would ask an outside service for this machine's address.
        options.append(f"--browser.serverAddress={socket.gethostname()}")
    if port is not None:
        options.append(f"--server.port={port}")
    if not open_browser:
        options.append("--server.headless=true")
    cli.main(["run", str(APP_FOLDER / "app.py"), *options], prog_name="streamlit")
