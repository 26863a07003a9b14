import pytest

from sleepradio.protocols import MisNoCD, ParameterError, get, names


@pytest.mark.parametrize("name", names())
def test_the_default_is_the_paper_preset(name):
    assert type(get(name))() == get(name, "paper")


def test_a_parameter_goes_by_its_name_or_its_symbol_and_overrides_the_preset():
    protocol = get("mis-no-cd", "tight", **{"C'": 7, "rank_factor": 9})
    assert protocol == MisNoCD.preset("tight", backoff_factor=7, rank_factor=9)
    assert (protocol.backoff_factor, protocol.phase_factor) == (7, 3)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("mis-nocd", {}, "did you mean mis-no-cd"),
        ("mis-cd", {"constants": "loose"}, "paper or tight"),
        ("mis-cd", {"rank": 3}, "no parameter 'rank'"),
        ("mis-cd", {"beta": 0}, "above 0"),
        ("mis-cd", {"beta": float("nan")}, "above 0"),
        ("mis-cd", {"beta": 3, "rank_factor": 3}, "set twice"),
        ("mis-no-cd", {"quiet_when_beaten": "yes"}, "true or false"),
        ("mis-budget", {"b": 1.5}, "whole number"),
        ("cluster", {"mis": "broadcast"}, "an MIS protocol"),
    ],
)
def test_a_bad_choice_names_its_cause(name, options, cause):
    with pytest.raises(ParameterError, match=cause):
        get(name, **options)
