"""`spdecore export`: a view of the app as a slide, or the gallery, the tour and the course as a static site."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from spdecore.cli.progress import progress_bar
from spdecore.core.run import Progress


@click.command()
@click.argument("link", required=False)
@click.option("--slider", metavar="NAME", help="The slide's slider, by its name in the link. Default: the main one.")
@click.option("--range", "span", type=float, nargs=2, metavar="LOW HIGH", help="Use only this part of the slider.")
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), help="The slide's file. Default: slide.html.")
@click.option("--site", type=click.Path(file_okay=False, path_type=Path), help="Write a site into this folder instead.")
@click.option("--page", "pages", multiple=True, metavar="NAME", help="Put only this page in the site. May be repeated.")
@click.option("--quiet", is_flag=True, help="Show no progress.")
def export(
    link: str | None,
    slider: str | None,
    span: tuple[float, float] | None,
    out: Path | None,
    site: Path | None,
    pages: tuple[str, ...],
    quiet: bool,
) -> None:
    """Write a view as one HTML file whose slider needs no server.

    LINK is an address from the app, or its last part. `explore` names the first page.

    \b
    spdecore export "truncation_bias?variation=spatial" --slider K --out slide.html
    spdecore export --site FOLDER
    """
    if site is not None and link is None and (slider, span, out) == (None, None, None):
        _site(site, pages, quiet)
    elif link is not None and site is None and not pages:
        _slide(link, slider, span, out or Path("slide.html"), quiet)
    else:
        raise click.UsageError("Give either a LINK, with --slider, --range and --out, or --site, with --page.")


# Streamlit takes a second to import, which `--help` should not pay. So these two import what they need.


def _slide(link: str, slider: str | None, span: tuple[float, float] | None, out: Path, quiet: bool) -> None:
    from spdecore.io.atomic import replacing
    from spdecore.ui.recording import Recorder
    from spdecore.ui.slides.deck import parse_link, record
    from spdecore.ui.slides.document import slide_html

    page, settings = parse_link(link)
    with replacing(out) as file, _progress("slide", quiet) as progress:
        deck = record(Recorder(), page, settings, slider, span, progress)
        size = file.write(slide_html(deck).encode())
    values = list(deck.views)
    click.echo(
        f"Wrote {out} ({size / 1e6:.1f} MB): {len(values)} values of {deck.slider['name']}, "
        f"from {values[0]:g} to {values[-1]:g}."
    )
    if unused := [name for name in settings if name not in (*deck.views[deck.start].link, "present", "typed")]:
        click.echo(f"This view does not use {', '.join(unused)}.", err=True)


def _site(folder: Path, pages: tuple[str, ...], quiet: bool) -> None:
    from spdecore.core import checks
    from spdecore.ui.navigation import TITLES
    from spdecore.ui.slides.site import write_site

    names = [checks.choice("--page", name, [*TITLES, "course"]) for name in pages]
    with _progress("site", quiet) as progress:
        write_site(folder, names, progress)
    click.echo(f"Wrote the site. Open {folder / 'index.html'}, or put the folder on any web server.")


@contextmanager
def _progress(label: str, quiet: bool) -> Iterator[Progress]:
    with progress_bar(label, quiet, total=100, leave=False, bar_format="{l_bar}{bar}| {elapsed}") as bar:

        def report(share: float) -> None:
            bar.update(max(0, round(100 * share) - bar.n))

        yield report
