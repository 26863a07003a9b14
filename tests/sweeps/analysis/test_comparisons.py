from functools import partial

import networkx as nx
import pytest

import sleepradio as sr


async def nap(node, channel, rounds=2):
    await channel.sleep(rounds)


async def long_nap(node, channel, rounds=2):
    await channel.sleep(3 * rounds)


def test_pairing_finds_a_difference_that_overlapping_intervals_hide(quick, giving):
    a, b = giving(lambda n, luck: 100 * luck), giving(lambda n, luck: 99 * luck)
    results = quick({"A": a, "B": b}, "path:n=1", seeds=12)
    first, second = (group.metrics["value"] for group in results.summary())
    (found,) = results.compare("value")
    assert second.high > first.value
    assert (found.group.protocol, found.baseline.protocol, found.pairs) == ("B", "A", 12)
    assert found.difference.high < 0
    assert found.ratio.value == pytest.approx(0.99)
    assert "value of B is 0.99 (with no spread) times that of A" in str(found)
    assert sr.open_sweep("runs.sqlite").compare("value") == [found]
    assert results.compare("value", baseline="B")[0].difference.low > 0


def test_a_swept_parameter_must_be_equal_but_one_that_a_name_stands_for_need_not(quick):
    swept = quick([nap, long_nap], "path:n=1", parameters={"rounds": [1, 4]}).compare("rounds")
    assert [found.difference.value for found in swept] == [2, 8]
    assert "Most pairs differ by just the same amount" in str(swept)
    named = {"few": partial(nap, rounds=1), "many": partial(nap, rounds=9)}
    assert [found.ratio.value for found in quick(named, "path:n=1").compare("rounds")] == [9]


def test_presets_faults_and_topologies_pair_with_their_like(quick):
    options = {"constants": ["paper", "tight"], "vary_faults": ["none", "loss:p=0.1"]}
    found = quick(["mis-cd", "mis-cd-naive"], "path", sizes=[2, 3], **options).compare("rounds")
    assert len(found) == 8
    for name in ("constants", "faults", "topology"):
        assert all(getattr(x.group, name) == getattr(x.baseline, name) for x in found)


def test_runs_that_raise_or_lack_the_metric_lose_their_pairs(quick, giving):
    def flaky(n, luck):
        return None if luck < 0.3 else 1 / 0 if luck > 0.7 else luck

    results = quick({"A": giving(lambda n, luck: luck), "B": giving(flaky)}, "path:n=1", seeds=20)
    (found,), group = results.compare("value"), results.summary()[1]
    assert 0 < found.pairs == group.metrics["value"].count < group.rounds.count < 20
    assert found.difference.value == 0
    for words in (f"{20 - found.pairs} of 40 runs have no partner", "raised", "lack the metric"):
        assert words in str(found)
        assert words in results.compare("value")._repr_html_()
    (failed,) = results.compare("failed")
    assert (failed.pairs, failed.ratio, failed.difference.value) == (20, None, group.errors / 20)
    assert failed.caveats[0] == f"{group.errors} of 40 runs raised, and count as failed."
    assert "leave" not in str(failed)


def test_runs_that_were_cut_short_are_a_caveat(quick):
    (found,) = quick([nap, long_nap], "path:n=1", max_rounds=4).compare("rounds")
    assert "2 of 4 runs were stopped by --max-rounds" in str(found)


def test_where_there_is_nothing_to_pair_it_says_why(quick):
    def refusal(metric="rounds", **options):
        with pytest.raises(sr.OptionError) as caught:
            sr.open_sweep("runs.sqlite").compare(metric, **options)
        return str(caught.value)

    quick(nap, "path:n=2")
    assert "only one protocol, nap" in refusal()
    assert "must be one of nap, not 'np'" in refusal(baseline="np")
    assert "no check" in refusal("failed")
    assert "choose from energy_max, energy_mean, rounds" in refusal("energy")
    quick(long_nap, "path:n=3")
    assert "nap has no runs with all else equal" in refusal()
    quick(long_nap, "path:n=2", first_seed=2)
    assert "shares no seed with nap" in refusal()
    quick(nap, {"net": nx.path_graph(3)})
    quick(long_nap, {"net": nx.cycle_graph(3)})
    assert "nap ran on another graph of that name" in refusal()
    quick(long_nap, "path:n=2")
    found = sr.open_sweep("runs.sqlite").compare("rounds")
    assert (len(found), str(found).count("There is nothing to pair with long_nap")) == (1, 2)


def test_users_text_stays_text(quick):
    found = quick({"<b>\x1b[2J": nap, "b": long_nap}, "path:n=1").compare("rounds")
    for shown in (found, found[0]):
        assert "\x1b" not in str(shown)
        assert "&lt;b&gt;" in shown._repr_html_()


def test_a_comparison_says_if_the_models_differ(quick):
    beeping = sr.declare(model="beep")(lambda node, channel: nap(node, channel))
    differ, agree = quick({"A": nap, "B": beeping, "C": long_nap}, "path:n=1").compare("rounds")
    assert "They ran under different models: B under beep and A under cd." in differ.caveats
    assert "model" not in str(agree)


def test_the_settings_of_a_single_protocol_are_compared_with_its_first(quick):
    found = quick(nap, "path", sizes=[1, 2], parameters={"rounds": [2, 1, 8]}).compare("rounds")
    assert sorted((x.group.nodes, x.baseline.nodes, x.ratio.value) for x in found) == [
        (1, 1, 0.5),
        (1, 1, 4),
        (2, 2, 0.5),
        (2, 2, 4),
    ]
    assert "of nap (rounds=8) is 4 (with no spread) times that of nap (rounds=2)" in str(found)
    assert sr.open_sweep("runs.sqlite").compare("rounds") == found
