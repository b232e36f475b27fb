"""A server that nobody has visited, behind a proxy that rewrites the Host header."""

import contextlib
import re
import socket
import socketserver
import threading
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.support.browser import SERVER, Tab, serve


@contextlib.contextmanager
def rewriting_proxy(port):
    """Pass everything on to a local port under another Host, as nginx does by default. Yield its own port."""

    def copy(source, target, rewrite):
        with contextlib.suppress(OSError):
            while data := source.recv(1 << 16):
                target.sendall(
                    re.sub(rb"\r\nHost: [^\r]*", b"\r\nHost: 127.0.0.1:%d" % port, data) if rewrite else data
                )
            target.shutdown(socket.SHUT_WR)

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("localhost", port)) as app:
                threading.Thread(target=copy, args=(self.request, app, True), daemon=True).start()
                copy(app, self.request, False)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as proxy:
        proxy.daemon_threads = True
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        yield proxy.server_address[1]
        proxy.shutdown()


def test_a_deep_link_and_an_upload_work_on_a_cold_server_behind_a_proxy(browser):
    # A browser sends every name under .localhost to this machine, and Streamlit does not trust it by itself.
    command = (*SERVER[:-1], "--public-host", "class.localhost", "--port")
    with serve(command) as (url, _), rewriting_proxy(urlsplit(url).port) as port:
        link = "truncation_bias?variation=spatial&M=1000&N=100&K=10000&L=1&reps=50"
        tab = Tab(browser, f"http://class.localhost:{port}/{link}")
        expect(tab.finding).to_contain_text("Truncating at K = 10,000 shifts the spatial variation")
        expect(tab.page.get_by_role("cell", name="−4.63")).to_be_visible()
        expect(tab.chart("histograms").locator(".trace.bars")).to_have_count(2)
        expect(tab.page.get_by_test_id("stSidebarNav")).to_have_count(0)  # Streamlit's menu of file names
        assert tab.link["K"] == "10000"

        tab.open("estimate?source=file")
        table = {"name": "short.csv", "mimeType": "text/csv", "buffer": b"t,0.25,0.5\n0,1,2\n1,2,3\n2,4,5\n"}
        tab.page.locator('input[type="file"]').set_input_files(table)
        expect(tab.page.get_by_test_id("stAlert")).to_contain_text("3 usable times")
        tab.context.close()
