"""A provider on loopback that keeps each POST. To it, every order is paid and every refund succeeds."""

import hashlib
import http.server
import json
import threading

import httpx

COMPARED_HEADERS = ["authorization", "content-type", "accept", "idempotency-key", "x-override-notification"]


class Provider(http.server.ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.posts, self.amounts, self.charged_back = [], {}, set()
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def transaction(self, order):
        status = "chargeback" if order in self.charged_back else "settlement"
        amount = f"{self.amounts[order]}.00"
        return {"order_id": order, "status_code": "200", "transaction_status": status, "gross_amount": amount}

    def charge_back(self, order, server, key):
        """As Midtrans."""
        self.charged_back.add(order)
        body = self.transaction(order)
        signature = hashlib.sha512(f"{order}200{body['gross_amount']}{key}".encode()).hexdigest()
        httpx.post(f"{server.url}/callbacks/midtrans", json={**body, "signature_key": signature}).raise_for_status()


class Handler(http.server.BaseHTTPRequestHandler):
    def do_POST(self):
        if self.path.endswith(("/cancel", "/expire!")):
            return self.answer(404, error_code="DATA_NOT_FOUND")
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.posts.append((self.path, {name: self.headers[name] for name in COMPARED_HEADERS}, body))
        terms = body.get("transaction_details", body)
        order = terms.get("order_id") or terms.get("external_id") or terms.get("reference_id")
        self.server.amounts[order] = terms.get("gross_amount") or terms.get("amount")
        page = f"{self.server.url}/page/{order}"
        urls = dict.fromkeys(["redirect_url", "invoice_url", "payment_link_url"], page)
        self.answer(id=order, token=order, payment_session_id=order, status="SUCCEEDED", **urls)

    def do_GET(self):
        order = next((order for order in self.server.amounts if f"/{order}" in self.path), None)
        if self.path.startswith("/page/"):
            self.send_response(303)
            self.send_header("Location", self.server.posts[-1][2]["callbacks"]["finish"])
            self.end_headers()
        elif order and not self.path.startswith(("/refunds", "/v1/disputes")):
            ids = {"external_id": order, "reference_id": order, "payment_request_id": "pr-1"}
            status = "COMPLETED" if self.path.startswith("/sessions/") else "PAID"
            paid = {"status": status, "amount": self.server.amounts[order], "currency": "IDR"}
            self.answer(**self.server.transaction(order), **ids, **paid)
        else:
            self.answer(status_code="404", data=[])

    def answer(self, code=200, **reply):
        self.send_response(code)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(reply).encode())

    def log_message(self, *_):
        pass
