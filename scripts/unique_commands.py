"""Copies a compilation database with one command per C source of the project, and prints those sources. Of the
generated ones it keeps each law's descriptor, and its first kernel in 2D."""

import json
import re
import sys
from pathlib import Path


def main(database: Path, copy: Path) -> None:
    build = database.resolve().parent
    commands: dict[str, dict[str, str]] = {}
    for entry in json.loads(database.read_text()):
        source = Path(entry["file"])
        if source.suffix == ".c" and build not in source.parents:
            commands.setdefault(str(source), entry)
        elif law := re.match(r"rd_law_\w+|rd_kernel_[a-z_]+_2_", source.name):
            commands.setdefault(law[0], entry)
    copy.write_text(json.dumps(list(commands.values())))
    print(*(entry["file"] for entry in commands.values()), sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
