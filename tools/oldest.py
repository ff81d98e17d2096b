"""Print pip constraints that hold each requirement of the package to the oldest series that settings.ini allows."""

import configparser
import re

from tools.notebooks import ROOT

# The other extras are tools for the developers, and have no promise to keep.
FOR_USERS = ("requirements", "extra_data", "extra_excel", "extra_geo", "extra_sklearn", "extra_dask")


def main() -> None:
    settings = configparser.ConfigParser()
    settings.read(ROOT / "settings.ini", encoding="utf-8")
    for key in FOR_USERS:
        for name, version in re.findall(r"(\S+)>=(\S+)", settings["DEFAULT"][key]):
            print(f"{name}=={version}.*")


if __name__ == "__main__":
    main()
