from typing import Any

import attrs
import numpy as np
import pytest
import typer
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.base.options import Options, choice, option, whole
from sleepradio.cli.flags import flags_of


@attrs.frozen(kw_only=True)
class Sample(Options):
    size: Any = option(1, whole, "--size", "N", "", group="", read=int, words=("exact",))
    loud: Any = option(None, lambda _, value: value, "--loud", None, "", group="")
    tags: Any = option((), lambda _, value: tuple(value), "--tag", "T", "", group="", repeat=True)
    other: int = 0


def test_only_options_that_differ_from_their_defaults_are_given():
    assert Sample(size=1, other=5).given() == {}
    assert Sample.among({"size": 3, "graph": None, "other": 5}) == Sample(size=3)


def test_a_word_needs_no_check_but_a_value_that_only_equals_the_default_does():
    assert Sample(size="exact").size == "exact"
    for value in (True, 1.0, "many"):
        with pytest.raises(sr.OptionError, match="size must be a whole number"):
            Sample(size=value)


@pytest.mark.parametrize(
    "options", [Sample(), Sample(size=-4, loud=False), Sample(loud=True, tags=["a b", "c"])]
)
def test_a_command_reads_back_the_flags_that_options_write(options):
    app, read = typer.Typer(), []

    @app.command()
    @flags_of(Sample, "given")
    def command(given):
        read.append(Sample(**given))

    assert CliRunner().invoke(app, options.flags()).exit_code == 0
    assert read == [options]


def test_numpys_numbers_and_words_become_pythons():
    assert type(whole("n", np.int64(3), least=3)) is int
    assert type(choice("model", np.str_("cd"), ("cd",))) is str


def test_a_refused_value_is_told_what_would_do():
    with pytest.raises(sr.OptionError, match="n must be at least 1, not 0"):
        whole("n", 0, least=1)
    with pytest.raises(sr.OptionError, match="model must be one of cd, beep, not 'CD'"):
        choice("model", "CD", ("cd", "beep"))
