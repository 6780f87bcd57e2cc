"""The marks +, = and − of a table of means, from each instance's own rank-sum test."""

import numpy as np
import pandas as pd

from workbench.stats.comparison import OneInstance, SeveralInstances

MARKS = BETTER, ALIKE, WORSE = "+", "=", "−"


def marks(result: SeveralInstances) -> pd.DataFrame:
    """Each other algorithm against `result.against`; an empty text where there is no test."""
    others = [name for name in result.algorithms if name != result.against]
    rows = [
        [_mark(one, name, result.against) for name in others] for one in result.instances.values()
    ]
    return pd.DataFrame(rows, list(result.instances), others, dtype=object)


def _mark(one: OneInstance, name: str, against: str) -> str:
    pair = [one.samples.get(name), one.samples.get(against)]
    if not all(sample and (sample.n > 1 or sample.known) for sample in pair):
        return ""
    at = one.ranking.index(name), one.ranking.index(against)
    if not one.rank_sum_p[at] < one.alpha:
        return ALIKE
    return BETTER if bool(np.sign(one.rank_signs[at]) > 0) == one.maximize else WORSE
