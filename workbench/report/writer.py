"""A document to a folder: report.pdf, figures/ and tables/."""

import logging
import re
import shutil
import tempfile
from pathlib import Path

from workbench.report.blocks import Document, Figure, Table
from workbench.report.earlier import keep_earlier
from workbench.report.latex import latex_table
from workbench.report.style import FORMATS, FigureStyle
from workbench.report.text import FileStems, one_line
from workbench.tables import write_csv

# Lists what the last report wrote, so that the next removes its stale files and nobody else's.
_MANIFEST = ".report-files"
_OUR_FILE = re.compile(rf"figures/[\w-]+\.({'|'.join(FORMATS)})|tables/[\w-]+\.(csv|tex)")
_LOG = logging.getLogger(__name__)


def write_report(document: Document, folder: Path | str, style: FigureStyle | None = None) -> Path:
    """Write the report, and give the PDF's path. An earlier one stays whole until this is done."""
    from workbench.report.pdf import typeset

    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        draft = Path(name)
        _write_tables([b for b in document.blocks if isinstance(b, Table)], draft)
        figures = [block for block in document.blocks if isinstance(block, Figure)]
        pictures = _write_figures(figures, draft, style or FigureStyle())
        pdf = typeset(document, pictures, draft)
        _publish(draft, folder, document.title)
    report = folder / "report.pdf"
    report.write_bytes(pdf)
    return report


def _write_tables(tables: list[Table], draft: Path) -> None:
    (draft / "tables").mkdir()
    stems = FileStems()
    for table in tables:
        stem = stems(table.name)
        write_csv(table.frame, draft / "tables" / f"{stem}.csv")
        (draft / "tables" / f"{stem}.tex").write_text(latex_table(table, stem), encoding="utf-8")


def _write_figures(figures: list[Figure], draft: Path, style: FigureStyle) -> list[Path]:
    """Returns the vector copies that the report embeds."""
    from workbench.report import render

    (draft / "figures").mkdir()
    stems = FileStems()
    pictures = []
    with render.house_style(style):
        for number, figure in enumerate(figures):
            stem = stems(figure.name)
            files = {format: draft / "figures" / f"{stem}.{format}" for format in style.formats}
            if figure.in_pdf:
                pictures.append(files.setdefault("pdf", draft / f"{number}.pdf"))
            render.save(render.draw(figure, style), files.values())
    return pictures


def _publish(draft: Path, folder: Path, title: str) -> None:
    """Only an earlier edition of the same report is replaced without a copy."""
    manifest, mark = folder / _MANIFEST, f"# {one_line(title)}"
    listed = []
    if manifest.is_file():
        listed = manifest.read_text(encoding="utf-8", errors="replace").splitlines()
    written = sorted(path.relative_to(draft).as_posix() for path in draft.glob("*/*"))
    # The folder may have come from someone else, so its list names no file outside.
    stale = sorted(filter(_OUR_FILE.fullmatch, set(listed) - set(written)))
    own = {*listed, "report.pdf"} if mark in listed else set()
    if place := keep_earlier(folder, {*written, *stale, "report.pdf"} - own):
        _LOG.warning("warning: the files that this report replaces are kept in %s", place)
    for name in stale:
        (folder / name).unlink(missing_ok=True)
    manifest.write_text("\n".join([mark, *written, ""]), encoding="utf-8")
    for name in written:
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copyfile(draft / name, folder / name)
