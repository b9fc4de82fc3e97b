"""Our requests beside those of the providers' own clients, at one loopback stand-in."""

from urllib.parse import urlsplit

import midtransclient
import pytest
import xendit
from client import Client, dashboard_path
from harness import Server, eventually, providers_at
from provider import Provider
from xendit.apis import InvoiceApi, RefundApi
from xendit.invoice.model.create_invoice_request import CreateInvoiceRequest
from xendit.refund.model.create_refund import CreateRefund

METHODS = "/dashboard/settings/payment-methods"


@pytest.fixture
def stand_in():
    return Provider()


@pytest.fixture
def server(tmp_path, stand_in, mailbox):
    managed = {"managed_id_jakarta": "xendit:xnd_development_key:token", "managed_approval": "off"}
    with Server(tmp_path, **providers_at(stand_in.url), **managed, **mailbox.settings) as server:
        yield server


def pay_and_refund(server, stand_in, merchant):
    """Rp150.000 for a gift box, and Rp50.000 of it back. Returns the order's id and the refund's."""
    session = dashboard_path(merchant.act("/dashboard/checkout-sessions", amount="150.000", description="Gift box").url)
    sent_on = merchant.post(f"/c/acme/{session.rpartition('/')[2]}", method="online", email="budi@example.com")
    order = sent_on.headers["location"].rpartition("/")[2]
    assert "Paid. Thank you." in merchant.get(f"/return/{order}").text
    [payment] = merchant.get("/dashboard/reports/exports/payments.json").json()
    page = merchant.act(f"/dashboard/payments/{payment['id']}/refunds", amount="50.000", reason="duplicate").text
    eventually(lambda: len(stand_in.posts) == 2, "the refund")
    return order, page.partition('href="/w/acme/refunds/')[2].partition("?")[0]


@pytest.fixture
def merchant(server):
    return Client(server).sign_up("Dewi").open_workspace("Acme")


def test_our_requests_agree_with_midtransclient(server, stand_in, merchant, monkeypatch):
    merchant.act(f"{METHODS}/midtrans", server_key="SB-Mid-server-key")
    order, refund = pay_and_refund(server, stand_in, merchant)
    start_time = stand_in.posts[0][2]["expiry"]["start_time"]
    for name in ["SNAP_SANDBOX_BASE_URL", "CORE_SANDBOX_BASE_URL"]:
        real = getattr(midtransclient.config.ApiConfig, name)
        monkeypatch.setattr(midtransclient.config.ApiConfig, name, stand_in.url + urlsplit(real).path)
    back = f"{server.url}/return/{order}"
    notify = {"x-override-notification": f"{server.url}/callbacks/midtrans"}
    midtransclient.Snap(server_key="SB-Mid-server-key", custom_headers=notify).create_transaction(
        {
            "transaction_details": {"order_id": order, "gross_amount": 150000},
            "credit_card": {"secure": True},
            "customer_details": {"email": "budi@example.com"},
            "expiry": {"start_time": start_time, "unit": "minutes", "duration": 1439},
            "page_expiry": {"unit": "minutes", "duration": 1439},
            "callbacks": {"finish": back},
            "gopay": {"enable_callback": True, "callback_url": back},
            "shopeepay": {"callback_url": back},
            "dana": {"callback_url": back},
        }
    )
    terms = {"refund_key": refund, "amount": 50000, "reason": "Refund"}
    midtransclient.Snap(server_key="SB-Mid-server-key").transactions.refund(order, terms)
    assert stand_in.posts[:2] == stand_in.posts[2:]


def test_our_invoices_and_refunds_agree_with_xendit_python(server, stand_in, merchant):
    """That client has no sessions. The operator's setting is the one way left to make a connection for invoices."""
    merchant.go_live()
    order, refund = pay_and_refund(server, stand_in, merchant)
    xendit.set_api_key("xnd_development_key")
    client = xendit.ApiClient()
    client.configuration.host = stand_in.url
    back = f"{server.url}/return/{order}"
    invoice = CreateInvoiceRequest(
        external_id=order,
        amount=150000.0,
        currency="IDR",
        description="Gift box",
        payer_email="budi@example.com",
        invoice_duration=1439 * 60.0,
        should_send_email=False,
        success_redirect_url=back,
        failure_redirect_url=back,
    )
    InvoiceApi(client).create_invoice(invoice, _preload_content=False)
    terms = CreateRefund(invoice_id=order, reference_id=refund, amount=50000.0, currency="IDR", reason="DUPLICATE")
    RefundApi(client).create_refund(idempotency_key=refund, create_refund=terms, _preload_content=False)
    assert stand_in.posts[:2] == stand_in.posts[2:]
