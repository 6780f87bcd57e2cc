"""The statistics part of a methods paragraph, naming only the tests that were run."""

from workbench.stats import Comparison, OneInstance, SeveralInstances
from workbench.stats.responses import LogError, NormalRank, Rdi, Rpd

_PAIR_TESTS = {
    "games-howell": "the Games-Howell test, which does not assume equal variances",
    "tukey": "Tukey's test, which assumes equal variances",
    "lsd": "Fisher's LSD test, which assumes equal variances and is not corrected for their number",
}
_DEFINITIONS = {
    Rpd.label: "its relative percentage deviation (RPD), 100 (cost − reference) / |reference|",
    Rdi.label: "its relative deviation index (RDI), 100 (cost − best) / (worst − best)",
    LogError.label: "the base-10 logarithm of its distance to the reference, or else to 0",
    NormalRank.label: "the normal score of its rank among the runs on its instance",
}


def methods_text(comparison: Comparison) -> str:
    several = isinstance(comparison, SeveralInstances)
    results = [comparison] if isinstance(comparison, OneInstance) else comparison.instances.values()
    tested = [one for one in results if one.anova.f >= 0]
    sentences, noun = [], comparison.values_noun
    if definition := _DEFINITIONS.get(comparison.measure):
        sentences.append(f"Each run was scored by {definition}, so that lower is better.")
    if of_summaries := any(one.of_summaries for one in tested):
        sentences.append(
            f"{'On each instance, the' if several else 'The'} algorithms were compared by one-way "
            "ANOVA from their means and standard deviations, and pairs by "
            f"{_PAIR_TESTS[comparison.pairs_method]}."
        )
    elif tested:
        welch = "Welch's ANOVA and " if any(one.welch.f >= 0 for one in tested) else ""
        sentences += [
            f"{'On each instance, the' if several else 'The'} algorithms were compared by one-way "
            f"ANOVA, with {welch}the Kruskal-Wallis test beside it. The residuals were checked "
            f"for normality by the Shapiro-Wilk test, and for equal variances by Levene's test "
            f"centred on medians.",
            f"Pairs were compared by {_PAIR_TESTS[comparison.pairs_method]}.",
        ]
    if any(one.far_from_normal for one in tested):
        sentences.append(
            f"{'Where' if several else 'Since'} the residuals were far from normal, pairs were "
            f"also compared by Mann-Whitney tests with Holm's correction."
        )
    if tested and not of_summaries and comparison.pairs_method == "games-howell":
        sentences.append(
            "A pair counted as different only if a parametric max-t bootstrap, which allows for "
            f"skewed {noun}, agreed."
        )
    if any(
        (one.bootstrap_p[(one.p < one.alpha) & ~one.differs] < one.alpha).any() for one in tested
    ):
        sentences.append(
            "A pair with very unequal numbers of runs also needed ranks or Tukey's test to agree."
        )
    if any(sample.known for one in results for sample in one.samples.values()):
        sentences.append("A deterministic algorithm's one run was taken as a known constant.")
    if isinstance(comparison, SeveralInstances) and comparison.friedman.p >= 0:
        sentences += _over_instances(comparison)
    if comparison.tolerance:
        sentences.append(
            f"{noun.capitalize()} that differed by less than {comparison.tolerance:g} tied."
        )
    if comparison.groups["failed"].any():
        sentences.append(
            f"Only finished, feasible runs entered the {noun}. Failure rates were compared by "
            "Fisher's exact test with Holm's correction, and an algorithm that failed "
            "significantly more often than another could not be named best."
        )
    if not sentences:
        return "The results allowed no statistical test, and are only described."
    return " ".join([*sentences, f"The significance level was {comparison.alpha:g}."])


def _over_instances(result: SeveralInstances) -> list[str]:
    sentences, blocked = [], result.blocked
    if deviation := result.deviation:
        sentences.append(
            f"{deviation.kind.upper()} was measured from {deviation.origin}, and averaged over an "
            "instance's runs and then over instances."
        )
    if blocked:
        terms = ", the class and its interaction with the algorithm" * bool(blocked.term("class"))
        sentences.append(
            f"With the instance as the unit, the means on {len(blocked.table):,} instances were "
            f"analysed by an ANOVA with terms for the algorithm{', ' if terms else ' and '}the "
            f"instance{terms}, and drawn with {blocked.interval_name} intervals. The verdict rests "
            "on paired t tests with Holm's correction, each confirmed by a parametric bootstrap "
            "that allows for skewed differences."
        )
    two, also = len(result.by_ranks) == 2, "also " * bool(blocked)
    sentences.append(
        f"Over the {result.friedman.instances:,} instances, the algorithms were {also}ranked "
        f"{'by their means ' if result.instances else ''}and compared by Friedman's test with a "
        "correction for ties, followed by "
        + (
            "Wilcoxon's signed-rank test."
            if two
            else "Nemenyi's test. Wilcoxon's signed-rank test, with Holm's correction, is given "
            "for each pair."
        )
    )
    return sentences
