"""The operator's commands, for ten times as many workspaces or payments."""

import json
import re
import subprocess
import time

from harness import PROGRAM
from measure import report
from merchants import server_with_payouts_due
from size import sized
from subjects import folder_in

# The parts `upgrade` and `copy_to_postgres` time two of these, and the third is a server.
TIMED_ELSEWHERE = ["upgrade", "copy-to-postgres", "demo"]


def command_names(*parent):
    """Every command that `--help` lists."""
    text = subprocess.check_output([PROGRAM, *parent, "--help"], text=True)
    listed = re.findall(r"^  (?!help)([a-z][a-z-]*)", text.partition("Commands:")[2].partition("\n\n")[0], re.MULTILINE)
    return [name for each in listed for name in command_names(*parent, each)] or [" ".join(parent)]


class Timings:
    """The milliseconds and peak megabytes of each command, from its first run."""

    def __init__(self, server):
        self.server, self.figures = server, {}

    def run(self, name, *arguments, status=0):
        server, started = self.server, time.monotonic()
        command = ["/usr/bin/time", "--format=%M", server.program, *name.split(), *arguments]
        done = subprocess.run(command, cwd=server.folder, env=server.environment(), capture_output=True, text=True)
        assert done.returncode == status, f"{name}: {done.stdout[-500:]}{done.stderr}"
        self.figures.setdefault(name, ((time.monotonic() - started) * 1000, int(done.stderr.split()[-1]) / 1024))
        return done.stdout


def look_and_change(run):
    reason, owner = "--reason=Benchmark", "dewi@example.com"
    for what in ["workspace", "invoices", "suspense", "user", "jobs"]:
        run(f"{what} list")
    run("workspace show", "acme")
    run("user show", owner)
    run("revenue", "--month", time.strftime("%Y-%m"))
    run("check")
    # The copied workspaces have no signed log, so each is read and then reported.
    run("audit verify", status=1)
    run("jobs retry", "--all")
    run("workspace approve", "acme")
    run("workspace set-fees", "acme", "--managed-basis-points=250")
    run("workspace suspend", "acme", reason)
    run("workspace unsuspend", "acme")


def pay_out(run, folder, count):
    *_, paid, failed, cancelled = (payout["id"] for payout in json.loads(run("payouts list", "--json")))
    run("payouts mark-in-transit", paid)
    run("payouts mark-paid", paid, "--reference=TRX-0")
    run("payouts mark-in-transit", failed)
    run("payouts mark-failed", failed)
    run("payouts cancel", cancelled)
    run("payouts batch", "--out=week.csv")
    rows = (folder / "week.csv").read_text()
    assert rows.count("po_") == count - 3
    (folder / "week.csv").write_text(rows.replace(',"",""\n', ',"TRX-1",""\n'))
    run("payouts settle", "week.csv")
    assert "po_" not in run("payouts list", "--in-transit")


def among_workspaces(stack, count):
    timings = Timings(server_with_payouts_due(folder_in(stack), count))
    look_and_change(timings.run)
    pay_out(timings.run, timings.server.folder, count)
    return timings.figures


def among_payments(stack, times):
    ours = sized(stack, times)
    ours.stop()
    # The small workspaces beside the large one are not whole: they have no people and no ledger.
    for table in ["payments", "memberships"]:
        ours.databases.sql("id-jakarta", f"DELETE FROM {table} WHERE workspace_id LIKE 'ws_000%'")
    ours.databases.sql("id-jakarta", "DELETE FROM workspaces WHERE slug LIKE 'other-%'")
    run, reason = (timings := Timings(ours.server)).run, "--reason=Benchmark"
    run("ledger verify")
    run("jobs clean-up")
    run("key reseal")
    run("backup", "backup")
    run("user suspend", "person0@example.com", reason)
    run("user unsuspend", "person0@example.com")
    run("user set-email", "person1@example.com", "--to=moved@example.com")
    run("workspace set-owner", "aaa", "--to=person2@example.com", reason)
    # A workspace does not move with audit entries that are not signed.
    ours.databases.sql("id-jakarta", "DELETE FROM audit_entries WHERE hash = ''")
    run("workspace move", "aaa", "--to=sg-singapore")
    run("after-restore")
    run("payouts release")
    return timings.figures


def commands(stack):
    """With 10,000 workspaces that each have a payout due, then 1,000; or 100,000 payments, then 10,000"""
    large = among_workspaces(stack, 10_000) | among_payments(stack, 1)
    small = among_workspaces(stack, 1_000) | among_payments(stack, 0.1)
    for name, (milliseconds, megabytes) in large.items():
        report(f"`{name}` ({megabytes:.0f} MB)", milliseconds, small[name][0], "ms")
    untimed = [name for name in command_names() if name not in [*large, *TIMED_ELSEWHERE]]
    print("Not timed, since the sample data has nothing for them to act on:", ", ".join(untimed))
