"""The operator's list and batch, for ten times as many workspaces."""

import subprocess
import tempfile
import time
from pathlib import Path

from measure import report
from merchants import server_with_payouts_due


def timed(server, *arguments):
    """Seconds and peak megabytes of one command."""
    started = time.monotonic()
    command = ["/usr/bin/time", "--format=%M", server.program, *arguments]
    done = subprocess.run(command, cwd=server.folder, env=server.environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return time.monotonic() - started, int(done.stderr.split()[-1]) / 1024


def run_commands(stack, count):
    server = server_with_payouts_due(Path(stack.enter_context(tempfile.TemporaryDirectory())), count)
    figures = {
        "workspace list": timed(server, "workspace", "list"),
        "workspace show": timed(server, "workspace", "show", "acme"),
        "user show": timed(server, "user", "show", "dewi@example.com"),
        **{f"{what} list": timed(server, what, "list") for what in ["payouts", "invoices", "suspense", "user", "jobs"]},
        "revenue": timed(server, "revenue", "--month", time.strftime("%Y-%m")),
        "payouts batch": timed(server, "payouts", "batch", "--out", "week.csv"),
    }
    rows = (server.folder / "week.csv").read_text()
    assert rows.count("po_") == count
    (server.folder / "week.csv").write_text(rows.replace(',"",""\n', ',"TRX-1",""\n'))
    figures["payouts settle"] = timed(server, "payouts", "settle", "week.csv")
    assert "po_" not in server.command("payouts", "list", "--in-transit")
    return figures


def paying_out(stack):
    """With 10,000 workspaces that each have a payout due, then with 1,000"""
    large, small = run_commands(stack, 10_000), run_commands(stack, 1_000)
    for command in large:
        report(f"`{command}`", large[command][0] * 1000, small[command][0] * 1000, "ms")
        report("Its peak memory", large[command][1], small[command][1], "MB")
