"""The first release's sample installation, with any number of made-up managed payments added."""

import sqlite3
from contextlib import closing

from harness import ROOT

SAMPLE = ROOT / "tests/formats/1"
PAYMENT, FEE = 100_000, 2_900


def install(folder, payments):
    """Returns the settings that open it."""
    (folder / "data").mkdir(parents=True)
    released = [
        line.split()[1] for line in (SAMPLE / "interface.txt").read_text().splitlines() if line.startswith("migration ")
    ]
    for name in ["directory", "id-jakarta", "sg-singapore"]:
        ours = [each.rstrip(":") for each in released if each.startswith("directory") == (name == "directory")]
        schema = "".join((ROOT / "migrations" / each / "up.sql").read_text() for each in ours)
        with closing(sqlite3.connect(folder / f"data/{name}.db")) as connection:
            connection.executescript(f"BEGIN; {schema} {(SAMPLE / f'{name}.sql').read_text()} COMMIT;")
            if name == "id-jakarta":
                add_payments(connection, payments)
    return {"secret_key": (SAMPLE / "sample.key").read_text().strip()}


def add_payments(connection, count):
    connection.executescript(f"""
        PRAGMA cache_size = -500000;
        WITH RECURSIVE numbers (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers LIMIT {count})
        INSERT INTO payments (workspace_id, mode, id, status, amount, refunded, currency, method, receipt_number,
            issuer_name, lines, created_at, fee, fee_currency, is_managed)
        SELECT id, 'live', printf('pay_%026X', n), 'succeeded', {PAYMENT}, 0, 'IDR', 'xendit', 'R' || n,
            'Sample', '[]', 1792000000000 + n * 1000, {FEE}, 'IDR', TRUE
        FROM numbers, workspaces WHERE slug = 'acme';
        UPDATE balances SET amount = amount + {count * (PAYMENT - FEE)} WHERE currency = 'IDR';
    """)
