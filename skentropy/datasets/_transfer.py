"""One download, resumed where the server cuts it off."""

import re
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO

from tqdm import tqdm
from tqdm.utils import CallbackIOWrapper

from .._optional import import_optional

_TIMEOUT_SECONDS = 30  # of silence from the server, not of the whole download
_PAUSES_SECONDS = (0.5, 1.0, 2.0)  # after each request in a row that has brought nothing new
_MOST_REQUESTS = 100
_PASSING_STATUSES = (408, 416, 429, 500, 502, 503, 504)


def transfer(url: str, path: Path) -> None:
    """Write what is at `url` to `path`, or raise an OSError. The caller checks the content."""
    pooch = import_optional("pooch", "datasets")
    with path.open("wb") as file, tqdm(desc=path.name, unit="B", unit_scale=True) as bar:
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


class _Download:
    """A file that grows with each request."""

    def __init__(self, pooch: Any, url: str, file: BinaryIO, bar: tqdm) -> None:
        self.pooch, self.url, self.file, self.bar = pooch, url, file, bar
        self.is_refused = False  # for a reason that asking again will not change

    def request_the_rest(self) -> None:
        # A range counts the bytes as they are sent, so they must not be compressed on the way.
        headers = {"Accept-Encoding": "identity"}
        if self.file.tell():
            headers["Range"] = f"bytes={self.file.tell()}-"
        with ExitStack() as responses:
            # pooch would leave the connection open after an HTTP error.
            hooks = [lambda response, **_: responses.enter_context(response), self._on_response]
            downloader = self.pooch.HTTPDownloader(
                timeout=_TIMEOUT_SECONDS, headers=headers, hooks={"response": hooks}
            )
            downloader(self.url, CallbackIOWrapper(self.bar.update, self.file, "write"), None)
        if self.file.tell() < (self.bar.total or 0):
            raise OSError(f"only {self.file.tell():,} of {self.bar.total:,} bytes arrived")

    def _on_response(self, response: Any, **_: Any) -> None:
        """Go to the place in the file where this response starts."""
        status, headers = response.status_code, response.headers
        self.is_refused = status >= 400 and status not in _PASSING_STATUSES
        if status == 206:
            part = re.fullmatch(r"bytes (\d+)-\d+/(\d+|\*)", headers.get("Content-Range", ""))
            if part is None or int(part[1]) > self.file.tell():
                self._go_to(0, "")
                raise OSError("the server sent another part than it was asked for")
            self._go_to(int(part[1]), part[2])
        elif status in (200, 416):  # the server ignores ranges, or refuses this one
            is_plain = status == 200 and headers.get("Content-Encoding", "identity") == "identity"
            self._go_to(0, headers.get("Content-Length", "") if is_plain else "")

    def _go_to(self, position: int, total: str) -> None:
        self.file.seek(position)
        self.file.truncate()
        self.bar.total = int(total) if total.isdigit() else None
        self.bar.update(position - self.bar.n)
