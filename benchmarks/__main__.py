"""Run the benchmarks, print their tables, and with --write put them in docs/benchmarks.md."""

import argparse
import importlib
import re

from benchmarks.common import ROOT, Skipped, machine

SECTIONS = ("fits", "scale", "startup", "auto", "refits", "many")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)} (default: all)"
    )
    parser.add_argument(
        "--write", action="store_true", help="replace the tables and the plot in the docs"
    )
    args, page = parser.parse_args(), ROOT / "docs/benchmarks.md"
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"no section is called {min(unknown)}")
    for name in ("machine", *(args.sections or SECTIONS)):
        try:
            text = (
                machine()
                if name == "machine"
                else importlib.import_module(f"benchmarks.{name}").run(args.write)
            )
        except (Skipped, ImportError) as reason:
            print(f"## {name}\n\nSkipped: {reason}\n", flush=True)
            continue
        print(f"## {name}\n\n{text}\n", flush=True)
        if args.write:
            before, _, after = re.split(f"<!-- /?{name} -->", page.read_text())
            page.write_text(f"{before}<!-- {name} -->\n\n{text}\n\n<!-- /{name} -->{after}")


if __name__ == "__main__":
    main()
