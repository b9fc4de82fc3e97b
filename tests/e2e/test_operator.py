"""Batches of payouts when the command is killed, through LibreOffice, and on a terminal."""

import csv
import os
import pty
import re
import subprocess

from databases import Sqlite
from harness import eventually
from merchants import server_with_payouts_due

COUNT = 300


def ids_in(path):
    return [row["id"] for row in csv.DictReader(path.open(encoding="utf-8-sig"))]


def kill_midway(server, status, *arguments):
    """Kills the command once it has given some payouts that status. Returns how many have it."""

    def count():
        return Sqlite(server.folder).sql("id-jakarta", f"SELECT count(*) FROM payouts WHERE status = '{status}'")[0][0]

    process = server.spawn(*arguments)
    eventually(count, "progress")
    process.kill()
    process.wait()
    return count()


def test_killed_commands_leave_each_payout_in_one_batch_and_libreoffice_can_fill_in_the_results(tmp_path):
    server = server_with_payouts_due(tmp_path, COUNT)
    sent = kill_midway(server, "in_transit", "payouts", "batch", "--out", "first.csv")
    assert 0 < sent < COUNT and not (tmp_path / "first.csv").exists()
    [batch] = set(re.findall(r"batch_\w+", server.command("payouts", "list", "--in-transit")))
    server.command("payouts", "batch", "--out", "rest.csv")
    server.command("payouts", "batch", "--again", batch, "--out", "first.csv")
    first, rest = ids_in(tmp_path / "first.csv"), ids_in(tmp_path / "rest.csv")
    assert (len(first), len(first + rest), len(set(first + rest))) == (sent, COUNT, COUNT)

    rows = (tmp_path / "first.csv").read_text() + (tmp_path / "rest.csv").read_text().partition("\n")[2]
    (tmp_path / "results.csv").write_text(rows.replace(',"",""\n', ',202701040001,""\n'))
    profile = f"-env:UserInstallation=file://{tmp_path}/profile"
    command = ["soffice", profile, "--headless", "--infilter=CSV:44,34,76", "--convert-to", "xlsx", "results.csv"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    paid = kill_midway(server, "paid", "payouts", "settle", "results.xlsx")
    assert paid < COUNT and f"Recorded before: {paid} payout" in server.command("payouts", "settle", "results.xlsx")
    results = Sqlite(tmp_path).sql("id-jakarta", "SELECT status, bank_reference, count(*) FROM payouts GROUP BY 1, 2")
    assert results == [("paid", "202701040001", COUNT)]


def test_a_terminal_gets_aligned_columns_and_totals(tmp_path):
    server = server_with_payouts_due(tmp_path, 12)
    reader, terminal = pty.openpty()
    command = [server.program, "payouts", "list"]
    subprocess.run(command, cwd=tmp_path, env=server.environment(), stdout=terminal, check=True)
    os.close(terminal)
    header, *rows, totals = os.read(reader, 4096).decode().splitlines()
    assert len(rows) == 12 and totals.split() == ["12", "payouts", "Rp1.165.200"]
    amount_ends = {re.search(r"amount|Rp\S+", line).end() for line in [header, *rows, totals]}
    assert len(amount_ends) == 1
