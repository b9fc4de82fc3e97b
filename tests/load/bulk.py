"""Importing customers and exporting a whole workspace."""

import time

from harness import eventually
from subjects import forget_peak, memory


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
