"""The statistics part of a methods paragraph, naming only the tests that were run."""

from workbench.stats import Comparison, OneInstance, SeveralInstances

_PAIR_TESTS = {
    "games-howell": "the Games-Howell test, which does not assume equal variances",
    "tukey": "Tukey's test, which assumes equal variances",
}


def methods_text(comparison: Comparison) -> str:
    several = isinstance(comparison, SeveralInstances)
    results = [comparison] if isinstance(comparison, OneInstance) else comparison.instances.values()
    tested = [one for one in results if one.anova.f >= 0]
    sentences = []
    if tested:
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
    if any(one.doubted for one in tested):
        sentences.append(
            "A pair with very unequal numbers of runs then counted as different only if that test "
            "or Tukey's agreed."
        )
    if isinstance(comparison, SeveralInstances) and comparison.friedman.p >= 0:
        sentences.append(
            f"Over the {comparison.friedman.instances:,} instances, the algorithms were ranked "
            f"{'by their means ' if comparison.instances else ''}and compared by Friedman's test "
            f"with a correction for ties, followed by "
            + ("an exact sign test." if len(comparison.ranking) == 2 else "Nemenyi's test.")
        )
    if comparison.groups["failed"].any():
        sentences.append(
            "Only finished, feasible runs entered the costs. Failure rates were compared by "
            "Fisher's exact test with Holm's correction, and an algorithm that failed "
            "significantly more often than another could not be named best."
        )
    if not sentences:
        return "The results allowed no statistical test, and are only described."
    return " ".join([*sentences, f"The significance level was {comparison.alpha:g}."])
