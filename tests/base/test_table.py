from sleepradio.base.table import html_table, text_table


def test_columns_are_as_wide_as_their_printed_cells_and_left_aligned_by_default():
    assert text_table([[1, "a\n", "x"], [100, "b", ""]], ">") == [r"  1  a\n  x", "100  b"]


def test_no_rows_make_no_table():
    assert text_table([], "<>") == []
    assert "<table" not in html_table([], ["a caption"])


def test_users_text_stays_text_in_every_part_of_a_notebooks_table():
    page = html_table([["<h>"], ["<c>\x1b"]], above=["<a>"], below=["$<b>$"])
    assert page == (
        '<div class="tex2jax_ignore mathjax_ignore"><p>&lt;a&gt;</p>'
        "<table><thead><tr><th>&lt;h&gt;</th></tr></thead>"
        r"<tbody><tr><td>&lt;c&gt;\x1b</td></tr></tbody></table><p>$&lt;b&gt;$</p></div>"
    )
