"""One download, resumed where the server cuts it off."""

import re
import time
import zlib
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from tqdm import tqdm
from tqdm.utils import CallbackIOWrapper

from .._optional import import_optional

_TIMEOUT_SECONDS = 30  # of silence from the server, not of the whole download
_PAUSES_SECONDS = (0.5, 1.0, 2.0)  # after each request in a row that has brought nothing new
_MOST_REQUESTS = 100
_PASSING_STATUSES = (408, 416, 429, 500, 502, 503, 504)
_COMPRESSIONS = ("gzip", "x-gzip", "deflate")
_EITHER_HEADER = 32 + zlib.MAX_WBITS  # tells zlib to take gzip's or its own


def transfer(url: str, path: Path) -> None:
    """Write what is at `url` to `path`, or raise an OSError. The caller checks the content."""
    pooch = import_optional("pooch", "datasets")
    with path.open("w+b") as file, tqdm(desc=path.name, unit="B", unit_scale=True) as bar:
        download = _Download(pooch, url, file, bar)
        furthest, pauses = 0, list(_PAUSES_SECONDS)
        for count in range(1, _MOST_REQUESTS + 1):
            try:
                return download.request_the_rest()
            except OSError as error:
                if download.is_refused:
                    raise
                if file.tell() > furthest:
                    furthest, pauses = file.tell(), list(_PAUSES_SECONDS)
                elif pauses:
                    time.sleep(pauses.pop(0))
                else:
                    raise OSError(f"{error} (gave up after {count} requests)") from error
    raise OSError(f"the server had sent only {furthest:,} bytes after {_MOST_REQUESTS} requests.")


class _Version(NamedTuple):
    """What a response says of the file. Only parts of the same version may be joined."""

    etag: str = ""
    modified: str = ""
    is_compressed: bool = False

    @classmethod
    def of(cls, headers: Any) -> "_Version":
        is_compressed = headers.get("Content-Encoding", "").lower() in _COMPRESSIONS
        return cls(headers.get("ETag", ""), headers.get("Last-Modified", ""), is_compressed)

    @property
    def validator(self) -> str:
        """For If-Range, which allows no weak ETag, and a date only if there is no ETag."""
        return "" if self.etag.startswith("W/") else self.etag or self.modified

    def differs_from(self, other: "_Version") -> bool:
        """A partial response need not repeat the ETag or the date."""
        if self.is_compressed != other.is_compressed:
            return True
        if self.etag and other.etag:
            return self.etag != other.etag
        return bool(self.modified and other.modified) and self.modified != other.modified


class _Download:
    """A file that grows with each request.

    A range counts the bytes as they are sent. So if a server compresses them, although it is asked
    not to, they are kept as they come and unpacked at the end.
    """

    def __init__(self, pooch: Any, url: str, file: BinaryIO, bar: tqdm) -> None:
        self.pooch, self.url, self.file, self.bar = pooch, url, file, bar
        self.version = _Version()  # of the bytes in the file
        self.is_refused = False  # for a reason that asking again will not change
        self.takes_ranges = False  # as far as the last response shows

    def request_the_rest(self) -> None:
        headers = {"Accept-Encoding": "identity"}
        # A range from 0 helps where a server compresses only whole files.
        if self.file.tell() or self.takes_ranges:
            headers["Range"] = f"bytes={self.file.tell()}-"
        if self.file.tell() and self.version.validator:
            headers["If-Range"] = self.version.validator
        with ExitStack() as responses:
            # pooch would leave the connection open after an HTTP error.
            hooks = [lambda response, **_: responses.enter_context(response), self._on_response]
            downloader = self.pooch.HTTPDownloader(
                timeout=_TIMEOUT_SECONDS, headers=headers, hooks={"response": hooks}
            )
            downloader(self.url, CallbackIOWrapper(self.bar.update, self.file, "write"), None)
        if self.file.tell() < (self.bar.total or 0):
            raise OSError(f"only {self.file.tell():,} of {self.bar.total:,} bytes arrived")
        if self.version.is_compressed:
            self._unpack()

    def _on_response(self, response: Any, **_: Any) -> None:
        """Go to the place in the file where this response starts."""
        status, headers = response.status_code, response.headers
        self.is_refused = status >= 400 and status not in _PASSING_STATUSES
        self.takes_ranges = status == 206
        version = _Version.of(headers)
        if status == 206:
            part = re.fullmatch(r"bytes (\d+)-\d+/(\d+|\*)", headers.get("Content-Range", ""))
            if part is None or int(part[1]) > self.file.tell():
                self.takes_ranges = False
                self._go_to(0, "")
                raise OSError("the server sent another part than it was asked for")
            if int(part[1]) and version.differs_from(self.version):
                self._go_to(0, "")
                raise OSError("the server sent a part of another version of the file")
            self._go_to(int(part[1]), part[2])
        elif status in (200, 416):  # the file has changed, or the server ignores or refuses ranges
            self._go_to(0, headers.get("Content-Length", "") if status == 200 else "")
        if not self.file.tell():
            self.version = version
        if version.is_compressed:
            del response.raw.headers["Content-Encoding"]  # so that urllib3 does not unpack it

    def _go_to(self, position: int, total: str) -> None:
        self.file.seek(position)
        self.file.truncate()
        self.bar.total = int(total) if total.isdigit() else None
        self.bar.update(position - self.bar.n)

    def _unpack(self) -> None:
        self.file.seek(0)
        unpacker = zlib.decompressobj(_EITHER_HEADER)
        try:
            content = unpacker.decompress(self.file.read())
        except zlib.error as error:
            self._go_to(0, "")
            raise OSError(f"the compressed response is damaged: {error}") from error
        if not unpacker.eof:
            raise OSError("the compressed response was cut short")
        self.file.seek(0)
        self.file.write(content)
        self.file.truncate()
