"""Prints a Reaper project as JSON, as it is read by rppxml, which wraps Reaper's own parser.

A chunk becomes an object. A line becomes a list of its key and its fields.
"""

import json
import sys
from pathlib import Path
from typing import Any

import rppxml


def plain(node: Any) -> Any:
    if not isinstance(node, rppxml.RPPXML):
        return node
    children = [plain(child) for child in node.children]
    return {"name": node.name, "fields": node.params, "children": children}


if __name__ == "__main__":
    print(json.dumps(plain(rppxml.loads(Path(sys.argv[1]).read_text("utf-8")))))
