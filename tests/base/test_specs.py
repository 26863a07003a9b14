import pytest

import sleepradio as sr
from sleepradio.base.specs import read_settings, split_spec
from sleepradio.cli.options import values


@pytest.mark.parametrize(
    ("spec", "parts"),
    [
        (" UDG : n = 5 ,, degree=2, ", ("udg", ["n = 5", "degree=2"])),
        ("graph", ("graph", [])),
        ("crash:Node=A:1", ("crash", ["Node=A:1"])),
    ],
)
def test_a_spec_splits_at_its_first_colon_and_only_its_kind_loses_its_case(spec, parts):
    assert split_spec(spec) == parts


def test_a_setting_splits_at_its_first_equals_sign():
    assert read_settings([" a = b=c ", "d="]) == {"a": "b=c", "d": ""}


@pytest.mark.parametrize(
    ("items", "known", "cause"),
    [
        (["a"], None, "'a' is not NAME=VALUE"),
        ([" =1"], None, "' =1' is not NAME=VALUE"),
        (["a=1", "a =2"], None, "a is given twice"),
        (["c=1"], ["a", "b"], "there is no setting 'c': choose from a, b"),
        (["c=1"], [], "there is no setting 'c': it takes none"),
    ],
)
@pytest.mark.parametrize(("where", "prefix"), [("", ""), ("--set", "--set: ")])
def test_a_bad_setting_names_its_cause_and_its_place(items, known, cause, where, prefix):
    with pytest.raises(sr.OptionError) as caught:
        read_settings(items, known, where=where)
    assert str(caught.value) == prefix + cause


def test_a_flags_text_value_keeps_its_spaces():
    assert values("--input", ["a = 3", "b= hi "]) == {"a": 3, "b": " hi "}
