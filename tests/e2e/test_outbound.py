"""An identity provider under a company's own authority, behind its proxy."""

import http.server
import json
import select
import socket
import ssl
import threading

import httpx
import pytest
import trustme
from harness import Server


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        url = f"https://localhost:{self.server.server_port}"
        places = {name: f"{url}/{name}" for name in ["authorization_endpoint", "token_endpoint", "jwks_uri"]}
        ways = {"response_types": ["code"], "subject_types": ["public"], "id_token_signing_alg_values": ["RS256"]}
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        supported = {f"{name}_supported": values for name, values in ways.items()}
        body = json.dumps({"issuer": url, "keys": [], **places, **supported}).encode()
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def do_CONNECT(self):
        self.server.tunnels.append(self.path)
        with socket.create_connection(("127.0.0.1", int(self.path.rpartition(":")[2]))) as far:
            self.send_response(200)
            self.end_headers()
            other = {far: self.connection, self.connection: far}
            while data := (source := select.select(list(other), [], [])[0][0]).recv(65536):
                other[source].sendall(data)

    def log_message(self, *_):
        pass


def serve(context=None):
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.socket = context.wrap_socket(server.socket, server_side=True) if context else server.socket
    server.tunnels = []
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return server


@pytest.mark.parametrize(
    ("names", "status", "is_proxied"),
    [
        ([], 503, False),
        (["SSL_CERT_FILE", "HTTPS_PROXY"], 303, True),
        (["SSL_CERT_FILE", "HTTPS_PROXY", "NO_PROXY"], 303, False),
    ],
)
def test_the_usual_variables_are_obeyed(tmp_path, names, status, is_proxied):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("localhost").configure_cert(context)
    authority.cert_pem.write_to_path(file := tmp_path / "authority.pem")
    provider, proxy = serve(context), serve()
    usual = {
        "SSL_CERT_FILE": str(file),
        "HTTPS_PROXY": f"http://127.0.0.1:{proxy.server_port}",
        "NO_PROXY": "example.com, localhost",
    }
    server = Server(tmp_path, oidc_issuer=f"https://localhost:{provider.server_port}", oidc_client_id="plugipay")
    environment = {**server.environment(), **{name: usual[name] for name in names}}
    server.environment = lambda: environment
    with server:
        assert (httpx.get(f"{server.url}/signin/huudis").status_code, bool(proxy.tunnels)) == (status, is_proxied)
