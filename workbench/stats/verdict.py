"""The verdict: plain sentences, each resting on a pairwise test."""

import numpy as np

from workbench.stats.comparison import Comparison, OneInstance, SeveralInstances
from workbench.wording import counted, digits_to_tell_apart, listed, p_clause, with_digits

_NO_RESULTS = "No run succeeded, so there is nothing to compare."


def on_one(result: OneInstance) -> str:
    if not result.ranking:
        return _NO_RESULTS
    return " ".join([*_on_costs(result), *_on_failures(result)])


def _on_costs(result: OneInstance) -> list[str]:
    leader, mean = result.best[0], _mean_text(result)
    noun, lowest = ("value", "highest") if result.maximize else ("cost", "lowest")
    noun = result.measure or noun
    if len(result.ranking) == 1:
        runs = counted(result.samples[leader].n, "run")
        return [
            f"Only {leader} has results (mean {noun} {mean} over {runs}), "
            f"so there is nothing to compare it with."
        ]
    among = " of the reliable algorithms" if leader != result.ranking[0] else ""
    if not result.anova.df_within:
        return [
            f"With one run of each algorithm, no difference can be tested. {leader} has the "
            f"{lowest} {noun}{among} ({mean}), which may be chance."
        ]
    if result.anova.pooled_sd == 0:
        return _without_variance(result, noun, f"{lowest} {noun}{among} ({mean})")
    lead = f"{leader} has the {lowest} mean {noun}{among} ({mean})"
    return [*_against_rivals(result, lead), *_within_best(result), *_rank_caveat(result)]


def _mean_text(result: OneInstance) -> str:
    means = [result.samples[name].mean for name in result.ranking]
    at = result.ranking.index(result.best[0])
    return with_digits(means[at], digits_to_tell_apart(means[at : at + 2], 5))


def _without_variance(result: OneInstance, noun: str, lowest: str) -> list[str]:
    if not result.differs.any() and not np.isnan(result.p).any():
        return [
            f"Every successful run has the same {noun} ({_mean_text(result)}): there is no "
            f"variance and no difference to test, and the algorithms tie."
        ]
    first = result.samples[result.best[0]].mean
    tied = [name for name in result.best if result.samples[name].mean == first]
    verb = "share" if tied[1:] else "has"
    return [
        f"Each algorithm gave an identical {noun} in all its runs, so there is no variance to test "
        f"against. Taken at face value, {listed(tied)} {verb} the {lowest}."
    ]


def _against_rivals(result: OneInstance, lead: str) -> list[str]:
    leader = result.best[0]
    p = dict(zip(result.ranking, result.p[result.ranking.index(leader)].tolist(), strict=True))
    if result.samples[leader].n == 1 and result.pairs_method == "games-howell":
        return [f"{lead}, but from one run, which cannot be tested against the others."]
    untested = [name for name in result.best[1:] if np.isnan(p[name])]
    doubted = [name for name in result.best[1:] if p[name] < result.alpha]
    tied = [name for name in result.best[1:] if name not in (*untested, *doubted)]
    beaten = _beaten(result)
    method = result.pairs_method.title()
    sentences = [f"{lead}."]
    if beaten:
        evidence = "largest " * (len(beaten) > 1) + p_clause(max(p[name] for name in beaten))
        sentences = [
            f"{lead} and is significantly better than {listed(beaten)} ({method}, {evidence})."
        ]
    if tied:
        evidence = "smallest " * (len(tied) > 1) + p_clause(min(p[name] for name in tied))
        sentences.append(
            f"It cannot be told apart from {listed(tied, joint='or')} "
            f"({'' if beaten else f'{method}, '}{evidence}), so these runs show no single winner "
            f"at the {_level(result)} level."
        )
    if doubted:
        sentences.append(
            f"Its lead over {listed(doubted)} is in doubt: the costs are far from normal, the "
            f"numbers of runs are unequal, and neither Tukey's test nor a rank test confirms it."
        )
    if untested:
        sentences.append(f"{listed(untested)} cannot be tested on a single run.")
    return sentences


def _beaten(result: Comparison) -> list[str]:
    at = result.ranking.index(result.best[0])
    return [name for i, name in enumerate(result.ranking) if i > at and result.differs[at, i]]


def _within_best(result: OneInstance) -> list[str]:
    """A leader with a wide spread can tie with two that differ from each other."""
    places = [result.ranking.index(name) for name in result.best]
    for at in places:
        worse = [result.ranking[i] for i in places if i > at and result.differs[at, i]]
        if worse:
            return [f"{result.ranking[at]} is significantly better than {listed(worse)}."]
    return []


def _rank_caveat(result: OneInstance) -> list[str]:
    leader = result.best[0]
    others = [b for a, b in result.rank_disagreements if a == leader]
    if not others:
        return []
    return [
        f"The residuals are far from normal, and a rank-based test disagrees about {leader} "
        f"against {listed(others)}, so read that with care."
    ]


def _on_failures(result: Comparison) -> list[str]:
    counts = result.failures

    def share(name: str) -> str:
        return f"{counts[name][0]:,} of {counted(counts[name][1], 'run')}"

    sentences = []
    if result.unreliable:
        reliable = listed(dict.fromkeys(result.unreliable.values()))
        names = listed(f"{name} ({share(name)})" for name in result.unreliable)
        sentences.append(
            f"{names} failed significantly more often than {reliable}, and so cannot be named best."
        )
    if empty := [n for n in result.algorithms if n not in (*result.ranking, *result.unreliable)]:
        sentences.append(f"There is no successful run of {listed(empty, joint='or')}.")
    if shaky := [f"{name} ({share(name)})" for name in result.best if counts[name][0]]:
        sentences.append(f"Failures, left out of the means: {listed(shaky, 4)}.")
    return sentences


def on_several(result: SeveralInstances) -> str:
    if result.means.isna().all(axis=None):
        return _NO_RESULTS
    if not result.best:
        return "No instance has results of every algorithm, so they cannot be ranked."
    if len(result.ranks) == 1:
        only = result.ranks.index[0]
        opening = f"Only {only} has results of every algorithm, so there is no test over instances."
        return f"{opening} {result.instances[only].verdict}" if result.instances else opening
    sentences = [*_on_ranks(result), *_instance_by_instance(result), *_on_failures(result)]
    return " ".join(sentences)


def _on_ranks(result: SeveralInstances) -> list[str]:
    leader, test = result.best[0], result.friedman
    instances = counted(test.instances, "instance")
    if len(result.ranking) == 1:
        return [f"Only {leader} has results, so there is nothing to compare it with."]
    if result.ranks.eq(result.ranks.iloc[:, 0], axis=0).all(axis=None):
        return [f"The algorithms tie on each of the {instances}."]
    rank = test.mean_ranks[leader]
    leaders = [name for name in result.best if test.mean_ranks[name] == rank]
    among = " of the reliable algorithms" if leader != result.ranking[0] else ""
    lead = (
        f"Over {instances}, {listed(leaders)} {'share' if leaders[1:] else 'has'} "
        f"the best mean rank{among} ({rank:.2f})"
    )
    evidence, beaten = f"Friedman {p_clause(test.p)}", _beaten(result)
    critical = f"Nemenyi critical difference {test.critical_difference:.2f}"
    if not np.isnan(test.sign_test_p):
        evidence = f"sign test, {p_clause(test.sign_test_p)}"
    elif test.p < result.alpha and not beaten:
        return [
            f"{lead}. The ranks differ overall ({evidence}), but {leader} is not significantly "
            f"better than any one other ({critical})."
        ]
    elif beaten:
        evidence += f"; {critical}"
    if not beaten:
        return [f"{lead}, but the ranks show no winner at the {_level(result)} level ({evidence})."]
    sentences = [f"{lead}, significantly better than that of {listed(beaten)} ({evidence})."]
    if tied := result.best[1:]:
        sentences.append(
            f"{leader} cannot be told apart from {listed(tied, joint='or')}, so the ranks show no "
            f"single winner at the {_level(result)} level."
        )
    return sentences


def _instance_by_instance(result: SeveralInstances) -> list[str]:
    tested = [one for one in result.instances.values() if one.anova.f >= 0]
    if len(tested) < 2:
        return []
    leader = result.best[0]
    wins = sum(one.best == [leader] for one in tested)
    losses = sum(leader not in one.best for one in tested)
    outcomes = {
        "the single winner": wins,
        "among several best": len(tested) - wins - losses,
        "not among the best": losses,
    }
    found = listed(f"{words} on {count:,}" for words, count in outcomes.items() if count)
    return [f"Tested on each of {counted(len(tested), 'instance')}, {leader} is {found}."]


def _level(result: Comparison) -> str:
    return f"{100 * result.alpha:g}%"
