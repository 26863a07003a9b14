"""What the longer commands print. These files import the library, so ``--help`` skips them."""
