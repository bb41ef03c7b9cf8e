import hashlib
import io
import tarfile
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import rdata

import tsest_nb as ts
from tests.support import ROOT

CATALOGUE = ts.datasets.catalogue()


def test_the_catalogue_lists_exactly_the_bundled_files():
    bundled = set(CATALOGUE.index[CATALOGUE["bundled"]])
    assert bundled == {path.stem for path in (ROOT / "tsest_nb/data").iterdir()}
    for name in bundled:
        last = (ROOT / f"tsest_nb/data/{name}.csv").read_text().split()[-1].split(",")
        y = ts.datasets.load(name)
        assert (str(y.index[-1]), y.iloc[-1]) == (last[0], float(last[1]))
    with pytest.raises(ValueError, match="lakehuron"):
        ts.datasets.load("huron")


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    "An empty CRAN mirror on loopback, and an empty cache."
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    monkeypatch.delenv("TSEST_DATA", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("TSEST_CRAN", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "src/contrib/Archive/TSA").mkdir(parents=True)
    yield tmp_path / "src/contrib/Archive/TSA/TSA_1.3.1.tar.gz"
    server.shutdown()
    server.server_close()


def test_a_series_is_checked_and_downloaded_once(mirror, tmp_path, monkeypatch):
    rdata.write_rda(tmp_path / "made.rda", {"oil.price": np.array([1.5, 2.5, 4.0])})
    content = (tmp_path / "made.rda").read_bytes()
    with tarfile.open(mirror, "w:gz") as archive:
        member = tarfile.TarInfo("TSA/data/oil.price.rda")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    with pytest.raises(OSError, match="SHA-256"):
        ts.datasets.load("oil_price")
    entry = ts.datasets._CRAN["oil_price"]
    made = entry.package._replace(sha256=hashlib.sha256(mirror.read_bytes()).hexdigest())
    monkeypatch.setitem(ts.datasets._CRAN, "oil_price", entry._replace(package=made))
    y = ts.datasets.load("oil_price")
    assert list(y) == [1.5, 2.5, 4.0] and str(y.index[0]) == "1986-01"
    mirror.unlink()
    assert ts.datasets.load("oil_price").equals(y)


@pytest.mark.parametrize("content", [None, b"not an archive"])
def test_a_failed_download_says_what_to_do(mirror, content):
    if content:
        mirror.write_bytes(content)
    with pytest.raises(OSError, match="TSEST_DATA"):
        ts.datasets.load("hare")
