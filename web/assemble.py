"""Puts the page's style, scripts, core and notices into one HTML file."""

import argparse
import base64
import html
import re
from pathlib import Path

HERE = Path(__file__).parent
# Each comes after those that it imports.
MODULES = ["dropped.js", "rows.js", "page.js"]


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def script(name: str) -> str:
    text = read(HERE / name)
    if re.search(r"</script|<!--", text, re.IGNORECASE):
        raise SystemExit(f"{name} holds text that would end its script element")
    return text


def joined_modules() -> str:
    """A page that is opened from a disk cannot import, so the modules share one scope."""
    text = "\n".join(map(script, MODULES))
    return re.sub(r"^import .*\n|^export ", "", text, flags=re.MULTILINE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for option in ("--core", "--licences", "--output"):
        parser.add_argument(option, type=Path, required=True)
    for option in ("--version", "--nextor-url"):
        parser.add_argument(option, required=True)
    parser.add_argument("notices", type=Path, nargs="+")
    arguments = parser.parse_args()

    notices = [*arguments.notices, *sorted(arguments.licences.iterdir())]
    parts: dict[str, str] = {
        "STYLE": read(HERE / "page.css"),
        "SCRIPT": joined_modules(),
        "WORKER": script("worker.js"),
        "CORE": base64.b64encode(arguments.core.read_bytes()).decode(),
        "VERSION": html.escape(arguments.version),
        "NEXTOR_URL": html.escape(arguments.nextor_url),
        "NEXTOR_RELEASE": html.escape(
            arguments.nextor_url.rpartition("/")[0].replace("/download/", "/tag/")),
        "NOTICES": html.escape("\n\n".join(f"=== {path.name}\n\n{read(path)}" for path in notices)),
    }
    page = re.sub(r"@([A-Z_]+)@", lambda match: parts[match[1]], read(HERE / "page.html"))
    arguments.output.parent.mkdir(parents=True, exist_ok=True)
    arguments.output.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
