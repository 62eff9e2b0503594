"""A stand-in for the publishers: their file formats, and a server on the loopback interface."""

import io
import threading
import zipfile
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
from scipy.io import savemat


def as_text(values):
    """A Bonn segment: one integer a line, with CRLF line ends."""
    return "".join(f"{value}\r\n" for value in values.tolist()).encode()


def as_zip(members, compression=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", compression, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def as_mat(**variables):
    """A CWRU record: a MATLAB file of column vectors."""
    stream = io.BytesIO()
    savemat(stream, {name: np.asarray(x) for name, x in variables.items()}, oned_as="column")
    return stream.getvalue()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.lstrip("/")
        self.server.requested.append(name)
        content, fault = self.server.files[name], self.server.faults.get(name)
        if fault == "hang up":
            return
        if fault == "stall":
            self.rfile.read(1)  # returns when the client gives up
            return
        if fault in ("error page", "forbidden"):
            content = b"<!DOCTYPE html><html><body>Please sign in.</body></html>"
        asked = int(self.headers.get("Range", "bytes=0-")[6:-1])
        self.server.starts.append(asked)
        if fault == "busy at times" and len(self.server.starts) % 3:
            self.send_error(503)
            return
        if fault == "refuses the first range" and len(self.server.starts) == 2:
            self.send_error(416)
            return
        first = asked if self.server.takes_ranges else 0
        first += {"starts early": -10, "starts late": 10}.get(fault, 0) if first else 0
        self.send_response(403 if fault == "forbidden" else 206 if first else 200)
        if first:
            self.send_header("Content-Range", f"bytes {first}-{len(content) - 1}/{len(content)}")
        if fault not in ("no length", "cut short, no length"):
            self.send_header("Content-Length", str(len(content) - first))
        self.end_headers()
        is_cut = fault in ("cut short", "cut short, no length")
        body = content[first : len(content) // 2 if is_cut else None]
        with suppress(ConnectionError):  # the client may have seen enough
            self.wfile.write(body[: self.server.most_bytes])

    def log_message(self, *args):
        pass


class Publisher(HTTPServer):
    """Serves `files`, each in the faulty manner that `faults` may name, and notes requests."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files, self.faults, self.requested = {}, {}, []
        self.starts = []  # the first byte that each request asked for
        self.takes_ranges, self.most_bytes = True, None  # of one response
        self._thread = threading.Thread(target=self.serve_forever, args=[0.005], daemon=True)
        self._thread.start()

    def __exit__(self, *exception):
        self.shutdown()
        self._thread.join()
        self.server_close()
