"""Reads one zone file with Waypost and with BIND, so that the two can be compared."""
import json
import re
import shutil
import subprocess
from collections import namedtuple

import pytest

from harness import APEX, waypost

ORIGIN = "example.test"

# `records` is None for a refused zone. `errors` holds (file, line) pairs.
Reading = namedtuple("Reading", "records errors warned log")

# What BIND says of a line that it accepts. It marks warnings and errors alike.
BIND_WARNING = re.compile(
    "warning|check-names|TTL set to|MAXTTL|using RFC1035|using SOA MINTTL|out-of-zone"
    "|inherited name|signature has expired|old style DNSSEC|does not end with newline")
BIND_PROGRESS = re.compile(r"loaded serial|^OK$|^dump zone")


def run_tool(folder, *words):
    if not shutil.which(words[0]):
        pytest.skip(f"BIND's {words[0]} is not installed")
    return subprocess.run(words, cwd=folder, text=True, errors="replace", timeout=60,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def places_in(lines):
    found = (re.search(r"(?:^|[ /])([a-z]+):(\d+): ", line) for line in lines)
    return [(match[1], int(match[2])) for match in found if match]


def read_by_bind(folder, name="z", origin=ORIGIN):
    done = run_tool(folder, "named-compilezone", "-k", "warn", "-i", "local", "-o", "compiled",
                    origin, name)
    lines = [line for line in done.stdout.splitlines() if not BIND_PROGRESS.search(line)]
    if done.returncode:
        errors = places_in(line for line in lines if not BIND_WARNING.search(line))
        return Reading(None, errors, None, done.stdout)
    records = []
    for line in (folder / "compiled").read_text().splitlines():
        if not line.startswith(";"):
            owner, rest = line.split(None, 1)
            records.append(f"{owner.lower()} {rest.expandtabs(1)}")
    return Reading(sorted(" ".join(each.split(None, 4)) for each in records), [], bool(lines),
                   done.stdout)


def read_by_waypost(folder, name="z", origin=ORIGIN):
    (folder / "policy").write_text(json.dumps({"zones": {origin: {"file": name}}}))
    done = waypost("check", "-c", folder / "policy", "--print", "--json", status=None)
    if done.returncode:
        errors = places_in(line for line in done.stderr.splitlines() if ": warning: " not in line)
        return Reading(None, errors, None, done.stderr)
    records = json.loads(done.stdout)["zones"][origin]["records"]
    return Reading(records, [], ": warning: " in done.stderr, done.stderr)


def write_zone(folder, text):
    """Puts the usual top before the text, unless that starts with "!"."""
    (folder / "z").write_text((text[1:] if text.startswith("!") else APEX + text) + "\n")


def compare(folder, records=True):
    """Asserts that both read the file "z" alike, and returns Waypost's reading."""
    theirs, ours = read_by_bind(folder), read_by_waypost(folder)
    logs = f"\n{theirs.log}{ours.log}"
    assert (ours.records is None) == (theirs.records is None), "verdict" + logs
    if ours.records is None:
        assert ours.errors, "no place" + logs
        assert not theirs.errors or ours.errors[0] == theirs.errors[0], "place" + logs
        return ours
    assert ours.warned == theirs.warned, "warning" + logs
    if not records:
        return ours
    (folder / "printed").write_text(ours.records)
    again = read_by_bind(folder, "printed")
    assert again.records is not None, "printed form\n" + again.log
    assert again.records == theirs.records, f"records\n{set(again.records) ^ set(theirs.records)}"
    assert read_by_waypost(folder, "printed").records == ours.records, "reading back"
    return ours
