"""The benchmark: `python tests/load/bench.py [part…]`. docs/performance.md has the parts and the method."""

import os
import re
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from statistics import median

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT / "tests/e2e"))
os.environ.setdefault("PLUGIPAY_TEST_PROGRAM", str(ROOT / "target/release/plugipay"))

import bulk  # noqa: E402
import neighbours  # noqa: E402
import released  # noqa: E402
import seed  # noqa: E402
import wrk  # noqa: E402
from client import Client, repeating  # noqa: E402
from databases import Postgres, Sqlite  # noqa: E402
from harness import PASSWORD, Server  # noqa: E402
from postgres import Cluster  # noqa: E402
from subjects import Peer, Plugipay, forget_peak, memory  # noqa: E402

ROUNDS, SECONDS = int(os.environ.get("ROUNDS", 5)), int(os.environ.get("SECONDS_A_RUN", 2))


def in_turn(*runs):
    """Takes the runs in turn, round after round. Returns the medians of each."""
    rounds = [[run() for run in runs] for _ in range(ROUNDS)]
    return [{key: median(each[key] for each in results) for key in results[0]} for results in zip(*rounds, strict=True)]


def load(subject, steps):
    return lambda: wrk.run(subject.url, steps, SECONDS)


def inviting(subject):
    def run():
        result = wrk.run(subject.url, subject.invite(), SECONDS)
        subject.settle()
        return result

    return run


def report(what, one, other, unit):
    print(f"| {what} | {one:,.1f} {unit} | {other:,.1f} {unit} | {one / other:.2f} |", flush=True)


def plugipay(stack, databases=None, program=None):
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    ours = Plugipay(folder, databases or Sqlite(folder), program)
    stack.callback(ours.stop)
    return ours


def compare(one, other):
    for subject in [one, other]:
        forget_peak(subject.process)
    first, second = in_turn(load(one, one.team()), load(other, other.team()))
    report("Team page", first["rate"], second["rate"], "/s")
    report("Team page, p99", first["p99"], second["p99"], "ms")
    report("Peak memory", memory(one.process, "VmHWM"), memory(other.process, "VmHWM"), "MB")
    first, second = in_turn(load(one, one.switch()), load(other, other.switch()))
    report("Switch and reload", first["rate"] / 2, second["rate"] / 2, "/s")
    first, second = in_turn(inviting(one), inviting(other))
    report("Invitation", first["rate"], second["rate"], "/s")


def peer(stack):
    """Plugipay, then Better Auth"""
    ours, theirs = plugipay(stack), Peer(Path(stack.enter_context(tempfile.TemporaryDirectory())))
    stack.callback(theirs.stop)
    compare(ours, theirs)
    team, health = in_turn(load(ours, ours.team()), load(ours, [wrk.Step("/healthz", "ok")]))
    report("Team page, beside our /healthz", team["rate"], health["rate"], "/s")

    strangers = [(each, each.hidden_fields()) for each in (Client(ours.server) for _ in range(24))]
    fields = {"email": "nobody@example.com", "password": PASSWORD}
    with repeating(*(lambda _, c=c, h=h: c.request("POST", "/signin", data={**h, **fields}) for c, h in strangers)):
        forget_peak(ours.process)
        [busy] = in_turn(load(ours, ours.team()))
        peak = memory(ours.process, "VmHWM")
    report(f"Team page during 24 sign-ins at once (peak {peak:.0f} MB), beside quiet", busy["rate"], team["rate"], "/s")


def languages(stack):
    """The team page in each language, then with the program that EARLIER_PROGRAM names"""
    ours, earlier = plugipay(stack), plugipay(stack, program=os.environ["EARLIER_PROGRAM"])
    [english], [indonesian] = ours.team(), ours.team()
    english.headers["accept-language"], indonesian.headers["accept-language"] = "en-US,en;q=0.9", "id-ID,id;q=0.9"
    indonesian.expect = "20 anggota"
    *rates, before = in_turn(load(ours, [english]), load(ours, [indonesian]), load(earlier, earlier.team()))
    for name, each in zip(["English", "Indonesian"], rates, strict=True):
        report(name, each["rate"], before["rate"], "/s")


def postgres(stack):
    """PostgreSQL, then SQLite"""
    compare(plugipay(stack, Postgres(stack.enter_context(Cluster(fsync="on")))), plugipay(stack))


def sized(stack, times):
    ours = plugipay(stack)
    ours.viewer.get("/w/aaa")
    ours.key = ours.viewer.add_key()[0]
    ours.payments = 100_000 * times
    file = ours.databases.folder / "id-jakarta.db"
    seed.fill(file, ours.forms[0]["_workspace"], 1000 * times, ours.payments, 10_000 * times)
    ours.server.command("jobs", "list")
    return ours


def export(ours):
    def work():
        assert bulk.download(ours, "payments.csv") == ours.payments + 1

    return bulk.measured(ours, work)


def beside_neighbour(ours, during, work):
    """Does the work once, and reports a neighbour's figures in its first 20 seconds. Returns the work's own."""
    write = [ours.post(1, "/dashboard/customers", "/dashboard/customers/", name="UNIQUE")]
    neighbour = [load(ours, ours.team(1)), load(ours, write)]
    quiet = in_turn(*neighbour)
    with ThreadPoolExecutor(1) as aside:
        running = aside.submit(work)
        busy = in_turn(*neighbour)
        assert not running.done(), running.result()
    for what, one, other in zip(["team page", "write"], busy, quiet, strict=True):
        report(f"A neighbour's {what} during {during}, p99", one["p99"], other["p99"], "ms")
    return running.result()


def importing(stack):
    """An import of 100,000 customers, then of 10,000; or busy, then quiet"""
    large, small = (bulk.import_customers(plugipay(stack), count) for count in [100_000, 10_000])
    report("Import", large["seconds"], small["seconds"], "s")
    report("Its added memory", large["more"], small["more"], "MB")
    ours = plugipay(stack)
    beside_neighbour(ours, "an import", lambda: bulk.import_customers(ours, 100_000))


def takeout(stack):
    """Busy, then quiet"""
    ours = sized(stack, 10)
    whole = beside_neighbour(ours, "the ZIP", lambda: bulk.measured(ours, lambda: bulk.download(ours, "workspace.zip")))
    print(f"| The ZIP of a million payments | {whole['seconds']:.0f} s | {whole['more']:.1f} MB more memory |")


def size(stack):
    """Ten times the data, then the base; or busy, then quiet"""
    large, small = sized(stack, 10), sized(stack, 1)
    page = large.viewer.get("/dashboard")
    assets = [large.viewer.get(path) for path in set(re.findall(r'"(/assets/[^"]+)"', page.text))]
    report("First view, beside the goal", sum(each.num_bytes_downloaded for each in [page, *assets]) / 1e3, 50, "KB")
    pages = {
        "Overview": lambda ours: ours.get("/dashboard", "Sample Payer"),
        "Team": lambda ours: ours.team()[0],
        "Payments": lambda ours: ours.get("/dashboard/payments", "Sample Payer"),
        "Payments, halfway": lambda ours: ours.get(
            f"/dashboard/payments?after=pay_{ours.payments // 2:026X}", "Sample Payer"
        ),
        "Balance": lambda ours: ours.get("/dashboard/balance", "Indonesian rupiah"),
        "Statement": lambda ours: ours.get("/dashboard/reports", "Takings"),
        "An account in the ledger": lambda ours: ours.get("/dashboard/balance/ledger?account=sales", "Sample Payer"),
        "Audit log": lambda ours: ours.get("/dashboard/audit-log", "Person0 created"),
        "Audit log, with buyers": lambda ours: ours.get("/dashboard/audit-log?show=mode", "A buyer made"),
        "Search": lambda ours: ours.get("/dashboard/search?q=buyer12", "buyer12@example.com"),
        "API list": lambda ours: wrk.Step(
            "/api/v1/payments", '"hasMore":true', {"authorization": f"Bearer {ours.key}"}
        ),
    }
    for name, step in pages.items():
        first, second = in_turn(*(load(ours, [step(ours)]) for ours in [large, small]))
        report(f"{name}, p50", first["p50"], second["p50"], "ms")
    first, second = in_turn(lambda: export(large), lambda: export(small))
    report(f"Export ({first['more']:.1f} MB more memory)", first["seconds"], second["seconds"], "s")

    write = [large.post(1, "/dashboard/customers", "/dashboard/customers/", name="UNIQUE")]
    neighbour = [load(large, large.team(1)), load(large, write)]
    quiet = in_turn(*neighbour)
    with repeating(lambda _: export(large)):
        exported = in_turn(*neighbour)
    large.viewer.act("/dashboard/settings/workspace/archive", confirm_slug="aaa")
    large.databases.sql("id-jakarta", "UPDATE workspaces SET archived_at = 0 WHERE slug = 'aaa'")
    large.databases.sql("id-jakarta", "UPDATE jobs SET run_at = 0 WHERE lane = 'purge'")
    purged = in_turn(*neighbour)
    assert large.databases.sql("id-jakarta", "SELECT 1 FROM jobs WHERE lane = 'purge' AND run_at > 0"), (
        "no purge was running"
    )
    for during, results in [("an export", exported), ("a purge", purged)]:
        for work, busy, calm in zip(["team page", "write"], results, quiet, strict=True):
            report(f"A neighbour's {work} during {during}, p99", busy["p99"], calm["p99"], "ms")


def upgrade(stack):
    """The first release's data with a million payments, then with a tenth of that"""

    def run(payments):
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        server, started = Server(folder, "payouts", "list", **released.install(folder, payments)), time.monotonic()
        server.launch()
        peak = 0
        # The peak that `wait4` gives would include this script's own, from before the program replaced it.
        while (status := server.process.poll()) is None:
            marks = re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())
            peak = int(marks[0]) if marks else peak
            time.sleep(0.02)
        seconds = time.monotonic() - started
        assert status == 0 and "The books balance" in server.command("ledger", "verify")
        return seconds, peak / 1024

    large, small = run(1_000_000), run(100_000)
    report("Upgrade", large[0], small[0], "s")
    report("Its peak memory", large[1], small[1], "MB")


def neighbours_on_sqlite(_):
    """A quiet workspace on SQLite: alone, then beside its neighbour"""
    neighbours.measure(None)


def neighbours_on_postgres(stack):
    """A quiet workspace on PostgreSQL: alone, then beside its neighbour"""
    neighbours.measure(stack.enter_context(Cluster(fsync="on")))


if __name__ == "__main__":
    parts = [peer, size, importing, takeout, upgrade, postgres, neighbours_on_sqlite, neighbours_on_postgres]
    parts += [languages] if "EARLIER_PROGRAM" in os.environ else []
    for part in [part for part in parts if part.__name__ in sys.argv or len(sys.argv) == 1]:
        print(f"\n{part.__doc__}, and the ratio:", flush=True)
        with ExitStack() as stack:
            part(stack)
