import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.runs.adapters.cost import read_cost


@pytest.mark.parametrize(
    ("output", "cost"),
    [
        ("iteration 1: 9.5\nbest = -1.25e+03\n\n", -1250),
        ("ans =\r\n\r\n   12.5000\r\n", 12.5),
        ("[1] 42", 42),
        ("seed 7\nSolving...123.4", 123.4),
        ("  0.15D+03", 150),
        ("The cost is 7.\nDone with run2", 7),
        ("\x1b[32m3.5\x1b[0m", 3.5),
        ("cost −4", -4),
        ("7,3,12.5", 12.5),
        ("np.float64(0.25)", 0.25),
        ("1\x002\x00.\x005\x00\n\x00", 12.5),
        ("5 (information: none)", 5),
    ],
)
def test_the_last_printed_number_is_the_cost(output, cost):
    assert read_cost(output).cost == cost


@given(st.floats(-1e300, 1e300), st.sampled_from(["{!r}", "{:.17e}", "{:.17G}"]))
def test_any_printed_double_reads_back(value, style):
    assert read_cost(f"run 12 of 20\ncost: {style.format(value)}\n").cost == value


@pytest.mark.parametrize(
    "output",
    [
        "step 3: nan",
        "3 NaN",
        "1\n[1] NA",
        "2 -nan(ind)",
        "1.#INF",
        "step 3 cost -Inf",
        "7\n-1.#IND",
        "7\n1.#QNAN0",
        "7\n-1.#J",
        "7 1.#INF00e+000",
        "7\n∞",
        "7\nbest: -∞",
        "7\n  ********",
        "run 7 cost=***",
        "7\n+Infinity",
        "7\n#NUM!",
        "best=7\nbest=None",
        '{"iter": 7, "cost": null}',
        "1.7976931348623157e308",
    ],
)
def test_no_earlier_number_is_taken_for_nan(output):
    assert read_cost(output).status == "no-cost"


@pytest.mark.parametrize(
    "output",
    [
        "cost 1,234.5",
        "12,5",
        "1.234,5",
        "1,234,567",
        "none",
        "9.5\nElapsed time is 0.53 seconds.\n",
        "1.0e+03 *\n\n  1.2345\n",
        "12.5 + 0.0000i",
        "numeric(0)",
        "0.1234567-100",
        "1'234.5",
    ],
)
def test_an_unclear_number_is_never_guessed(output):
    outcome = read_cost(output)
    assert outcome.status in ("error", "unclear") and "printed" in outcome.message


@pytest.mark.parametrize(
    "output",
    [
        "best=126.4 elapsed=9.1",
        "best: 126.4  elapsed: 9.1",
        "best 126.4 elapsed 9.1",
        '{"best": 126.4, "elapsed": 9.1}',
        '{\n  "best": 126.4,\n  "elapsed": 9.1\n}',
        "best=130 elapsed=2\nbest=126.4, elapsed=9.1\ndone in 10 s",
        "best,elapsed\n130,2\n126.4,9.1",
        "{'best': np.float64(126.4), 'elapsed': 9.1}",
    ],
)
def test_result_names_the_cost_and_the_rest_of_its_line_are_measures(output):
    outcome = read_cost(output, "best")
    assert (outcome.cost, outcome.measures) == (126.4, {"elapsed": 9.1})


@pytest.mark.parametrize(
    ("output", "offered"),
    [
        ("makespan: 812.4  elapsed: 9.1", ["makespan", "elapsed"]),
        ("makespan: 812.4\nCPU time: 9.1", ["makespan", "CPU time"]),
        ("best 812.4 iterations 500", ["best", "iterations"]),
        ("tour length 812.4 in 9.1 s", ["tour length"]),
        ("seed: 3 completion time: 812.4", ["completion time"]),
        ('{"f": 812.4, "nfev": 500}', ["f", "nfev"]),
    ],
)
def test_a_last_number_named_as_a_time_or_count_is_in_doubt(output, offered):
    outcome = read_cost(output)
    assert outcome.status == "unclear"
    for name in offered:
        assert f'result = "{name}"' in outcome.message
    assert read_cost(output, offered[0]).cost == 812.4


@pytest.mark.parametrize(
    "output",
    [
        "cost=812.4 time=9.1",
        "Cost: 812.4\nelapsed: 9.1",
        "time 9.1 makespan 812.4",
        "completion time 812.4",
        "3 9.1 812.4",
    ],
)
def test_without_result_a_number_named_cost_or_else_the_last_one_is_taken(output):
    assert read_cost(output).cost == 812.4


def test_a_result_that_is_not_printed_suggests_the_nearest():
    assert "did you mean 'makespan'" in read_cost("makespan=3 time=1", "makspan").message


@pytest.mark.parametrize(
    "output",
    [
        "instance,cost,time\nta001,812.4,9.1",
        "instance\tcost\ttime\nta001\t812.4\t9.1",
        "instance cost time\nta001 812.4 9.1",
        "   cost time\n1 812.4  9.1",
        "$cost\n[1] 812.4\n\n$time\n[1] 9.1",
        '{"best": 812.4, "gap": null}',
        "**** 812.4 ****",
        "run 1:812.4",
        "Solving the instance\nbest makespan 812.4",
    ],
)
def test_tables_and_decorations_do_not_hide_the_cost(output):
    assert read_cost(output).cost == 812.4


@pytest.mark.parametrize(
    ("output", "status"),
    [
        ("iter=100 cost=900 best=100", "unclear"),
        ("makespan=812.4 t=9.1", "unclear"),
        ("Total cost: 812.4  Setup cost: 100", "unclear"),
        ("iter 5 best ***", "no-cost"),
        ('{"x": 3, "best": null}', "no-cost"),
        ("cost: 1 234.5", "error"),
    ],
)
def test_a_likely_misreading_gives_no_cost(output, status):
    assert read_cost(output).status == status


def test_a_result_is_not_taken_from_a_name_that_only_ends_like_it():
    assert read_cost("best: 812.4\nknown best: 800", "best").cost == 812.4
    assert read_cost("best: 900\nfinal best: 812.4", "best").cost == 812.4
