import pytest

import sleepradio as sr


def test_a_tail_is_the_share_of_runs_above_each_value_on_a_log_scale(quick):
    results = quick(["mis-cd", "mis-cd-naive"], seeds=12, max_rounds=40)
    figure = results.plot(kind="tail")
    (axes,) = [axes for axes in figure.axes if axes.get_xlabel().startswith("Maximum energy")]
    assert axes.get_yscale() == "log"
    for line, group in zip(axes.lines, results.summary(), strict=True):
        spent = [row.energy_max for row in results if row.protocol == group.protocol]
        first, *steps, last = line.get_xydata()
        assert (*first, last[0]) == (min(spent), 1, max(spent))
        assert [y for _, y in steps] == pytest.approx(
            [sum(s > x for s in spent) / 12 for x, _ in steps]
        )
    assert "the curves understate their cost" in figure.texts[-1].get_text()


def test_a_plot_refuses_what_it_cannot_draw(quick):
    results = quick()
    with pytest.raises(sr.OptionError, match="one of means, tail"):
        results.plot(kind="tails")
    with pytest.raises(sr.OptionError, match="not in a tail plot"):
        results.plot(kind="tail", fit="rounds")
    with pytest.raises(sr.OptionError, match="a metric's name or fits"):
        results.plot(fit=True)
