"""A Taguchi analysis as report blocks."""

from functools import partial

import pandas as pd

from workbench.report.blocks import Block, Document, Figure, Heading, NumberFormat, Paragraph, Table
from workbench.report.numbers import MISSING, format_number, shared_format
from workbench.report.taguchi_figures import draw_interactions, draw_main_effects
from workbench.tuning.effects import Analysis, Measure
from workbench.tuning.levels import level_label
from workbench.wording import counted, with_digits

_MEASURES: tuple[Measure, ...] = ("sn", "mean")
_MOST_ROWS_IN_PDF = 100
_MOST_FACTORS_ON_PAGE_ONE = 8  # the figure of more takes a page of its own
_ANOVA_COLUMNS = {"source": "Source", "df": "DF", "ss": "SS", "contribution": "Contribution"}
_TEST_COLUMNS = {"ms": "MS", "f": "F", "p": "p"}


def taguchi_blocks(
    analysis: Analysis,
    prefix: str,
    subject: str,
    response: str,
    series: int,
) -> list[Block]:
    """For a study: the S/N response table and figure, and the other tables as files only.

    `prefix` starts their names, and `series` is the algorithm's place, which sets its colour.
    """
    parts = _Parts(analysis, prefix, subject, response, detail=False)
    return [parts.response_table("sn"), *parts.main_effects("sn", series), *parts.tables()[1:]]


def taguchi_summary(analysis: Analysis, response: str = "response") -> list[Block]:
    """For the terminal."""
    tables = _Parts(analysis, "", "", response).tables()
    return [tables[-1], *tables[:-1], *map(Paragraph, analysis.notes), _answer(analysis, response)]


def taguchi_document(analysis: Analysis, title: str, response: str, reading: str) -> Document:
    parts = _Parts(analysis, "", "", response)
    figures, details = parts.main_effects("sn"), parts.details()
    on_page_one = len(analysis.factors) <= _MOST_FACTORS_ON_PAGE_ONE
    if not on_page_one:
        details[1:1] = figures
    blocks = [
        _answer(analysis, response),
        *figures * on_page_one,
        *(Paragraph(text, "warning") for text in analysis.warnings),
        Paragraph(f"Read from {reading}."),
        Heading("Results"),
        *details,
        Heading("Methods"),
        Paragraph(_methods(analysis)),
    ]
    counts = counted(len(analysis.factors), "factor"), counted(len(analysis.rows), "row")
    return Document(title, blocks, " · ".join(counts))


def _answer(analysis: Analysis, response: str) -> Paragraph:
    if None in analysis.best_levels:
        return Paragraph(f"{analysis.conclusion} The warning names the rows to run.", "answer")
    strongest = next(factor for factor in analysis.factors if factor.rank == 1)
    margin = analysis.predicted_margin
    interval = f" ± {with_digits(margin, 2)} (95% confidence)" if margin > 0 else ""
    text = (
        f"{analysis.conclusion} Adding their main effects predicts an S/N of "
        f"{format_number(analysis.predicted_sn)} dB and a mean {response} of "
        f"{format_number(analysis.predicted_mean)}{interval}; confirm that with fresh runs."
    )
    if strongest.delta and len(analysis.factors) > 1:
        share = format_number(strongest.contribution, "percent")
        text += (
            f" The largest effect is that of {strongest.name} ({share} of the variation in S/N)."
        )
    return Paragraph(text, "answer")


def _methods(analysis: Analysis) -> str:
    return (
        f"The design has {counted(len(analysis.factors), 'factor')} and {len(analysis.rows)} rows, "
        f"with up to {counted(analysis.responses.shape[1], 'response')} in each. Each row was "
        f"scored by its signal-to-noise ratio ({analysis.sn_description}). The best level of a "
        "factor is the one with the highest least-squares mean of the ratios, which on an "
        "orthogonal array is their average. Its contribution is its adjusted sum of squares, as a "
        "share of the total. The prediction adds the best levels' main effects "
        "to the overall average, and so assumes that the factors do not interact."
    )


class _Parts:
    """Builds each table and figure. Without `detail`, only the main ones go into the PDF."""

    def __init__(
        self, analysis: Analysis, prefix: str, subject: str, response: str, detail: bool = True
    ) -> None:
        self.analysis, self.prefix, self.response, self.detail = analysis, prefix, response, detail
        self.of_subject = f" of {subject}" if subject else ""
        self.names = {"sn": "S/N", "mean": f"the mean {response}"}

    def tables(self) -> list[Table]:
        responses = [self.response_table(of) for of in _MEASURES]
        return [*responses, self.levels(), *self.anovas(), self.rows()]

    def details(self) -> list[Block]:
        *tables, rows = self.tables()
        blocks: list[Block] = [*tables[:3], *self.main_effects("mean")]
        blocks += [*map(Paragraph, self.analysis.notes), *tables[3:]]
        if self.analysis.interactions:
            blocks += [self.interactions(of) for of in _MEASURES]
        elif len(self.analysis.factors) > 1:
            why = "for each pair of factors, it would be mixed with a third factor's main effect"
            blocks.append(Paragraph(f"This array allows no interaction plot: {why}."))
        return [*blocks, rows]

    def _name(self, name: str) -> str:
        return f"{self.prefix} {name}".strip()

    def response_table(self, of: Measure) -> Table:
        frame = self.analysis.response_table(of)
        deltas = [delta for delta in frame.loc["Delta"] if delta > 0]
        digits = shared_format(frame.iloc[:-2].to_numpy().ravel(), max(deltas, default=0) / 10)
        frame.loc["Rank"] = [str(rank or MISSING) for rank in frame.loc["Rank"]]
        formats: dict[str, NumberFormat] = dict.fromkeys(frame.columns, digits)
        kind = f" in dB ({self.analysis.sn_description})" if of == "sn" else ""
        average = "average" if self.analysis.orthogonal else "least-squares mean"
        return Table(
            self._name(f"response {of}"),
            f"Response table for {self.names[of]}{self.of_subject}{kind}: the {average} at each "
            "level. Delta is the highest less the lowest.",
            frame.reset_index(allow_duplicates=True),
            formats,
            in_pdf=self.detail or of == "sn",
        )

    def levels(self) -> Table:
        factors = self.analysis.factors
        frame = pd.DataFrame(
            {f"Level {at}": level_label(level) for at, level in enumerate(factor.levels, 1)}
            for factor in factors
        ).fillna("")
        frame.insert(0, "Factor", [factor.name for factor in factors])
        frame["Best"] = [MISSING if one.best is None else level_label(one.best) for one in factors]
        caption = f"The levels{self.of_subject}, and the one with the highest average S/N."
        return Table(self._name("levels"), caption, frame, in_pdf=self.detail)

    def anovas(self) -> list[Table]:
        tables = []
        for name, frame, what in (
            ("anova sn", self.analysis.sn_anova, "S/N"),
            ("anova replicates", self.analysis.replicate_anova, f"each single {self.response}"),
        ):
            if frame is None:
                continue
            has_error = frame["df"].iloc[-2] > 0
            columns = _ANOVA_COLUMNS | (_TEST_COLUMNS if has_error else {})
            shown = frame if has_error else frame.drop(frame.index[-2])
            formats: dict[str, NumberFormat] = {"DF": "whole", "Contribution": "percent", "p": "p"}
            caption = f"Analysis of variance of {what}{self.of_subject}."
            shown = shown[list(columns)].rename(columns=columns)
            tables.append(Table(self._name(name), caption, shown, formats, self.detail))
        return tables

    def rows(self) -> Table:
        analysis = self.analysis
        columns = [pd.Series(analysis.row_numbers, name="Row")]
        for factor, indices in zip(analysis.factors, analysis.rows.T, strict=True):
            columns.append(
                pd.Series([level_label(factor.levels[i]) for i in indices], name=factor.name)
            )
        columns.append(pd.Series(analysis.row_mean, name="Mean"))
        columns.append(pd.Series(analysis.row_sn, name="S/N (dB)"))
        caption = f"The array{self.of_subject}, with each row's mean {self.response} and S/N."
        shown = self.detail and len(analysis.rows) <= _MOST_ROWS_IN_PDF
        return Table(self._name("rows"), caption, pd.concat(columns, axis=1), in_pdf=shown)

    def main_effects(self, of: Measure, series: int = 0) -> list[Figure]:
        """The figure, unless no factor has means to draw."""
        if not self.analysis.picks:
            return []
        figure = Figure(
            self._name(f"main effects {of}"),
            f"Main effects on {self.names[of]}{self.of_subject}. The level with the highest "
            "average S/N is filled; the dashed line is the overall average.",
            partial(
                draw_main_effects,
                analysis=self.analysis,
                of=of,
                response=self.response,
                series=series,
            ),
        )
        return [figure]

    def interactions(self, of: Measure) -> Figure:
        return Figure(
            self._name(f"interactions {of}"),
            f"Interactions in {self.names[of]}{self.of_subject}, for the strongest pairs "
            "that no third factor's main effect is mixed into. Lines that are not parallel show an "
            "interaction, of this pair or of another that shares its columns in the array.",
            partial(draw_interactions, analysis=self.analysis, of=of, response=self.response),
        )
