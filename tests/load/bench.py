"""The benchmark: `python tests/load/bench.py [part…]`. docs/performance.md has the parts and the method."""

import os
import sys
from contextlib import ExitStack
from pathlib import Path

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT / "tests/e2e"))
os.environ.setdefault("PLUGIPAY_TEST_PROGRAM", str(ROOT / "target/release/plugipay"))

import bounds  # noqa: E402
import bulk  # noqa: E402
import neighbours  # noqa: E402
import rates  # noqa: E402
import size  # noqa: E402
from commands import commands  # noqa: E402
from erasing import erasing  # noqa: E402
from every_page import every_page  # noqa: E402
from postgres import Cluster  # noqa: E402
from several_workspaces import several_workspaces  # noqa: E402


def neighbours_on_sqlite(_):
    """A quiet workspace on SQLite: alone, then beside its neighbour"""
    neighbours.measure(None)


def neighbours_on_postgres(stack):
    """A quiet workspace on PostgreSQL: alone, then beside its neighbour"""
    neighbours.measure(stack.enter_context(Cluster(fsync="on")))


if __name__ == "__main__":
    parts = [
        rates.pocketbase,
        rates.better_auth,
        every_page,
        rates.crowds,
        several_workspaces,
        bounds.bounds,
        size.size,
        size.upgrade,
        erasing,
        commands,
    ]
    parts += [rates.postgres, bounds.share_of_postgres]
    parts += [bulk.exporting, bulk.importing, bulk.takeout, neighbours_on_sqlite, neighbours_on_postgres]
    parts += [bulk.copy_to_postgres, bulk.first_import_on_postgres]
    parts += [rates.languages] if "EARLIER_PROGRAM" in os.environ else []
    if unknown := set(sys.argv[1:]) - {part.__name__ for part in parts}:
        sys.exit(f"No such part: {', '.join(unknown)}. Choose from: {' '.join(part.__name__ for part in parts)}")
    for part in [part for part in parts if part.__name__ in sys.argv or len(sys.argv) == 1]:
        print(f"\n{part.__doc__}, and the ratio:", flush=True)
        with ExitStack() as stack:
            part(stack)
