"""Imports, exports and a purge, and what they do to a neighbour."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from statistics import mean
from types import SimpleNamespace

import large_workspace
from client import Client, repeating
from databases import Postgres, Sqlite
from harness import Server, eventually
from measure import in_turn, load, report
from postgres import Cluster
from size import sized
from subjects import folder_in, forget_peak, memory, plugipay


def measured(ours, work):
    forget_peak(ours.process)
    before, started = memory(ours.process, "VmRSS"), time.monotonic()
    work()
    return {"seconds": time.monotonic() - started, "more": memory(ours.process, "VmHWM") - before}


def import_customers(ours, count):
    """From the upload to the last customer, in the workspace that the viewer is in."""
    rows = (f"Sample Buyer{n},buyer{n}@example.com,+62 812-{n // 10_000:04}-{n % 10_000:04},C{n}" for n in range(count))
    file = "\n".join(["name,email,phone,customer id", *rows]).encode()

    def work():
        ours.viewer.start_import(file)
        done = f"SELECT 1 FROM imports WHERE state = 'succeeded' AND added = {count}"
        eventually(lambda: ours.databases.sql("id-jakarta", done), "the import", seconds=900)

    return measured(ours, work)


def download(ours, name):
    """Reads an export as fast as it comes, and counts its lines."""
    with ours.viewer.http.stream("GET", f"{ours.url}/dashboard/reports/exports/{name}") as reply:
        return sum(chunk.count(b"\n") for chunk in reply.raise_for_status().iter_raw())


def export(ours):
    def work():
        assert download(ours, "payments.csv") == ours.payments + 1

    return measured(ours, work)


def beside_neighbour(ours, during, work):
    """Does the work once, and reports a neighbour's figures in its first 20 seconds. Returns the work's own."""
    write = ours.post(1, "/dashboard/customers", "/customers/cus_", name="UNIQUE")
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
    # The machine's speed varies between minutes, so small imports are repeated while the large one runs.
    with ThreadPoolExecutor(1) as aside:
        running, repeats = aside.submit(import_customers, plugipay(stack), 100_000), []
        while not running.done():
            with ExitStack() as own:
                repeats.append(import_customers(plugipay(own), 10_000))
    # The last had the machine to itself for a while.
    large, small = running.result(), {key: mean(each[key] for each in repeats[:-1]) for key in repeats[0]}
    report("Import", large["seconds"], small["seconds"], "s")
    report("Its added memory", large["more"], small["more"], "MB")
    ours = plugipay(stack)
    beside_neighbour(ours, "an import", lambda: import_customers(ours, 100_000))


def takeout(stack):
    """Busy, then quiet"""
    ours = sized(stack, 10)
    whole = beside_neighbour(ours, "the ZIP", lambda: measured(ours, lambda: download(ours, "workspace.zip")))
    print(f"| The ZIP of a million payments | {whole['seconds']:.0f} s | {whole['more']:.1f} MB more memory |")


def exporting(stack):
    """A million payments, then a tenth of that; or busy, then quiet"""
    large, small = sized(stack, 10), sized(stack, 1)
    first, second = in_turn(lambda: export(large), lambda: export(small))
    report(f"Export ({first['more']:.1f} MB more memory)", first["seconds"], second["seconds"], "s")

    write = large.post(1, "/dashboard/customers", "/customers/cus_", name="UNIQUE")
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


def copy_to_postgres(stack):
    """Copying 100,000 customers to PostgreSQL, then 10,000"""
    cluster = stack.enter_context(Cluster(fsync="on"))

    def run(count):
        folder = folder_in(stack)
        with Server(folder) as server:
            Client(server).sign_up("Dewi").open_workspace("Acme")
        large_workspace.fill(Sqlite(folder), count)
        targets, started = Postgres(cluster).urls, time.monotonic()
        server.command("copy-to-postgres", *(f"--{name}={url}" for name, url in targets.items()))
        return time.monotonic() - started

    report("`copy-to-postgres`", run(100_000), run(10_000), "s")


def first_import_on_postgres(stack):
    """A first import on PostgreSQL of 30,000 customers, then of 3,000"""
    cluster = stack.enter_context(Cluster(fsync="on"))

    def run(count):
        databases = Postgres(cluster)
        with Server(folder_in(stack), **databases.settings) as server:
            viewer = Client(server).sign_up("Dewi").open_workspace("Acme")
            return import_customers(SimpleNamespace(viewer=viewer, databases=databases, process=server.process), count)

    report("A first import", run(30_000)["seconds"], run(3_000)["seconds"], "s")
