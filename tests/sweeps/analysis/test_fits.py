import math

import pytest

import sleepradio as sr

OFF_THE_CURVE = "the means do not lie on this curve"


@pytest.fixture
def swept(quick, giving):
    def call(formula, sizes=(2, 4, 8, 16), seeds=4, **options):
        return quick(giving(formula), "path", sizes=sizes, n="exact", seeds=seeds, **options)

    return call


def test_a_fit_finds_the_factor_and_the_power_of_the_means(swept):
    results = swept(lambda n, luck: 3 * math.log2(n) ** 2 * (1 + luck))
    (fit,) = results.fit("value")
    assert (fit.power.low, fit.power.high) == pytest.approx((2, 2))  # the luck is the same at all
    for group in fit.groups:
        assert fit.at(group.nodes) == pytest.approx(group.metrics["value"].value)
    assert str(fit).startswith("From n = 2 to 16 (4 sizes)")
    assert OFF_THE_CURVE not in str(fit)


def test_the_wrong_curve_gets_a_warning_in_the_plot_too(swept):
    results = swept(lambda n, luck: 5 * n + luck / 10)
    (right,), (wrong,) = results.fit("value", of="n"), results.fit("value")
    assert (right.factor, right.power.value) == pytest.approx((5, 1), rel=0.01)
    assert OFF_THE_CURVE not in str(right)
    assert OFF_THE_CURVE in str(wrong)
    figure = results.plot(fit="value")
    assert OFF_THE_CURVE in " ".join(" ".join(text.get_text().split()) for text in figure.texts)
    (curve,) = [line for axes in figure.axes for line in axes.lines if line.get_gid() == "fit"]
    assert curve.axes.get_ylabel() == "value"
    assert list(curve.get_xydata()[-1]) == pytest.approx([16, wrong.at(16)])


def test_constant_values_have_the_power_zero_and_a_caveat(swept):
    (fit,) = swept(lambda n, luck: 7).fit("value")
    assert "7 × (log2 n)^p, with p = 0 (with no spread)" in str(fit)
    assert "most runs have just the same value" in str(fit)


def test_a_single_seed_gives_no_bounds(swept):
    (fit,) = swept(lambda n, luck: n, seeds=1).fit("value")
    assert fit.power.high == math.inf
    assert "only one run" in str(fit)


def test_a_size_without_the_metric_or_a_logarithm_is_left_out_by_name(swept):
    (fit,) = swept(lambda n, luck: None if n == 4 else n, sizes=[1, 2, 4, 8, 16]).fit("value")
    assert [group.nodes for group in fit.groups] == [2, 8, 16]
    assert "path:n=1 has too few nodes" in str(fit)
    assert "path:n=4 has no run with the metric" in str(fit)


@pytest.mark.parametrize(
    ("formula", "sizes", "metric", "words"),
    [
        (lambda n, luck: n, [4, 8], "value", "at least 3 sizes of one generator, and this has 2"),
        (lambda n, luck: n - 4, [4, 8, 9, 10], "value", "the mean at n = 4 is not"),
        (lambda n, luck: n, [2, 3, 4], "failed", "the mean at n = 2, 3 and 4 is not"),
        (lambda n, luck: 1e200, [2, 3, 4], "value", "too large"),
    ],
)
def test_what_cannot_be_fitted_is_refused(formula, sizes, metric, words, swept):
    with pytest.raises(sr.OptionError, match=words):
        swept(formula, sizes, seeds=2).fit(metric)


def test_each_series_has_its_own_fit_and_a_short_one_is_named(quick):
    quick(["mis-cd", "mis-cd-naive"], "path", sizes=[4, 8, 16])
    quick("mis-cd", "cycle", sizes=[4, 8])
    found = sr.open_sweep("runs.sqlite").fit("energy_max")
    assert [fit.groups[0].protocol for fit in found] == ["mis-cd", "mis-cd-naive"]
    assert "There is no fit for mis-cd on cycle" in str(found)
    assert str(found).count("were told n = 64") == 1


@pytest.mark.parametrize(("n", "told"), [(None, "64"), (100, "100"), ("exact", None)])
def test_a_fit_warns_if_the_nodes_were_told_one_n_at_several_sizes(quick, giving, n, told):
    (fit,) = quick(giving(lambda n, luck: n + luck), "path", sizes=[2, 4, 8], n=n).fit("value")
    words = f"at n = 2, 4 and 8 the nodes were told the same bound, {told}."
    assert (words in str(fit)) == ("same bound" in str(fit)) == bool(told)
