"""Starting the Streamlit server."""

import importlib
import socket
import threading

from streamlit.web import cli

from spdecore.ui.internals import stay_offline, wait_for_server
from spdecore.ui.location import APP_FOLDER


def launch(address: str, port: int | None, open_browser: bool, public_host: str | None = None) -> None:
    """Serve the app until interrupted. The rest of its configuration is in .streamlit/config.toml, beside app.py."""
    options = [f"--server.address={address}", "--server.fileWatcherType=none"]
    if address in ("0.0.0.0", "::"):
        # With no name to print, Streamlit would ask an outside service for this machine's address.
        options.append(f"--browser.serverAddress={socket.gethostname()}")
    if public_host is not None:
        # Streamlit refuses a WebSocket whose Origin is not its Host header, and a proxy may rewrite the Host.
        options.append(f"--server.corsAllowedOrigins={public_host if '//' in public_host else f'http://{public_host}'}")
    if port is not None:
        options.append(f"--server.port={port}")
    if not open_browser:
        options.append("--server.headless=true")
    stay_offline()
    threading.Thread(target=_import_first_page, daemon=True).start()
    cli.main(["run", str(APP_FOLDER / "app.py"), *options], prog_name="streamlit")


def _import_first_page() -> None:
    """Import what most pages need while the browser is still loading the app."""
    wait_for_server()
    for module in (
        "ui.field_views",
        "ui.verdicts",
        "ui.monte_carlo",
        "ui.schemes",
        "plots.histograms",
        "ui.controls",
        "ui.equations",
    ):
        importlib.import_module(f"spdecore.{module}")
