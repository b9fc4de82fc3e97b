"""A quiet workspace's figures beside a neighbour in trouble, and with none."""

import os
import tempfile
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, nullcontext
from pathlib import Path
from statistics import median, quantiles
from urllib.parse import urlencode

import wrk
from client import Client, repeating
from databases import Postgres, Sqlite
from harness import Receiver, Server, Tarpit, eventually
from plugipay import PlugipayClient
from postgres import Cluster
from relay import Relay
from subjects import FORM, forget_peak, memory

TRIES = 7


class Town:
    """A server with a quiet merchant and a busy one. Without a cluster it is on SQLite."""

    def __init__(self, stack, cluster, singapore=None, program=None):
        folder, self.relay = Path(stack.enter_context(tempfile.TemporaryDirectory())), Relay()
        self.databases = Postgres(cluster) if cluster else Sqlite(folder)
        if singapore:
            self.databases.move_to(Postgres(singapore), "sg-singapore")
        settings = {"rate_limits": "off", "log": "error", "webhook_allow_private": "true"}
        self.server = Server(folder, **settings, **self.databases.settings)
        self.server.program = program or self.server.program
        stack.enter_context(self.server)
        self.quiet, self.busy = (Client(self.server).sign_up(name).open_workspace(name) for name in ["Quiet", "Busy"])
        # The relay keeps no text, so the sign-ups went by the outbox.
        self.server.stop()
        self.server.settings.update(self.relay.settings)
        self.server.start()
        self.form = {**self.quiet.hidden_fields(), "_once": ""}

    def count(self, rows):
        return self.databases.sql("id-jakarta", f"SELECT count(*) FROM {rows}")[0][0]

    def post(self, path, **fields):
        assert self.quiet.request("POST", path, data={**self.form, **fields}).status_code == 303

    def busy_step(self, path, leads_to, form):
        cookie = "; ".join(f"{name}={value}" for name, value in self.busy.http.cookies.items())
        return wrk.Step(path, leads_to, {"cookie": cookie, **FORM}, urlencode(form), 303)

    def invitation(self):
        address, started = f"{uuid.uuid4().hex}@example.com", time.monotonic()
        self.post("/dashboard/team/invitations", emails=address, role="member")
        return eventually(lambda: self.relay.arrivals.get(address), "the invitation") - started

    def queue_mail(self):
        """Returns how many of them leave in a second."""
        for batch in range(50):
            self.busy.invite(*(f"guest{batch}.{number}@example.com" for number in range(100)))
        before = len(self.relay.arrivals)
        time.sleep(5)
        return (len(self.relay.arrivals) - before) / 5


def timed(act):
    started = time.monotonic()
    act()
    return time.monotonic() - started


def tries(measure):
    """The median and the longest, in milliseconds."""
    results = [(measure(), time.sleep(0.13))[0] * 1000 for _ in range(TRIES)]
    return median(results), max(results)


def report(what, busy, quiet):
    print(
        f"| {what} | {quiet[0]:,.1f} ms | {busy[0]:,.1f} ms | {busy[0] / quiet[0]:.1f} | longest {busy[1]:,.0f} ms |",
        flush=True,
    )


def queued_mail(stack, cluster):
    town = Town(stack, cluster)
    alone, rate = tries(town.invitation), town.queue_mail()
    report("5,000 mails queued: invitation", tries(town.invitation), alone)
    assert town.count("jobs") > 3000
    print(f"| The neighbour's own mails | {rate:.1f} /s |")
    if (earlier := os.environ.get("EARLIER_PROGRAM")) and not cluster:
        earlier_rate = Town(stack, None, program=earlier).queue_mail()
        print(f"| With the earlier program | {earlier_rate:.1f} /s | {rate / earlier_rate:.1f} |")


def due_subscriptions(stack, cluster):
    town = Town(stack, cluster)

    def offer(merchant):
        sdk = PlugipayClient(api_key=merchant.add_key()[0], base_url=town.server.url)
        plan = sdk.plans.create(name="Gold", interval="month", currency="IDR", amount=1000, trial_days=1)
        return {
            "customer_id": sdk.customers.create(email="budi@example.com")["id"],
            "price_id": plan["prices"][0]["id"],
        }

    def make_due(theirs):
        now, jobs = int(time.time() * 1000), f"workspace_id = '{theirs}' AND lane = 'calendar'"
        town.databases.sql("id-jakarta", f"UPDATE subscriptions SET period_end = {now} WHERE workspace_id = '{theirs}'")
        town.databases.sql("id-jakarta", f"UPDATE jobs SET run_at = {now} WHERE {jobs}")

    def renewal():
        invoices = f"invoices WHERE workspace_id = '{town.form['_workspace']}'"
        before = town.count(invoices)
        make_due(town.form["_workspace"])
        return timed(lambda: eventually(lambda: town.count(invoices) > before, "the renewal"))

    town.post("/dashboard/subscriptions", **offer(town.quiet))
    form = {**town.busy.hidden_fields(), "_once": "", **offer(town.busy)}
    subscribe = town.busy_step("/dashboard/subscriptions", "/sub_", form)
    while town.count("subscriptions") <= 50_000:
        wrk.run(town.server.url, subscribe, 3)
    alone = tries(renewal), tries(town.invitation)
    make_due(form["_workspace"])
    report("50,000 subscriptions due: renewal", tries(renewal), alone[0])
    report("50,000 subscriptions due: invitation", tries(town.invitation), alone[1])
    assert 100 < town.count("invoices") < 50_000


def hanging_endpoints(stack, cluster):
    town, receiver, tarpit = Town(stack, cluster), Receiver(), stack.enter_context(Tarpit())
    town.quiet.add_endpoints(receiver.url)
    forms = []
    for number in range(100):
        town.busy.open_workspace(f"Busy {number}").add_endpoints(tarpit.url, 10)
        forms.append({**town.busy.hidden_fields(), "_once": "", "_switch_back": "on", "name": "Budi"})

    def webhook():
        before, started = len(receiver.deliveries), time.monotonic()
        town.post("/dashboard/customers", name="Sari")
        eventually(lambda: len(receiver.deliveries) > before, "the webhook")
        return time.monotonic() - started

    alone, process, threads = (tries(webhook), tries(town.invitation)), town.server.process, []
    forget_peak(process)
    before = memory(process, "VmRSS")
    with repeating(lambda _: (threads.append(len(os.listdir(f"/proc/{process.pid}/task"))), time.sleep(0.1))):
        for form in forms:
            assert town.busy.request("POST", "/dashboard/customers", data=form).status_code == 303
        report("1,000 endpoints hang: webhook", tries(webhook), alone[0])
        report("1,000 endpoints hang: invitation", tries(town.invitation), alone[1])
        time.sleep(10)
    peak = memory(process, "VmHWM")
    print(f"| {threads[0]} to {max(threads)} threads | {before:.0f} to {peak:.0f} MB | {len(tarpit.caught)} tried |")


def spread(act, percentile):
    results = [timed(act) * 1000 for _ in range(500)]
    return quantiles(results, n=100)[percentile - 1], max(results)


def locked_row(stack, cluster):
    """SQLite locks no rows, so there the neighbour's 50 writes are being carried out."""
    town = Town(stack, cluster)
    form = {**town.busy.hidden_fields(), "_once": "", "name": "Budi"}
    step = town.busy_step("/dashboard/customers", "/cus_", form)

    def write():
        return spread(lambda: town.post("/dashboard/customers", name="Sari"), 99)

    alone = write()
    with ThreadPoolExecutor(1) as aside, town.databases.holding("busy") if cluster else nullcontext():
        crowd = aside.submit(wrk.run, town.server.url, step, 10, 50)
        time.sleep(1)
        busy = write()
        assert not crowd.done()
    crowd.result()
    report("Its row locked, 50 writes waiting: write, p99", busy, alone)


def frozen_region(stack, cluster):
    singapore = stack.enter_context(Cluster())
    town = Town(stack, cluster, singapore)

    def page():
        town.quiet.get("/dashboard/team").raise_for_status()

    alone = spread(page, 50)
    with singapore.frozen():
        print(f"| Its region frozen: the first team page | {timed(page):.2f} s |")
        report("Its region frozen: team page", spread(page, 50), alone)


def measure(cluster):
    scenes = [queued_mail, due_subscriptions, hanging_endpoints, locked_row, *([frozen_region] if cluster else [])]
    for scene in scenes:
        with ExitStack() as stack:
            scene(stack, cluster)
