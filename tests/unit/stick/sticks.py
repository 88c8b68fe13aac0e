"""Runs the Python on standard input, on the volume in the file `stick`: sticks.py KIND"""

import gzip
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))

from support import stick_files  # noqa: E402
from support.volumes import Volume  # noqa: E402

path = Path("stick").resolve()
exec(sys.stdin.read(), {**vars(stick_files), "KB": 1024, "gzipped": gzip.compress, "path": path,
                        "volume": Volume(path, sys.argv[1], 0, path.stat().st_size)})
