"""Our requests beside those of the providers' own clients, at one loopback stand-in."""

import http.server
import json
import threading
from urllib.parse import urlsplit

import midtransclient
import pytest
import xendit
from client import Client
from harness import Server, eventually
from xendit.apis import InvoiceApi, RefundApi
from xendit.invoice.model.create_invoice_request import CreateInvoiceRequest
from xendit.refund.model.create_refund import CreateRefund

COMPARED_HEADERS = ["authorization", "content-type", "accept", "idempotency-key", "x-override-notification"]


class StandIn(http.server.ThreadingHTTPServer):
    """Keeps each POST. To it, every order is paid and every refund succeeds."""

    def __init__(self):
        posts = self.posts = []

        class Handler(http.server.BaseHTTPRequestHandler):
            def do_POST(self):
                body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                posts.append((self.path, {name: self.headers[name] for name in COMPARED_HEADERS}, body))
                page = "https://pay.example/page"
                self.answer(id="ref", token="ref", redirect_url=page, invoice_url=page, status="SUCCEEDED")

            def do_GET(self):
                midtrans = {"transaction_status": "settlement", "gross_amount": "150000.00"}
                order = posts[0][2].get("external_id")
                self.answer(**midtrans, status="PAID", external_id=order, amount=150000, currency="IDR", data=[])

            def answer(self, **reply):
                self.send_response(200)
                self.send_header("Content-Type", "application/json")
                self.end_headers()
                self.wfile.write(json.dumps(reply).encode())

            def log_message(self, *_):
                pass

        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, daemon=True).start()


@pytest.fixture
def stand_in():
    return StandIn()


@pytest.fixture
def server(tmp_path, stand_in):
    urls = dict.fromkeys(["midtrans_sandbox_snap_url", "midtrans_sandbox_api_url", "xendit_url"], stand_in.url)
    with Server(tmp_path, **urls) as server:
        yield server


def pay_and_refund(server, stand_in, provider, **keys):
    """Rp150.000 for a gift box, and Rp50.000 of it back. Returns the order's id and the refund's."""
    merchant = Client(server).sign_up("Dewi")
    merchant.act("/dashboard/workspaces", name="Acme")
    merchant.act(f"/dashboard/settings/payment-methods/{provider}", **keys)
    session = merchant.act("/dashboard/checkout-sessions", amount="150.000", description="Gift box").url.path
    sent_on = merchant.post(f"/c/acme/{session.rpartition('/')[2]}", method="online", email="budi@example.com")
    assert sent_on.headers["location"] == "https://pay.example/page"
    started = stand_in.posts[0][2]
    order = started.get("external_id") or started["transaction_details"]["order_id"]
    assert "Paid. Thank you." in merchant.get(f"/return/{order}").text
    [payment] = merchant.get("/dashboard/reports/exports/payments.json").json()
    page = merchant.act(f"/dashboard/payments/{payment['id']}/refunds", amount="50.000", reason="duplicate").text
    eventually(lambda: len(stand_in.posts) == 2, "the refund")
    return order, page.partition('href="/dashboard/refunds/')[2].partition('"')[0]


def test_our_requests_agree_with_midtransclient(server, stand_in, monkeypatch):
    order, refund = pay_and_refund(server, stand_in, "midtrans", server_key="SB-Mid-server-key")
    for name in ["SNAP_SANDBOX_BASE_URL", "CORE_SANDBOX_BASE_URL"]:
        real = getattr(midtransclient.config.ApiConfig, name)
        monkeypatch.setattr(midtransclient.config.ApiConfig, name, stand_in.url + urlsplit(real).path)
    notify = {"x-override-notification": f"{server.url}/callbacks/midtrans"}
    midtransclient.Snap(server_key="SB-Mid-server-key", custom_headers=notify).create_transaction(
        {
            "transaction_details": {"order_id": order, "gross_amount": 150000},
            "credit_card": {"secure": True},
            "customer_details": {"email": "budi@example.com"},
            "expiry": {"unit": "minutes", "duration": 1439},
            "callbacks": {"finish": f"{server.url}/return/{order}"},
        }
    )
    terms = {"refund_key": refund, "amount": 50000, "reason": "duplicate"}
    midtransclient.Snap(server_key="SB-Mid-server-key").transactions.refund(order, terms)
    assert stand_in.posts[:2] == stand_in.posts[2:]


def test_our_requests_agree_with_xendit_python(server, stand_in):
    order, refund = pay_and_refund(server, stand_in, "xendit", secret_key="xnd_development_key")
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
    terms = CreateRefund(invoice_id="ref", reference_id=refund, amount=50000.0, currency="IDR", reason="DUPLICATE")
    RefundApi(client).create_refund(idempotency_key=refund, create_refund=terms, _preload_content=False)
    assert stand_in.posts[:2] == stand_in.posts[2:]
