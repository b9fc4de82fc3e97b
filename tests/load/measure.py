"""Taking turns, and reporting."""

import os
from statistics import median

import wrk

ROUNDS, SECONDS = int(os.environ.get("ROUNDS", 5)), int(os.environ.get("SECONDS_A_RUN", 2))


def in_turn(*runs):
    """Takes the runs in turn, round after round. Returns the medians of each."""
    rounds = [[run() for run in runs] for _ in range(ROUNDS)]
    return [{key: median(each[key] for each in results) for key in results[0]} for results in zip(*rounds, strict=True)]


def load(subject, step):
    return lambda: wrk.run(subject.url, step, SECONDS)


def report(what, one, other, unit):
    print(f"| {what} | {one:,.1f} {unit} | {other:,.1f} {unit} | {one / other:.2f} |", flush=True)
