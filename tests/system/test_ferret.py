"""The cases of the Ferret data set in which BIND, NSD, Knot and PowerDNS agree."""
import gzip
import json

import dns.flags
import dns.rcode

from harness import data_file


def moved(line, label):
    """Zones overlap, so each case's names get a last label of their own."""
    words = line.split()
    return " ".join(w.lstrip(".") + label + "." if w.endswith(".") else w for w in words)


def sections_of(lines, label):
    sections = {}
    for line in lines:
        if line.startswith(";"):
            section = sections[line[1:]] = []
        elif sections:
            section.append(moved(line, label).lower())
    return {name: sorted(records) for name, records in sections.items()}


def records_of(section):
    return sorted(line.lower() for rrset in section for line in rrset.to_text().splitlines())


def differences(reply, lines, label):
    wanted = sections_of(lines, label)
    flags = next(line for line in lines if line.startswith("flags")).split()
    pairs = [(f"rcode {dns.rcode.to_text(reply.rcode())}" in lines, True),
             (bool(reply.flags & dns.flags.AA), "AA" in flags),
             (records_of(reply.answer), wanted["ANSWER"])]
    if not wanted["ANSWER"]:
        pairs.append((records_of(reply.authority), wanted["AUTHORITY"]))
    if not wanted["ANSWER"] and "AA" not in flags:
        pairs.append((records_of(reply.additional), wanted["ADDITIONAL"]))
    return [pair for pair in pairs if pair[0] != pair[1]]


def test_every_agreed_reply(serve):
    with gzip.open(data_file("dns/ferret.jsonl.gz"), "rt") as file:
        cases = [case for case in map(json.loads, file)
                 if [len(response["servers"]) for response in case["responses"]] == [4]]
    assert len(cases) == 7580
    zones = {}
    for number, case in enumerate(cases):
        text = "".join(moved(line, f"c{number}") + "\n" for line in case["zone"].splitlines())
        zones[text.split()[0]] = {"records": text}
    router = serve({"zones": zones})

    wrong = {}
    for number, case in enumerate(cases):
        reply = router.ask(moved(case["name"], f"c{number}"), case["type"])
        if found := differences(reply, case["responses"][0]["lines"], f"c{number}"):
            wrong[case["case"]] = found
    assert not wrong, (len(wrong), list(wrong.items())[:5])
