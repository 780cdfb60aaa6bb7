"""Replaying a trace for real."""
import json
import os
import socket
import subprocess

import pytest

from harness import ROOT, WAYPOST, free_port, policy_of, surrogates, waypost
from mocks import http_reply

URLS = [f"/a file{i % 50}" for i in range(200)]
LOG = "time,url,bytes,client\n" + "".join(
    f"{1700000000 + i / 10},{url},100,c{i}\n" for i, url in enumerate(URLS))


def bench(*words, status=0):
    done = waypost("bench", "--trace", "-", "--json", *words, input=LOG, status=status)
    return json.loads(done.stdout)[0]


def test_each_url_is_resolved_as_url_names_it_through_every_resolver(serve):
    policy = policy_of({"surrogates": surrogates(3)}, strategy="r-hrw", buckets=20)
    first, second = serve(policy), serve(policy)
    result = bench("-c", first.path, "--speed", 40, "--resolver", f"127.0.0.1:{first.port}",
                   "--resolver", f"[::1]:{second.port}")
    asked = [router.status()["queries"]["udp"] for router in (first, second)]
    assert sum(asked) == result["finished"] == 200 and asked[0] > asked[1] > 0
    assert result["hit_ratio"] is None and result["latency_median"] > 0
    homes = [first.addresses(host)[0] for host in first.command("url", *URLS).stdout.split()]
    servers = result["by_server"]
    assert {address: round(rate * result["seconds"])
            for address, rate in zip(servers["address"], servers["rate"])
            } == {address: homes.count(address) for address in homes}


def test_fetches_are_judged_by_the_caches_own_word(serve, mock):
    def reply(request):
        number = int(request.split()[1].removeprefix("/a%20file"))
        return http_reply("x" * 100, 404 if number == 0 else 200,
                          f"X-Cache: {'MISS' if number < 10 else 'HIT'}\r\nConnection: close\r\n")

    port = free_port()
    cache = mock("127.0.1.1", port, reply)
    router = serve(policy_of({"surrogates": surrogates(1)}))
    result = bench("--resolver", f"127.0.0.1:{router.port}", "--rate", 400, "--fetch", port,
                   "--timeout", "60s")
    assert result["failures"] == {"HTTP status 404": 4}
    assert (result["hit_ratio"], result["origin_bytes"]) == (pytest.approx(40 / 49), 3600)
    assert all(".cdn.test\r\n" in request for request in cache.requests)


def test_a_rising_rate_is_kept_though_nothing_answers():
    with socket.socket(type=socket.SOCK_DGRAM) as silent:
        silent.bind(("127.0.0.1", 0))
        result = bench("--resolver", f"127.0.0.1:{silent.getsockname()[1]}", "--rate", 100,
                       "--rise-to", 900, "--duration", "1s", "--timeout", "200ms", status=1)
    assert result["requests"] == 500 and result["failures"] == {"no reply from the resolver": 500}


def test_names_outside_the_zones_are_reported(serve):
    router = serve(policy_of({"surrogates": surrogates(1)}))
    result = bench("--resolver", f"127.0.0.1:{router.port}", "--rate", 2000, "--domain", "example",
                   status=1)
    assert result["failures"] == {"REFUSED": 200}


@pytest.mark.parametrize("words", ["", "--resolver localhost", "--resolver ::1 --rise-to 5",
                                   "--resolver ::1 --rate 5 --speed 2", "--resolver ::1 --fetch 0"])
def test_wrong_usage(words):
    assert "--help" in waypost("bench", "--trace", "-", *words.split(), input="", status=2).stderr


def test_a_short_lab():
    output = subprocess.check_output([ROOT / "contrib/lab", "--rate", "250", "--seconds", "4"],
                                     env={**os.environ, "WAYPOST": WAYPOST}, text=True)
    rows = [line.strip("| ").split(" | ") for line in output.splitlines()[2:6]]
    hits = {row[0]: [float(cell.strip("%")) for cell in row[1:3]] for row in rows}
    assert hits["adaptive"][0] > hits["gdnsd"][0]
    assert hits["r-hrw"][0] == pytest.approx(hits["r-hrw"][1], abs=5)
