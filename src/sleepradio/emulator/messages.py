"""What may be sent, and how many bits it takes."""

from ..radio import RadioError, Signal, SignalKind

ONE = Signal(SignalKind.MESSAGE, 1)
"""The default message, which fits every limit."""


def checked_signal(message: object, limit: int | None) -> Signal:
    """The signal of ``message`` heard alone, if it is immutable and within ``limit`` bits."""
    bits = size_in_bits(message)
    if limit is not None and bits > limit:
        raise RadioError(
            f"a message of {bits} bits is over the limit of {limit}: shorten it, "
            "or raise message_bits (None lifts the limit)"
        )
    return Signal(SignalKind.MESSAGE, message)


def size_in_bits(message: object) -> int:
    """An int takes its binary digits and a sign if negative, a float 64, text its UTF-8 bytes,
    and a tuple the sum of its parts. Everything takes at least 1."""
    if isinstance(message, int):
        return max(1, message.bit_length()) + (message < 0)
    if isinstance(message, float):
        return 64
    if isinstance(message, str):
        return max(1, 8 * len(message.encode(errors="surrogatepass")))
    if isinstance(message, bytes):
        return max(1, 8 * len(message))
    if isinstance(message, tuple):
        return max(1, sum(map(size_in_bits, message)))
    raise RadioError(
        "a message must be immutable (int, bool, float, str, bytes or a tuple of those), "
        f"but this one holds a {type(message).__name__}"
    )
