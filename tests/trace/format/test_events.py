from sleepradio.trace.format.events import Masks


def test_masks_that_0_1_pickled_keep_their_losses():
    masks = Masks.__new__(Masks)
    masks.__setstate__({"model": "cd", "listened": 0b111, "lost": {"a": 0b101}})
    assert masks.lost == {"a": 0b101}
    assert masks.part(1, 2).tally.lost == 1
