"""The published SDK, unchanged, against the real program."""

import inspect
import re

import pytest
from client import Client
from harness import Receiver, Server, eventually
from pictures import logo
from plugipay import PlugipayClient, PlugipayError, PlugipaySignatureError, verify_webhook

WHOLE_NAMESPACES = [
    *["customers", "plans", "checkout_sessions", "invoices", "subscriptions"],
    *["refunds", "receipts", "templates", "webhook_endpoints", "events", "ledger", "reports"],
    *["checkout_settings", "uploads"],
]
OTHER_METHODS = {
    "adapters.list",
    "adapters.update_manual",
    "adapters.update_midtrans",
    "adapters.update_xendit",
    "payouts.list",
    "payouts.get",
    "payouts.balance",
    "payouts.get_bank_account",
    "workspaces.list",
}
ACCOUNT = {"bankName": "BCA", "accountNumber": "1234567890", "accountHolder": "PT Contoh"}
URLS = {"success_url": "https://shop.example/thanks", "cancel_url": "https://shop.example/cart"}


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path, webhook_allow_private="true", rate_limits="off", log="debug") as server:
        yield server


def record_calls(sdk):
    """Returns the covered methods that have not been called yet. The set shrinks as they are."""
    uncalled = set()
    for namespace in [*WHOLE_NAMESPACES, *{name.split(".")[0] for name in OTHER_METHODS}]:
        for name, method in inspect.getmembers(getattr(sdk, namespace), inspect.ismethod):
            label = f"{namespace}.{name}"
            if label in OTHER_METHODS or (namespace in WHOLE_NAMESPACES and not name.startswith("_")):
                uncalled.add(label)

                def spy(*arguments, label=label, method=method, **options):
                    uncalled.discard(label)
                    return method(*arguments, **options)

                setattr(getattr(sdk, namespace), name, spy)
    return uncalled


def has_documented_fields(resource):
    """The SDK's docstrings list the fields that a reply has."""
    names = set(re.findall(r"``([a-z][A-Za-z]*)``", type(resource).__doc__))
    return names - set(resource.raw) == set()


def ids(page):
    return [row["id"] for row in getattr(page, "data", page)]


def use_customers(sdk):
    gone = sdk.customers.create(name="Gone")
    customer = sdk.customers.create(email="Budi@example.com", name="Budi", external_id="b 1/é", metadata={"a": "b"})
    assert has_documented_fields(customer) and sdk.customers.get(customer["id"]) == customer
    assert sdk.customers.update(customer["id"], phone="+62 812")["name"] == "Budi"
    first = sdk.customers.list(limit=1, order="asc")
    assert (ids(first), first.has_more) == ([gone["id"]], True)
    assert ids(sdk.customers.list(cursor=first.cursor, order="asc")) == [customer["id"]]
    assert ids(sdk.customers.list(email="budi@example.com", external_id="b 1/é")) == [customer["id"]]
    assert ids(sdk.customers.list(created_after=gone["createdAt"])) == [customer["id"]]
    sdk.customers.delete(gone["id"])
    return customer["id"]


def use_checkout(sdk, buyer, customer):
    assert sdk.adapters.update_manual(bank_accounts=[ACCOUNT])["kind"] == "manual"
    assert sdk.adapters.list()[0]["publicConfig"]["bankAccounts"] == [ACCOUNT]
    unwanted = sdk.checkout_sessions.create(amount=5, currency="IDR", methods=["qris", "va", "ewallet"], **URLS)
    assert sdk.checkout_sessions.cancel(unwanted["id"])["status"] == "canceled"
    lines = [{"name": "Beans", "quantity": 2, "unitAmount": 75000}]
    session = sdk.checkout_sessions.create(
        amount=150000, currency="IDR", methods=["bank_transfer"], customer_id=customer, line_items=lines, **URLS
    )
    buyer.act(session["hostedUrl"], method="manual")
    assert ids(sdk.checkout_sessions.list(status="pending_review", customer_id=customer)) == [session["id"]]
    session = sdk.checkout_sessions.confirm(session["id"])
    assert has_documented_fields(session) and sdk.checkout_sessions.get(session["id"])["status"] == "completed"

    refund = sdk.refunds.create(source_type="checkout_session", source_id=session["id"], amount=50000)
    assert has_documented_fields(refund) and sdk.refunds.get(refund["id"])["status"] == "succeeded"
    assert ids(sdk.refunds.list(charge_id=session["paymentId"])) == [refund["id"]]
    [receipt] = ids(sdk.receipts.list(source_type="checkout_session", customer_id=customer))
    assert sdk.receipts.get(receipt)["amount"] == 150000


def use_invoices(sdk, customer):
    terms = {
        "customer_id": customer,
        "currency": "SGD",
        "lines": [{"description": "Tea", "quantity": 3, "unitAmount": 500}],
    }
    invoice = sdk.invoices.create(discount=100, tax=126, memo="Thanks", **terms)
    assert has_documented_fields(invoice) and (invoice["status"], invoice["total"]) == ("draft", 1526)
    assert sdk.invoices.finalize(invoice["id"])["number"] == "TEST-INV-000001"
    assert sdk.invoices.send_email(invoice["id"])["to"] == "budi@example.com"
    assert sdk.invoices.pay(invoice["id"])["amountDue"] == 0
    assert (
        sdk.refunds.create(source_type="invoice", source_id=invoice["id"])["chargeId"]
        == sdk.invoices.get(invoice["id"])["chargeId"]
    )
    late = sdk.invoices.create(status="open", due_at="2020-01-01T00:00:00Z", **terms)
    assert ids(sdk.invoices.list(status="past_due")) == [late["id"]]
    assert sdk.invoices.void(late["id"])["status"] == "void"


def use_subscriptions(sdk, customer):
    plan, dearer = (sdk.plans.create(name="Gold", interval="month", currency="IDR", amount=n) for n in [99000, 199000])
    assert sdk.plans.update(plan["id"], name="Silver") == sdk.plans.get(plan["id"])
    subscription = sdk.subscriptions.create(
        customer_id=customer, plan_id=plan["id"], price_id=plan["prices"][0]["id"], initial_discount=9000
    )
    assert has_documented_fields(subscription) and sdk.invoices.list(limit=1).data[0]["total"] == 90000
    changed = sdk.subscriptions.update(subscription["id"], price_id=dearer["prices"][0]["id"])
    assert (changed["planId"], changed["nextPriceId"]) == (plan["id"], dearer["prices"][0]["id"])
    assert sdk.subscriptions.pause(subscription["id"], resume_at="2099-01-01T00:00:00Z")["status"] == "paused"
    assert sdk.subscriptions.resume(subscription["id"])["status"] == "active"
    assert sdk.subscriptions.cancel(subscription["id"])["cancelAt"] == subscription["currentPeriodEnd"]
    assert sdk.subscriptions.cancel(subscription["id"], at="now") == sdk.subscriptions.get(subscription["id"])
    assert ids(sdk.subscriptions.list(status="canceled", plan_id=plan["id"])) == [subscription["id"]]
    assert [sdk.plans.archive(plan["id"])["id"]] == ids(sdk.plans.list(active=False))
    with pytest.raises(PlugipayError, match="metered") as refusal:
        sdk.plans.create(name="Use", interval="day", currency="IDR", amount=1, metered_unit="call")
    assert (refusal.value.status, refusal.value.code) == (501, "not_supported")


def use_books(sdk):
    [credit] = sdk.ledger.list(limit=1, order="asc", code="sales", source_type="payment").data
    sides = sdk.ledger.list(tx_id=credit["txId"], source_id=credit["sourceId"]).data
    assert [side["direction"] for side in sides] == ["credit", "debit"]
    sales = next(each for each in sdk.ledger.balances() if (each["code"], each["currency"]) == ("sales", "IDR"))
    always = {"from_": "2020-01-01T00:00:00Z", "to": "2100-01-01T00:00:00Z", "currency": "IDR"}
    assert sdk.reports.pnl(**always)["revenue"] == sdk.reports.cash_flow(**always)["totalInflow"] == sales["credits"]
    assert (sdk.payouts.balance()["available"], sdk.payouts.get_bank_account()["configured"]) == (0, False)


def use_brand(sdk, buyer):
    upload = sdk.uploads.image(logo(), filename="logo.png")
    assert upload["fileName"] == "logo.png" and len(buyer.get(upload["url"]).content) == upload["fileSize"]
    sdk.checkout_settings.update({"brandLogoUrl": upload["url"], "brandName": "Kopi Senja"})
    assert sdk.checkout_settings.get()["brandLogoUrl"] == upload["url"]


def use_templates(sdk):
    template = sdk.templates.create(kind="receipt", name="Teal", config={"accentColor": "#0F766E", "footerText": "Bye"})
    copy = sdk.templates.duplicate(template["id"], name="Other")
    assert sdk.templates.make_default(copy["id"])["isDefault"] and not sdk.templates.get(template["id"])["isDefault"]
    assert sdk.templates.update(copy["id"], config={"message": "Hi"})["config"]["footerText"] == "Bye"
    assert "Made up" in sdk.templates.preview(kind="invoice", config={"footerText": "Made up"})["html"]
    sdk.templates.delete(template["id"])
    assert ids(sdk.templates.list(kind="receipt")) == [copy["id"]]


def use_webhooks(sdk, endpoint, receiver, foreign_secret):
    hooks, events = sdk.webhook_endpoints, sdk.events.list(limit=100).data
    eventually(lambda: not hooks.list_deliveries(status="pending").data, "every delivery")
    assert sorted(verify_webhook(*each, endpoint["secret"]).id for each in receiver.deliveries) == sorted(ids(events))
    with pytest.raises(PlugipaySignatureError):
        verify_webhook(*receiver.deliveries[0], foreign_secret)
    [paid] = sdk.events.list(type="plugipay.checkout_session.completed.v1").data
    assert sdk.events.get(paid["id"])["data"]["object"]["amount"] == 150000

    [delivery] = hooks.list_deliveries(endpoint_id=endpoint["id"], type=paid["type"]).data
    assert has_documented_fields(delivery) and hooks.retry_delivery(delivery["id"])["status"] == "pending"
    eventually(lambda: hooks.get_delivery(delivery["id"])["attempts"] == 2, "the second attempt")
    assert receiver.deliveries[-1][0].decode() == delivery["body"]
    assert hooks.update(endpoint["id"], active=False) == hooks.list()[0]
    hooks.delete(endpoint["id"])
    assert hooks.list() == []


@pytest.mark.parametrize("kind", ["bearer", "signing"])
def test_every_covered_method(server, kind):
    merchant, receiver = Client(server).sign_up("Dewi"), Receiver()
    merchant.act("/dashboard/workspaces", name="Other")
    other = PlugipayClient(api_key=merchant.add_key()[0], base_url=server.url)
    foreign_secret = other.webhook_endpoints.create(url=receiver.url)["secret"]
    merchant.act("/dashboard/workspaces", name="Acme", region="sg-singapore")
    *key_id, secret = merchant.add_key(kind=kind)
    sdk = PlugipayClient(
        base_url=server.url, **({"key_id": key_id[0], "secret": secret} if key_id else {"api_key": secret})
    )
    uncalled = record_calls(sdk)

    assert [workspace["slug"] for workspace in sdk.workspaces.list()] == ["acme"]
    endpoint = sdk.webhook_endpoints.create(url=receiver.url, description="Shop")
    customer = use_customers(sdk)
    use_checkout(sdk, Client(server), customer)
    use_invoices(sdk, customer)
    use_subscriptions(sdk, customer)
    use_books(sdk)
    use_templates(sdk)
    use_brand(sdk, Client(server))
    use_webhooks(sdk, endpoint, receiver, foreign_secret)
    assert (
        sdk.adapters.update_midtrans(server_key="SB-k", client_key="c", merchant_id="m")["publicConfig"]["env"]
        == "sandbox"
    )
    assert sdk.adapters.update_xendit(secret_key="xnd_development_k", callback_token="t")["kind"] == "xendit"
    assert sdk.payouts.list(status="pending").data == []
    with pytest.raises(PlugipayError, match="nothing here"):
        sdk.payouts.get("po_00000000000000000000000000")
    assert uncalled == set()

    written = b"".join(file.read_bytes() for file in server.folder.rglob("*") if file.is_file())
    assert [each for each in [secret, endpoint["secret"], foreign_secret] if each.encode() in written] == []
