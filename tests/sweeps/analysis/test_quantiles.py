import math

import pytest

import sleepradio as sr


def test_each_group_has_a_quantile_and_an_end_that_the_runs_cannot_give_is_infinite(quick, giving):
    protocols = {"A": giving(lambda n, luck: luck), "B": giving(lambda n, luck: None)}
    results = quick(protocols, "path:n=1", seeds=20)
    values = sorted(row.metrics["value"] for row in results if row.metrics)
    assert results.quantile("value", 0.5) == [
        sr.Estimate(values[9], values[5], values[14], 20),
        None,
    ]
    found = results.quantile("value", 0.99)
    assert (found[0].value, found[0].high) == (values[-1], math.inf)
    assert "It takes 368 runs" in str(found)
    assert "<td>0 of 20</td>" in found._repr_html_()


def test_a_quantile_of_runs_that_were_cut_short_is_marked(quick):
    text = str(quick(max_rounds=3).quantile("rounds", 0.5))
    assert "3*" in text
    assert "the quantiles understate their cost" in text


@pytest.mark.parametrize("q", [0, 1, 99, math.nan, "0.5", True, 10**400])
def test_a_quantile_takes_a_share(q, quick):
    with pytest.raises(sr.OptionError, match="a share between 0 and 1"):
        quick().quantile("rounds", q)
