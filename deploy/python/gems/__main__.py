"""The `gems` command: the launcher, on the Spark of this environment."""

import os
import sys

from gems._install import launcher


def main() -> None:
    try:
        words, environment = launcher()
    except RuntimeError as lack:
        sys.exit(f"gems: {lack}")
    os.execve(words[0], words + sys.argv[1:], environment)


if __name__ == "__main__":
    main()
