"""Making a slide in a process of its own, since a server cannot record and should not be kept busy.

The request goes to the child's input. Its output is a stream of shares of the work, and then the slide or a refusal.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from pathlib import Path

import spdecore
from spdecore.core.errors import SpdeError
from spdecore.core.run import Progress


def make_slide(
    page: str, link: Mapping[str, str], slider: str, kept: Mapping[str, object], progress: Progress
) -> bytes:
    """The slide of a view. `kept` is that of `Recorder`. If `progress` raises, the process is ended."""
    paths = [str(Path(spdecore.__file__).parent.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}
    command = [sys.executable, "-P", "-m", __name__]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment) as child:
        assert child.stdin is not None
        assert child.stdout is not None
        try:
            pickle.dump((page, link, slider, kept), child.stdin)
            child.stdin.close()
            while isinstance(answer := pickle.load(child.stdout), float):
                progress(answer)
        except (EOFError, BrokenPipeError) as error:
            raise SpdeError("The slide could not be made. The server's log says why.") from error
        finally:
            child.kill()
    if isinstance(answer, str):
        raise SpdeError(answer)
    return bytes(answer)


def _serve() -> None:
    from spdecore.ui.recording import Recorder
    from spdecore.ui.slides.deck import record
    from spdecore.ui.slides.document import slide_html

    output = sys.stdout.buffer

    def send(answer: float | str | bytes) -> None:
        pickle.dump(answer, output)
        output.flush()

    page, link, slider, kept = pickle.load(sys.stdin.buffer)
    with redirect_stdout(sys.stderr):
        try:
            send(slide_html(record(Recorder(kept), page, link, slider, progress=send)).encode())
        except SpdeError as error:
            send(str(error))


if __name__ == "__main__":
    _serve()
