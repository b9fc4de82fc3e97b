"""An SMTP relay that takes 20 ms for each reply, and notes when each recipient's mail arrived."""

import contextlib
import socketserver
import threading
import time


class Relay(socketserver.ThreadingTCPServer):
    daemon_threads, request_queue_size = True, 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Talk)
        self.arrivals = {}
        self.settings = {"smtp_url": f"smtp://127.0.0.1:{self.server_address[1]}", "mail_from": "pay@example.com"}
        threading.Thread(target=self.serve_forever, daemon=True).start()


class Talk(socketserver.StreamRequestHandler):
    def reply(self, text):
        time.sleep(0.02)
        self.wfile.write(text + b"\r\n")

    def handle(self):
        with contextlib.suppress(OSError):
            self.reply(b"220 ready")
            for line in self.rfile:
                if line.startswith(b"RCPT"):
                    recipient = line.decode().partition("<")[2].partition(">")[0]
                elif line.startswith(b"DATA"):
                    self.reply(b"354 go on")
                    if b".\r\n" in self.rfile:
                        self.server.arrivals[recipient] = time.monotonic()
                self.reply(b"221 bye" if line.startswith(b"QUIT") else b"250 ok")
