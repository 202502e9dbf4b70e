#!/usr/bin/env python3
"""Downloads the Epinions trust network from SNAP into networks/, and checks its size.

The data are from Richardson, Agrawal and Domingos, "Trust Management for the Semantic Web" (2003).
"""

import argparse
import gzip
import http.client
import sys
import tempfile
import urllib.request
import zlib
from pathlib import Path

URL = "https://snap.stanford.edu/data/soc-Epinions1.txt.gz"
DESTINATION = Path(__file__).resolve().parent.parent / "networks/soc-Epinions1.txt.gz"
NODES, ARCS = 75_879, 508_837
# The file has under 2 MB.
MOST_BYTES = 20_000_000


def fault(packed: bytes) -> str | None:
    """Why these bytes are not the network, if they are not. Mirrors differ, so there is no checksum."""
    try:
        lines = gzip.decompress(packed).splitlines()
        rows = (line.split() for line in lines if line.strip() and not line.startswith(b"#"))
        arcs = {(int(sender), int(receiver)) for sender, receiver in rows}
    except (OSError, EOFError, zlib.error):
        return "it is not a whole gzip file"
    except ValueError:
        return "it is not a list of arcs"
    nodes = len({node for arc in arcs for node in arc})
    if (nodes, len(arcs)) != (NODES, ARCS):
        return f"it has {nodes:,} nodes and {len(arcs):,} arcs, not {NODES:,} and {ARCS:,}"
    return None


def download(url: str) -> bytes:
    try:
        with urllib.request.urlopen(url, timeout=60) as response:
            packed: bytes = response.read(MOST_BYTES)
    except (OSError, ValueError, http.client.HTTPException) as error:
        sys.exit(f"cannot download {url}: {error}")
    if why := fault(packed):
        sys.exit(f"{url} is not the Epinions network: {why}")
    return packed


def save(path: Path, content: bytes) -> None:
    """By way of a folder of its own, so that the file is whole or absent, and no other is touched."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder) / path.name
        draft.write_bytes(content)
        draft.replace(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--url", default=URL, help="a mirror to use (default: %(default)s)")
    parser.add_argument(
        "--out", type=Path, default=DESTINATION, help="the file to write (default: %(default)s)"
    )
    arguments = parser.parse_args()
    out: Path = arguments.out
    try:
        if out.exists():
            if why := fault(out.read_bytes()):
                sys.exit(f"{out} is not the Epinions network: {why}. Move it away and try again.")
        else:
            save(out, download(arguments.url))
    except OSError as error:
        sys.exit(f"cannot use {out}: {error}")
    print(f"{out} has {NODES:,} nodes and {ARCS:,} arcs")


if __name__ == "__main__":
    main()
