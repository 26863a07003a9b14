import pickle
import random
import sys
from fractions import Fraction
from functools import partial

import networkx as nx
import numpy as np
import pytest

import sleepradio as sr
from sleepradio.problems.catalogue import problem_of
from sleepradio.problems.loading import load_protocol

PATH = nx.path_graph(4)
FILE = """
import sleepradio as sr

def odd(graph, result):
    return [f"{v} is odd" for v, node in result.nodes.items() if node.output % 2]

def numbers(graph, rng):
    return {v: 2 * v for v in graph}

evens = sr.Problem(inputs=sr.Identifiers(), check=odd)

@sr.declare(problem="own.py:evens")
async def echo(node, channel):
    return node.input
"""


async def echo(node, channel):
    await channel.listen()
    return node.input


def outputs(solution):
    return [node.output for node in solution.result.nodes.values()]


@pytest.mark.parametrize(
    ("verdict", "problems"),
    [
        *((valid, ()) for valid in (None, True, np.True_, [], (), "", iter([]), sr.Check([], ()))),
        *((no, ("the check <lambda> returned False",)) for no in (False, np.False_)),
        ("one", ("one",)),
        (["a", "b"], ("a", "b")),
        ({"b", "a"}, ("a", "b")),
        (iter(["a"]), ("a",)),
        (np.array(["a"]), ("a",)),
        ([(0, 1)], ("(0, 1)",)),
        (["", [], ""], ()),
        (["", "a", 0], ("a", "0")),
        (sr.Check("one", ()), ("one",)),
        ([sr.Check([], ()), sr.Check(["a"], ())], ("a",)),
    ],
)
def test_a_check_may_answer_in_many_forms(verdict, problems):
    solution = sr.solve(PATH, echo, check=lambda graph, result: verdict)
    assert solution.check.problems == problems
    assert solution.valid is bool(solution) is (not problems)


@pytest.mark.parametrize("verdict", [0, 3, [True, True], np.ones(2, bool), {"a": 1}, [None]])
def test_an_ambiguous_verdict_is_refused(verdict):
    with pytest.raises(sr.ProblemError, match="check function, <lambda>, gave"):
        sr.solve(PATH, echo, check=lambda graph, result: verdict)


def test_a_table_is_no_verdict():
    pandas = pytest.importorskip("pandas")
    with pytest.raises(sr.ProblemError, match="expected what is wrong in words"):
        sr.solve(PATH, echo, check=lambda graph, result: pandas.DataFrame({"clash": []}))


@pytest.mark.parametrize(
    ("yielded", "returned", "problems"),
    [
        ([], ["no leader"], ("no leader",)),
        ([], False, ("the check check returned False",)),
        (["a"], "b", ("a", "b")),
        (["a"], True, ("a",)),
        ([], None, ()),
    ],
)
def test_what_a_yielding_check_returns_counts_too(yielded, returned, problems):
    def check(graph, result):
        yield from yielded
        return returned

    assert sr.solve(PATH, echo, check=check).check.problems == problems


def test_a_problem_without_inputs_leaves_the_protocols_own():
    def informed(graph, result):
        return {"informed": sum(node.output is not None for node in result.nodes.values())}

    assert sr.solve(PATH, "broadcast", check=sr.Problem(metrics=informed)).metrics["informed"] == 4
    none = sr.Problem(inputs=lambda graph, rng: {}, metrics=informed)
    assert sr.solve(PATH, "broadcast", check=none).metrics["informed"] == 0
    assert problem_of(sr.protocols.Broadcast(), "mis").inputs is None


def test_a_given_check_overrides_a_problem_that_is_only_a_name():
    named = partial(echo)
    named.problem = "colouring"
    for check in (lambda graph, result: "no", sr.Problem(check=lambda graph, result: "no")):
        assert sr.solve(PATH, named, check=check).check.problems == ("no",)
    with pytest.raises(sr.OptionError, match="no check for 'colouring'"):
        sr.solve(PATH, named)


def test_an_own_check_knows_the_dead():
    solution = sr.solve(PATH, echo, check=lambda graph, result: None, faults=["crash:2@0"])
    assert solution.check.dead == (2,)


def test_without_a_problem_nothing_is_called_valid():
    solution = sr.solve(PATH, echo)
    assert (solution.valid, solution.check, solution.metrics) == (None, None, {})


def test_metrics_become_plain_numbers_and_may_be_missing():
    given = {"a": np.int8(2), "b": np.True_, "c": Fraction(1, 4), "d": None, "e": np.nan}
    metrics = sr.solve(PATH, echo, check=sr.Problem(metrics=lambda graph, result: given)).metrics
    assert [(name, value, type(value)) for name, value in metrics.items()] == [
        ("a", 2, int),
        ("b", 1, int),
        ("c", 0.25, float),
    ]


@pytest.mark.parametrize("metrics", [3, {"a": "3"}, {"a": np.inf}, {"a": 10**400}, {1: 1}])
def test_a_metric_that_cannot_be_averaged_is_refused(metrics):
    with pytest.raises(sr.ProblemError, match=r"metrics function.*expected"):
        sr.solve(PATH, echo, check=sr.Problem(metrics=lambda graph, result: metrics))


@pytest.mark.parametrize("part", ["inputs", "check", "metrics"])
@pytest.mark.parametrize("cause", [ZeroDivisionError, SystemExit])
def test_a_problem_that_raises_takes_the_blame(part, cause):
    def faulty(graph, other):
        return sys.exit(0) if cause is SystemExit else 1 / 0

    with pytest.raises(sr.ProblemError, match=f"{part} function, faulty, raised in line") as caught:
        sr.solve(PATH, echo, check=sr.Problem(**{part: faulty}))
    assert isinstance(caught.value.__cause__, cause)
    assert caught.value.part == part
    assert (caught.value.solution is None) == (part == "inputs")


def test_inputs_for_a_node_that_does_not_exist_are_the_problems_fault():
    with pytest.raises(sr.ProblemError, match="gave 9, expected labels") as caught:
        sr.solve(PATH, echo, inputs=lambda graph, rng: {9: 1})
    assert pickle.loads(pickle.dumps(caught.value)).part == "inputs"


@pytest.mark.parametrize("check", ["mis", echo, lambda result: None])
def test_a_problem_refuses_what_it_could_not_call(check):
    with pytest.raises(sr.OptionError, match=r"plain function of \(graph, result\)"):
        sr.Problem(check=check)


def test_the_inputs_rng_follows_the_seed_and_is_no_nodes():
    async def both(node, channel):
        return node.input, node.rng.random()

    def draws(seed):
        inputs = lambda graph, rng: {v: rng.random() for v in graph}  # noqa: E731
        return outputs(sr.solve(PATH, both, seed=seed, inputs=inputs))

    assert draws(1) == draws(1)
    assert len({draw for seed in (1, 2) for pair in draws(seed) for draw in pair}) == 16


def test_inputs_from_the_global_generator_get_a_warning():
    with pytest.warns(sr.ReproducibilityWarning, match="use its rng argument") as caught:
        sr.solve(PATH, echo, inputs=lambda graph, rng: {0: random.random()})
    assert [warning.filename for warning in caught] == [__file__]


def test_given_inputs_change_single_nodes_but_move_a_source():
    assert outputs(sr.solve(PATH, echo, check="cluster", inputs={"2": 9})) == [0, 1, 9, 3]
    assert outputs(sr.solve(PATH, echo, check="broadcast")) == [0, None, None, None]
    assert outputs(sr.solve(PATH, echo, check="broadcast", inputs={3: 9})) == [None] * 3 + [9]


def test_run_takes_only_the_inputs_that_it_is_given():
    result = sr.run(PATH, sr.protocols.Broadcast())
    assert {node.input for node in result.nodes.values()} == {None}


def test_another_model_is_a_note_and_not_a_warning():
    solution = sr.solve(PATH, "mis-cd", model="beep")
    assert solution.notes == ("mis-cd is written for the cd model, but runs under beep",)
    assert solution.result.notes == solution.notes
    assert sr.solve(PATH, "mis-cd", model="cd").notes == ()


def test_a_bare_check_leaves_the_protocols_inputs():
    solution = sr.solve("path:n=3", "broadcast", check=lambda graph, result: "no")
    assert (outputs(solution), solution.check.problems) == ([0, 0, 0], ("no",))


def test_a_declaration_holds_through_partials_and_on_classes():
    def never(graph, result):
        return "never"

    @sr.declare(model="beep", problem=never)
    async def function(node, channel, k=1):
        pass

    @sr.declare(model="beep", problem=never)
    class Class:
        async def __call__(self, node, channel, k=1):
            pass

    for protocol in (function, Class(), partial(partial(function), k=2), partial(Class(), k=2)):
        solution = sr.solve(PATH, protocol)
        assert (solution.result.model, solution.check.problems) == ("beep", ("never",))


@pytest.mark.parametrize("wrong", [{"model": "cdd"}, {"problem": "mi"}, {"duplex": "yes"}])
def test_a_wrong_declaration_fails_where_it_stands(wrong):
    with pytest.raises(sr.OptionError):
        sr.declare(**wrong)


def test_a_file_may_hold_the_problem_the_check_or_the_inputs(tmp_path):
    (file := tmp_path / "own.py").write_text(FILE)
    odd = ("1 is odd", "3 is odd")
    assert sr.solve(PATH, f"{file}:echo").check.problems == odd  # beside it, wherever we are
    assert sr.solve(PATH, echo, check=f"{file}:evens").check.problems == odd
    assert sr.solve(PATH, echo, check=f"{file}:odd", inputs=f"{file}:numbers").valid
    with pytest.raises(ValueError, match="defines no 'even', only: odd, numbers, evens, echo"):
        problem_of(echo, f"{file}:even")


def test_all_spellings_of_a_file_are_one_protocol_but_a_copy_is_another(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "copy").mkdir()
    for name in ("own.py", "copy/own.py"):
        (tmp_path / name).write_text(FILE)
    specs = ["own.py:echo", "./own.py:echo", f"{tmp_path}/own.py:echo", "copy/../own.py:echo"]
    assert len(set(map(load_protocol, specs))) == 1
    assert load_protocol("copy/own.py:echo") is not load_protocol("own.py:echo")


def test_a_parameter_that_is_passed_as_an_option_is_told_where_it_belongs():
    with pytest.raises(TypeError, match=r"no option 'confidence'.*functools\.partial"):
        sr.solve("path:n=2", "mis-lean", confidence=6)
