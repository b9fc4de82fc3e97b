"""Pages and an upgrade, with ten times the data."""

import re
import time
from pathlib import Path

import released
import seed
import wrk
from harness import Server
from measure import in_turn, load, report
from subjects import folder_in, plugipay


def sized(stack, times):
    ours = plugipay(stack)
    ours.viewer.get("/w/aaa")
    ours.key = ours.viewer.add_key()[0]
    ours.payments = round(100_000 * times)
    file = ours.databases.folder / "id-jakarta.db"
    seed.fill(file, ours.forms[0]["_workspace"], round(1000 * times), ours.payments, round(10_000 * times))
    seed.enter_in_ledger(ours)
    ours.viewer.take_test_payment()
    ours.payments += 1
    return ours


def size(stack):
    """Ten times the data, then the base; or busy, then quiet"""
    large, small = sized(stack, 10), sized(stack, 1)
    page = large.viewer.get("/dashboard")
    assets = [large.viewer.get(path) for path in set(re.findall(r'"(/assets/[^"]+)"', page.text))]
    report("First view, beside its limit", sum(each.num_bytes_downloaded for each in [page, *assets]) / 1e3, 120, "KB")
    pages = {
        "Overview": lambda ours: ours.get("/dashboard", "Sample Payer"),
        "Team": lambda ours: ours.team(),
        "Payments": lambda ours: ours.get("/dashboard/payments", "Sample Payer"),
        "Payments, halfway": lambda ours: ours.get(
            f"/dashboard/payments?after=pay_{ours.payments // 2:026X}", "Sample Payer"
        ),
        "Invoices": lambda ours: ours.get("/dashboard/invoices", "Sample Buyer"),
        "Invoices past due": lambda ours: ours.get("/dashboard/invoices?status=past_due", "Sample Buyer"),
        "Refunds": lambda ours: ours.get("/dashboard/refunds", "Rp50.000"),
        "Balance": lambda ours: ours.get("/dashboard/balance", "Nothing is held"),
        "Statement": lambda ours: ours.get("/dashboard/reports", "Gross sales"),
        "An account in the ledger": lambda ours: ours.get("/dashboard/balance/ledger?account=sales", "Sample Payer"),
        "Audit log": lambda ours: ours.get("/dashboard/audit-log", "Person0 created"),
        "Audit log, with buyers": lambda ours: ours.get("/dashboard/audit-log?show=mode", "A buyer made"),
        "Search": lambda ours: ours.get("/dashboard/search?q=buyer12", "buyer12@example.com"),
        "API list": lambda ours: wrk.Step(
            "/api/v1/payments", '"hasMore":true', {"authorization": f"Bearer {ours.key}"}
        ),
    }
    for name, step in pages.items():
        first, second = in_turn(*(load(ours, step(ours)) for ours in [large, small]))
        report(f"{name}, p50", first["p50"], second["p50"], "ms")
    first, second = in_turn(*(load(large, pages[name](large)) for name in ["Overview", "Team"]))
    report("Overview, beside the team page, p50", first["p50"], second["p50"], "ms")


def upgrade(stack):
    """The first release's data with a million payments, then with a tenth of that"""

    def run(payments):
        folder = folder_in(stack)
        server, started = Server(folder, "upgrade", **released.install(folder, payments)), time.monotonic()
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
