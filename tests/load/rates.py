"""How many requests a second: beside the peers, on PostgreSQL, in a crowd and in each language."""

import os
import time

import wrk
from client import Client, repeating
from crowd import add_members, add_workspaces
from databases import Postgres
from harness import PASSWORD
from measure import SECONDS, in_turn, load, report
from peers import BetterAuth, PocketBase
from postgres import Cluster
from subjects import folder_in, forget_peak, memory, plugipay


def switching(subject):
    people = subject.switches()
    return lambda: wrk.run_linked(subject.url, people, SECONDS)


def inviting(subject):
    def run():
        result = wrk.run(subject.url, subject.invite(), SECONDS)
        ended = time.monotonic()
        subject.settle()
        return {**result, "mailed": result["rate"] * SECONDS / (SECONDS + time.monotonic() - ended)}

    return run


def compare_team(one, other):
    for subject in [one, other]:
        forget_peak(subject.process)
    first, second = in_turn(load(one, one.team()), load(other, other.team()))
    report("Team page", first["rate"], second["rate"], "/s")
    report("Team page, p99", first["p99"], second["p99"], "ms")
    report("Peak memory", memory(one.process, "VmHWM"), memory(other.process, "VmHWM"), "MB")
    report("Memory other than the program's file", *(memory(each.process, "RssAnon") for each in [one, other]), "MB")


def compare_writes(one, other, condition=""):
    first, second = in_turn(switching(one), switching(other))
    report(f"Switch and reload{condition}", first["rate"] / 2, second["rate"] / 2, "/s")
    first, second = in_turn(inviting(one), inviting(other))
    report(f"Invitation{condition}", first["rate"], second["rate"], "/s")
    report(f"Invitation{condition}, until our last mail has left", first["mailed"], second["rate"], "/s")


def compare(one, other):
    compare_team(one, other)
    compare_writes(one, other)


def pocketbase(stack):
    """Plugipay, then PocketBase"""
    ours, theirs = plugipay(stack), PocketBase(folder_in(stack))
    stack.callback(theirs.stop)
    compare_team(ours, theirs)


def better_auth(stack):
    """Plugipay, then Better Auth"""
    ours, theirs = plugipay(stack), BetterAuth(folder_in(stack))
    stack.callback(theirs.stop)
    compare(ours, theirs)
    team, health = in_turn(load(ours, ours.team()), load(ours, wrk.Step("/healthz", "ok")))
    report("Team page, beside our /healthz", team["rate"], health["rate"], "/s")

    strangers = [(each, each.hidden_fields()) for each in (Client(ours.server) for _ in range(24))]
    fields = {"email": "nobody@example.com", "password": PASSWORD}
    with repeating(*(lambda _, c=c, h=h: c.request("POST", "/signin", data={**h, **fields}) for c, h in strangers)):
        forget_peak(ours.process)
        [busy] = in_turn(load(ours, ours.team()))
        peak = memory(ours.process, "VmHWM")
    report(f"Team page during 24 sign-ins at once (peak {peak:.0f} MB), beside quiet", busy["rate"], team["rate"], "/s")


def postgres(stack):
    """PostgreSQL, then SQLite"""
    compare(plugipay(stack, Postgres(stack.enter_context(Cluster(fsync="on")))), plugipay(stack))


def many_and_few(stack):
    many, few = plugipay(stack), plugipay(stack)
    add_workspaces(many.databases, many.viewer.email, 197)
    return many, few


def compare_among_workspaces(many, few, path):
    first, second = in_turn(*(load(ours, ours.get(path, "Sign out")) for ours in [many, few]))
    report(f"{path} among workspaces", first["rate"], second["rate"], "/s")


def crowds(stack):
    """200 workspaces, then 3; or 1,000 members, then 50"""
    many, few = many_and_few(stack)
    for path in ["/dashboard", "/dashboard/team", "/dashboard/payments"]:
        compare_among_workspaces(many, few, path)
    add_members(few.databases, "aaa", 980)
    add_members(few.databases, "bbb", 30)
    pages = [few.get("/dashboard/team", "1000 members"), few.get("/dashboard/team", "50 members", index=1)]
    first, second = in_turn(*(load(few, page) for page in pages))
    report("Team page among members", first["rate"], second["rate"], "/s")


def languages(stack):
    """The team page in each language, then with the program that EARLIER_PROGRAM names"""
    ours, earlier = plugipay(stack), plugipay(stack, program=os.environ["EARLIER_PROGRAM"])
    english, indonesian = ours.team(), ours.team()
    english.headers["accept-language"], indonesian.headers["accept-language"] = "en-US,en;q=0.9", "id-ID,id;q=0.9"
    indonesian.expect = "20 anggota"
    *rates, before = in_turn(load(ours, english), load(ours, indonesian), load(earlier, earlier.team_by_cookie()))
    for name, each in zip(["English", "Indonesian"], rates, strict=True):
        report(name, each["rate"], before["rate"], "/s")
