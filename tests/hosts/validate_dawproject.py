"""Checks a DAWproject against the format's schemas.

The arguments are the project, and the folder in which the `dawproject` crate has the schemas.
"""

import sys
from pathlib import Path
from zipfile import ZipFile

from xmlschema import XMLSchema


def main() -> None:
    with ZipFile(sys.argv[1]) as archive:
        if damaged := archive.testzip():
            sys.exit(f"{damaged} is damaged")
        for name in ["Project", "MetaData"]:
            schema = (Path(sys.argv[2]) / f"Fixed{name}.xsd").read_text()
            # The crate has renamed one attribute. Bitwig writes it in the singular.
            schema = schema.replace('name="contentTypes"', 'name="contentType"')
            XMLSchema(schema).validate(archive.read(f"{name.lower()}.xml").decode())


if __name__ == "__main__":
    main()
