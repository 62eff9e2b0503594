"""A stand-in for the publishers: their file formats, and a server on the loopback interface."""

import gzip
import io
import threading
import zipfile
import zlib
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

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
        if len(self.server.starts) == 1:
            content = self.server.outdated.get(name, content)
        is_partial = "Range" in self.headers and self.server.takes_ranges
        version = self._version(content)
        self.server.conditions.append(condition := self.headers.get("If-Range"))
        if condition and fault != "ignores If-Range":
            is_partial &= condition in version.values() and not condition.startswith("W/")
        first = asked if is_partial else 0
        if fault in ("gzip", "gzip, no length") or (fault == "gzip if whole" and not is_partial):
            content = gzip.compress(content, 1, mtime=0)
            version["Content-Encoding"] = "gzip"
        first += {"starts early": -10, "starts late": 10}.get(fault, 0) if first else 0
        self.send_response(403 if fault == "forbidden" else 206 if is_partial else 200)
        for header, value in version.items():
            self.send_header(header, value)
        if is_partial:
            self.send_header("Content-Range", f"bytes {first}-{len(content) - 1}/{len(content)}")
        if not str(fault).endswith("no length"):
            self.send_header("Content-Length", str(len(content) - first))
        self.end_headers()
        is_cut = fault in ("cut short", "cut short, no length")
        body = content[first : len(content) // 2 if is_cut else None]
        with suppress(ConnectionError):  # the client may have seen enough
            self.wfile.write(body[: self.server.most_bytes])

    def _version(self, content):
        """The header that tells this content from any other, if the server sends one."""
        number = zlib.crc32(content)
        return {
            None: {},
            "ETag": {"ETag": f'"{number}"'},
            "weak ETag": {"ETag": f'W/"{number}"'},
            "date": {"Last-Modified": self.date_time_string(number // 4)},
        }[self.server.validator]

    def log_message(self, *args):
        pass


class Publisher(ThreadingHTTPServer):
    """Serves `files`, each in the faulty manner that `faults` may name, and notes requests.

    Each request has a thread, since under Wine a write to a client that has left may never return.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files, self.faults, self.requested = {}, {}, []
        self.starts = []  # the first byte that each request asked for
        self.outdated = {}  # files that the first request gets instead
        self.validator, self.conditions = None, []  # its kind, and each request's If-Range
        self.takes_ranges, self.most_bytes = True, None  # of one response
        self._thread = threading.Thread(target=self.serve_forever, args=[0.005], daemon=True)
        self._thread.start()

    def __exit__(self, *exception):
        self.shutdown()
        self._thread.join()
        self.server_close()
