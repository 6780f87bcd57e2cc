"""A Taguchi analysis as report blocks."""

from functools import partial

import pandas as pd

from workbench.report.blocks import Block, Document, Figure, Heading, NumberFormat, Paragraph, Table
from workbench.report.numbers import MISSING, format_number, shared_format
from workbench.report.taguchi_figures import draw_interactions, draw_main_effects, mean_of
from workbench.tuning.effects import Analysis, Statistic
from workbench.tuning.levels import level_label
from workbench.wording import counted, listed, with_digits

MOST_ROWS_IN_PDF = 100
MOST_FACTORS_ON_PAGE_ONE = 8  # the figure of more takes a page of its own
_ANOVA_COLUMNS = {"source": "Source", "df": "DF", "ss": "SS", "contribution": "Contribution"}
_TEST_COLUMNS = {"ms": "MS", "f": "F", "p": "p"}
_STATUS = {
    "estimated": "yes",
    "shared": "as a sum with its aliases",
    "pooled": "no, pooled",
    "confounded": "no",
    "incomplete": "no, a combination was not run",
}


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
    parts = TaguchiParts(analysis, prefix, subject, response, detail=False)
    return [parts.response_table("sn"), *parts.main_effects("sn", series), *parts.tables()[1:]]


def taguchi_summary(analysis: Analysis, response: str = "response") -> list[Block]:
    """For the terminal."""
    tables = TaguchiParts(analysis, "", "", response).tables()
    return [tables[-1], *tables[:-1], *map(Paragraph, analysis.notes), answer(analysis, response)]


def taguchi_document(analysis: Analysis, title: str, response: str, reading: str) -> Document:
    parts = TaguchiParts(analysis, "", "", response)
    figures, details = parts.main_effects("sn"), parts.details()
    on_page_one = len(analysis.factors) <= MOST_FACTORS_ON_PAGE_ONE
    if not on_page_one:
        details[1:1] = figures
    blocks = [
        answer(analysis, response),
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


def answer(analysis: Analysis, response: str) -> Paragraph:
    if None in analysis.best_levels:
        return Paragraph(f"{analysis.conclusion} The warning names the rows to run.", "answer")
    strongest = next(factor for factor in analysis.factors if factor.rank == 1)
    margin = analysis.predicted_margin
    interval = f" ± {with_digits(margin, 2)} (95% confidence)" if margin > 0 else ""
    mean = f" and a {mean_of(response)} of {format_number(analysis.predicted_mean)}{interval}"
    text = (
        f"{analysis.conclusion} Adding their main effects predicts an S/N of "
        f"{format_number(analysis.predicted_sn)} dB{mean * analysis.has_means}; confirm that with "
        "fresh runs."
    )
    if strongest.delta and len(analysis.factors) > 1:
        share = format_number(strongest.contribution, "percent")
        effect = "main effect" if analysis.model.confounding else "effect"
        text += f" The largest {effect} is that of {strongest.name}"
        text += f" ({share} of the variation in S/N)."
    return Paragraph(text, "answer")


def _methods(analysis: Analysis) -> str:
    design = (
        f"The design has {counted(len(analysis.factors), 'factor')} and {len(analysis.rows)} rows"
    )
    if analysis.sn_kind != "given":
        design += f", with up to {counted(analysis.responses.shape[1], 'response')} in each"
    return (
        f"{design}. Each row was scored by its signal-to-noise ratio ({analysis.sn_description}). "
        f"{picking_method(analysis, 'ratios')}"
    )


def picking_method(analysis: Analysis, scores: str) -> str:
    text = (
        "The best level of a factor is the one with the highest least-squares mean of the "
        f"{scores}, which on an orthogonal array is their average. Its contribution is its "
        "adjusted sum of squares, as a share of the total. The prediction adds the best levels' "
        "main effects to the overall average, and so assumes that the factors do not interact."
    )
    if any(term.is_interaction for term in analysis.model.terms):
        text += (
            " The analysis of variance includes the two-factor interactions that the array can "
            "estimate, with type II sums of squares."
        )
    if analysis.model.pooled:
        text += f" Its error term includes {listed(analysis.model.pooled, 40)}, by pooling."
    return text


class TaguchiParts:
    """Builds each table and figure. Without `detail`, only the main ones go into the PDF."""

    def __init__(
        self, analysis: Analysis, prefix: str, subject: str, response: str, detail: bool = True
    ) -> None:
        self.analysis, self.prefix, self.response, self.detail = analysis, prefix, response, detail
        self.of_subject = f" of {subject}" if subject else ""
        self.statistics: list[Statistic] = ["sn", "mean"] if analysis.has_means else ["sn"]
        self.is_grade = analysis.sn_kind == "grade"
        # A measure is both the subject and the response, and is named once.
        self.of_response = "" if subject == response else self.of_subject
        self.names = {
            "sn": f"the {response}" if self.is_grade else f"S/N{self.of_subject}",
            "mean": f"the {mean_of(response)}{self.of_response}",
        }

    def tables(self) -> list[Table]:
        responses = [self.response_table(of) for of in self.statistics]
        return [*responses, self.levels(), *self.anovas(), *self.confounding(), self.rows()]

    def details(self) -> list[Block]:
        blocks: list[Block] = [*map(self.response_table, self.statistics), self.levels()]
        blocks += [*self.main_effects("mean"), *map(Paragraph, self.analysis.notes)]
        return [*blocks, *self.anovas(), *self.confounding(), *self.plots(), self.rows()]

    def plots(self) -> list[Block]:
        """The interaction plots, or why there are none."""
        if self.analysis.interactions or len(self.analysis.factors) < 2:
            return [self.interactions(of) for of in self.statistics if self.analysis.interactions]
        why = "for each pair of factors, it would be mixed with a third factor's main effect"
        return [Paragraph(f"This array allows no interaction plot: {why}.")]

    def _file(self, name: str, of: str) -> str:
        return self._name(name if self.is_grade else f"{name} {of}")

    def _name(self, name: str) -> str:
        return f"{self.prefix} {name}".strip()

    def response_table(self, of: Statistic) -> Table:
        frame = self.analysis.response_table(of)
        deltas = [delta for delta in frame.loc["Delta"] if delta > 0]
        digits = shared_format(frame.iloc[:-2].to_numpy().ravel(), max(deltas, default=0) / 10)
        frame.loc["Rank"] = [str(rank or MISSING) for rank in frame.loc["Rank"]]
        formats: dict[str, NumberFormat] = dict.fromkeys(frame.columns, digits)
        kind = f" in dB ({self.analysis.sn_description})" * (of == "sn" and not self.is_grade)
        average = "average" if self.analysis.orthogonal else "least-squares mean"
        return Table(
            self._file("response", of),
            f"Response table for {self.names[of]}{kind}: the {average} at each "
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
        score = self.analysis.score
        caption = f"The levels{self.of_subject}, and the one with the highest average {score}."
        return Table(self._name("levels"), caption, frame, in_pdf=self.detail)

    def anovas(self) -> list[Table]:
        tables = []
        for name, frame, what in (
            ("sn", self.analysis.sn_anova, self.names["sn"]),
            (
                "replicates",
                self.analysis.replicate_anova,
                f"each single {self.response}{self.of_response}",
            ),
        ):
            if frame is None:
                continue
            has_error = frame["df"].iloc[-2] > 0
            columns = _ANOVA_COLUMNS | (_TEST_COLUMNS if has_error else {})
            shown = frame if has_error else frame.drop(frame.index[-2])
            formats: dict[str, NumberFormat] = {"DF": "whole", "Contribution": "percent", "p": "p"}
            caption = f"Analysis of variance of {what}."
            if pooled := self.analysis.model.pooled:
                caption += f" The error term includes {listed(pooled)}."
            shown = shown[list(columns)].rename(columns=columns)
            tables.append(Table(self._file("anova", name), caption, shown, formats, self.detail))
        return tables

    def confounding(self) -> list[Table]:
        """What became of each pair of factors, if interactions were asked for."""
        pairs = self.analysis.model.confounding
        frame = pd.DataFrame(
            {
                "Interaction": [one.name for one in pairs],
                "In the ANOVA": [_STATUS[one.status] for one in pairs],
                "Confounded with": [listed(one.confounded_with, 40) or MISSING for one in pairs],
            }
        )
        caption = (
            "The two-factor interactions, and the effects that the array confounds each with, "
            "wholly or in part."
        )
        return [Table(self._name("confounding"), caption, frame)] if pairs else []

    def settings(self) -> list[pd.Series]:
        """The columns of the array: the rows' numbers, and each factor's levels."""
        analysis = self.analysis
        return [pd.Series(analysis.row_numbers, name="Row")] + [
            pd.Series([level_label(factor.levels[at]) for at in indices], name=factor.name)
            for factor, indices in zip(analysis.factors, analysis.rows.T, strict=True)
        ]

    def rows(self) -> Table:
        analysis = self.analysis
        means = [pd.Series(analysis.row_mean, name="Mean")] * analysis.has_means
        columns = [*self.settings(), *means, pd.Series(analysis.row_sn, name="S/N (dB)")]
        mean = f"{mean_of(self.response)} and " * analysis.has_means
        caption = f"The array{self.of_response}, with each row's {mean}S/N."
        shown = self.detail and len(analysis.rows) <= MOST_ROWS_IN_PDF
        return Table(self._name("rows"), caption, pd.concat(columns, axis=1), in_pdf=shown)

    def main_effects(self, of: Statistic, series: int = 0) -> list[Figure]:
        """The figure, unless no factor has means to draw."""
        if not self.analysis.picks or of not in self.statistics:
            return []
        figure = Figure(
            self._file("main effects", of),
            f"Main effects on {self.names[of]}. The level with the highest "
            f"average {self.analysis.score} is filled; the dashed line is the overall average.",
            partial(
                draw_main_effects,
                analysis=self.analysis,
                of=of,
                response=self.response,
                series=series,
            ),
        )
        return [figure]

    def interactions(self, of: Statistic) -> Figure:
        if any(term.is_interaction for term in self.analysis.model.terms):
            pairs = "as least-squares means for the strongest pairs in the analysis of variance"
        else:
            pairs = "for the strongest pairs that no third factor's main effect is mixed into"
        return Figure(
            self._file("interactions", of),
            f"Interactions in {self.names[of]}, {pairs}. Lines that are not parallel show an "
            "interaction, of this pair or of another that shares its columns in the array.",
            partial(draw_interactions, analysis=self.analysis, of=of, response=self.response),
        )
