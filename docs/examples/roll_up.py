"""Joins a month's statements from several workspaces into one CSV, with a total for each currency.

PLUGIPAY_URL=https://pay.example.com PLUGIPAY_KEYS="pk_live_… pk_live_…" python roll_up.py 2027-01

Give one read-only key for each workspace. Amounts are in each currency's smallest unit.
"""

import csv
import os
import sys
from collections import Counter, defaultdict
from typing import Any

from plugipay import PlugipayClient, PlugipayError

AMOUNTS: list[str] = [
    *["opening", "grossSales", "refunds", "reversals", "fees", "payouts"],
    *["ownAccounts", "plugipayInvoicesPaid", "adjustments", "closing", "tax"],
]


def statements(key: str, month: str) -> list[dict[str, Any]]:
    """A workspace has a statement for each currency that it has used."""
    path = f"/api/v1/reports/statement?month={month}"
    with PlugipayClient(api_key=key, base_url=os.environ["PLUGIPAY_URL"]) as client:
        try:
            first = client.request(method="GET", path=path)
        except PlugipayError as error:
            sys.exit(f"The key {key[:12]}… was refused: {error}")
        currencies = first["currencies"] or [first["currency"]]
        return [client.request(method="GET", path=f"{path}&currency={currency}") for currency in currencies]


def main(month: str) -> None:
    rows = [row for key in os.environ["PLUGIPAY_KEYS"].split() for row in statements(key, month)]
    if len({(row["workspace"], row["currency"]) for row in rows}) < len(rows):
        sys.exit("Two of the keys belong to one workspace, which would be counted twice.")
    if len({row["mode"] for row in rows}) > 1:
        sys.exit("Test and live keys are mixed, which would add pretend money to real money.")
    totals: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for row in rows:
        totals[row["currency"]].update({name: row[name] for name in AMOUNTS})
        if not row["closed"]:
            print(f"{month} has not ended in {row['workspace']}, so its figures can change.", file=sys.stderr)

    output = csv.DictWriter(sys.stdout, ["workspace", "mode", "currency", *AMOUNTS], extrasaction="ignore")
    output.writeheader()
    output.writerows(rows)
    output.writerows({"workspace": "Total", "currency": currency, **sums} for currency, sums in sorted(totals.items()))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
