"""Experiments that take a cost away altogether, to show how far tuning it could go."""

import tempfile
from pathlib import Path

from databases import Postgres, Sqlite
from harness import Server
from measure import in_turn, load, report
from peers import BetterAuth, PocketBase
from postgres import Cluster
from rates import compare_writes
from subjects import Plugipay, folder_in, memory, plugipay


def ticks_of(processes):
    """The processor time that they have used."""
    stats = (Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split() for process in processes)
    return sum(int(fields[11]) + int(fields[12]) for fields in stats)


def without_a_team(stack, better_auth):
    ours, pocketbase = plugipay(stack), PocketBase(folder_in(stack))
    stack.callback(pocketbase.stop)
    ours.databases.sql("id-jakarta", "DELETE FROM memberships WHERE role <> 'owner'")
    alone = load(ours, ours.get("/dashboard/team", "1 member"))
    own, *peers = in_turn(alone, *(load(peer, peer.team()) for peer in [pocketbase, better_auth]))
    for name, peer in zip(["PocketBase", "Better Auth"], peers, strict=True):
        report(f"A team of one, beside {name}'s twenty", own["rate"], peer["rate"], "/s")
    with Server(folder_in(stack)) as idle:
        sizes = memory(idle.process, "VmRSS"), memory(pocketbase.process, "VmRSS")
    report("Memory before the first page, beside PocketBase's after its load", *sizes, "MB")


def without_a_disk(stack, better_auth):
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(dir="/dev/shm")))
    ours = Plugipay(folder, Sqlite(folder))
    stack.callback(ours.stop)
    compare_writes(ours, better_auth, " in memory, beside Better Auth on disk")


def share_of_postgres(stack):
    """PostgreSQL's processes, then ours"""
    cluster = stack.enter_context(Cluster(fsync="on"))
    ours = plugipay(stack, Postgres(cluster))
    team = load(ours, ours.team())
    # This fills the pools, so that the same processes serve the measured turns.
    team()
    sides = cluster.workers(), [ours.process.pid]
    before = [ticks_of(side) for side in sides]
    in_turn(team)
    used = (ticks_of(side) - earlier for side, earlier in zip(sides, before, strict=True))
    report("PostgreSQL's processor time for team pages, beside ours", *used, "ticks")


def bounds(stack):
    """Plugipay with a cost taken away, then a peer as it is"""
    better_auth = BetterAuth(folder_in(stack))
    stack.callback(better_auth.stop)
    without_a_team(stack, better_auth)
    without_a_disk(stack, better_auth)
