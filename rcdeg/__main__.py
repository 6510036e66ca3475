"""`python -m rcdeg`, for when the `rcdeg` command is not on the path."""

from rcdeg.cli import main

if __name__ == "__main__":
    main()
