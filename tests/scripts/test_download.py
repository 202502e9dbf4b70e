"""The download scripts, against a server on loopback."""

import functools
import gzip
import http.server
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/download_epinions.py"
NODES, ARCS = 75_879, 508_837


def network(arcs: int) -> bytes:
    lines = (f"{arc % NODES}\t{(arc + 1 + arc // NODES) % NODES}\r\n" for arc in range(arcs))
    return gzip.compress(("# FromNodeId\tToNodeId\r\n" + "".join(lines)).encode(), compresslevel=1)


@pytest.fixture(scope="module")
def server(tmp_path_factory: pytest.TempPathFactory) -> Iterator[str]:
    folder = tmp_path_factory.mktemp("served")
    whole = network(ARCS)
    files = {
        "whole": whole,
        "short": network(ARCS - 1),
        "cut": whole[:-100],
        "page": b"<html>Please sign in</html>",
        "words": gzip.compress(b"not a network at all"),
    }
    examples = "stivalaa/EstimNetDirected/32a4120a2e9c8d8b6faec9a2417d7f0919323766/examples/undirected"
    edges = "".join(
        f"{node + 2 + edge // 1000} {node}\r\n" for edge in range(3453) for node in [edge % 1000 + 1]
    )
    pnet = f"*vertices 1005\r\n1\r\n2\r\n*edges\r\n{edges}\r\n***This graph contains:****\r\n012\t31\r\n"
    files[f"{examples}/sample_statistics_n1000_binattr_50_50_sim272500000.txt"] = pnet.encode()
    files[f"{examples}/binaryAttributes_n1000_50_50.txt"] = b"binaryAttribute\n" + b"0\n1\n" * 500
    files[f"{examples}/hippie_ppi_high_edgelist.txt"] = b"*Vertices 11517\n*Edges\n1 2513\n"
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}"
        running.shutdown()


def download(url: str, out: Path) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, str(SCRIPT), "--url", url, "--out", str(out)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"no_proxy": "*"})


def test_a_whole_file_is_kept_and_not_fetched_again(server: str, tmp_path: Path) -> None:
    out = tmp_path / "networks/epinions.gz"
    assert "75,879 nodes and 508,837 arcs" in download(f"{server}/whole", out).stdout
    assert gzip.decompress(out.read_bytes()) == gzip.decompress(network(ARCS))
    assert list(out.parent.iterdir()) == [out]
    assert download(f"{server}/absent", out).returncode == 0


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("short", "508,836 arcs"),
        ("cut", "not a whole gzip"),
        ("page", "not a whole gzip"),
        ("words", "not a list of arcs"),
        ("absent", "404"),
    ],
)
def test_anything_else_is_refused_and_leaves_nothing(
    server: str, tmp_path: Path, name: str, message: str
) -> None:
    done = download(f"{server}/{name}", tmp_path / "epinions.gz")
    assert done.returncode == 1 and message in done.stderr and "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())


def test_another_file_in_its_place_is_left_alone(server: str, tmp_path: Path) -> None:
    out = tmp_path / "epinions.gz"
    out.write_text("mine")
    assert "Move it away" in download(f"{server}/whole", out).stderr
    assert out.read_text() == "mine"


def test_the_benchmarks_data_are_converted_and_what_is_missing_is_named(server: str, tmp_path: Path) -> None:
    script = SCRIPT.with_name("download_benchmarks.py")
    command = [sys.executable, script, tmp_path, "--github", server, "--epinions", f"{server}/whole"]
    done = subprocess.run(
        command, capture_output=True, text=True, env={"no_proxy": "*", "PATH": str(tmp_path)}
    )
    lines = (tmp_path / "networks/pnet-undirected.net").read_text().splitlines()
    assert (lines[:4], len(lines)) == (["*Vertices 1005", "*Edges", "1 3", "1 4"], 2 + 3453)
    assert (tmp_path / "networks/pnet-undirected.csv").read_text().startswith("id,b\n1,0\n2,1\n")
    assert {"soc-Epinions1.txt.gz", "sampson.csv"} < {path.name for path in (tmp_path / "networks").iterdir()}
    assert done.returncode == 1 and "Traceback" not in done.stderr
    for complaint in ("has 1 ties, not 47,184", "networks/bpnet.net: HTTP Error 404", "Rscript"):
        assert complaint in done.stderr
    assert not (tmp_path / "networks/hippie.net").exists()
