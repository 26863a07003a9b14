"""Where the command starts."""

import gc


def main() -> None:
    gc.disable()  # during the imports too: ``cli.main`` switches it on again
    from . import cli

    cli.main()


if __name__ == "__main__":
    main()
