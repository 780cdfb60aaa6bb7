"""Lookups, as a resolver sees them."""
import subprocess

import dns.flags
import dns.rcode
import dns.rdatatype
import pytest

from harness import APEX, Router, policy_of, surrogates

LONG = ".".join(["x" * 60] * 3)
ZONE = f"""
@ MX 10 mail
mail A 192.0.2.25
mail AAAA 2001:db8::25
text TXT "hello"
to-route CNAME u7
to-other CNAME www.other.test.
to-nothing CNAME nothing.other.test.
to-outside CNAME www.example.
to-child CNAME www.child
ring1 CNAME ring2
ring2 CNAME ring1
$GENERATE 1-30 chain$ CNAME chain${{1}}
moved 77 DNAME other.test.
longer DNAME {LONG}.other.test.
child NS ns.child
child NS ns1
child DS 1 13 2 {"ab" * 32}
ns.child A 192.0.2.53
served NS ns1
served DS 2 13 2 {"cd" * 32}
$GENERATE 1-12 wide NS ns$.wide
$GENERATE 1-12 ns$.wide AAAA 2001:db8::$
"""
WILDCARDS = """
* TXT "wild"
* MX 10 host1
sub.* TXT "under"
host1 A 192.0.2.1
_ssh._tcp.host1 SRV 0 0 22 host1
subdel NS ns.example.
"""


@pytest.fixture(scope="module")
def router(tmp_path_factory):
    policy = policy_of({"surrogates": surrogates(4)}, ZONE)
    policy["zones"].update({"other.test": {"records": APEX + "www A 192.0.2.80\n"},
                            "served.cdn.test": {"records": APEX},
                            "wild.test": {"records": APEX + WILDCARDS}})
    policy["routes"].update({name: {"pool": "edge", "ttl": 9}
                             for name in ["CDN.test.", "A.b.other.test", "x.a.b.other.test"]})
    router = Router(tmp_path_factory.mktemp("dns"), policy).start()
    yield router
    router.stop()


def types_of(section):
    return [dns.rdatatype.to_text(rrset.rdtype) for rrset in section]


@pytest.mark.parametrize("tcp", [False, True])
@pytest.mark.parametrize("name, kind, rcode, answer, authority", [
    ("u1.cdn.test", "A", "NOERROR", "A", ""),
    ("deep.er.u1.cdn.test", "A", "NOERROR", "A", ""),
    ("u1.cdn.test", "AAAA", "NOERROR", "", "SOA"),
    ("u1.cdn.test", "HTTPS", "NOERROR", "", "SOA"),
    ("u1.cdn.test", "TXT", "NOERROR", "", "SOA"),
    ("u1.cdn.test", "ANY", "NOERROR", "A", ""),
    ("mail.cdn.test", "ANY", "NOERROR", "A", ""),
    ("text.cdn.test", "A", "NOERROR", "", "SOA"),
    ("a.text.cdn.test", "A", "NXDOMAIN", "", "SOA"),
    ("cdn.test", "A", "NOERROR", "A", ""),
    ("cdn.test", "SOA", "NOERROR", "SOA", ""),
    ("cdn.test", "NS", "NOERROR", "NS", ""),
    ("cdn.test", "MX", "NOERROR", "MX", ""),
    ("b.other.test", "A", "NOERROR", "", "SOA"),
    ("a.b.other.test", "A", "NOERROR", "A", ""),
    ("x.a.b.other.test", "A", "NOERROR", "A", ""),
    ("y.a.b.other.test", "A", "NXDOMAIN", "", "SOA"),
    ("to-route.cdn.test", "A", "NOERROR", "CNAME A", ""),
    ("to-route.cdn.test", "AAAA", "NOERROR", "CNAME", "SOA"),
    ("to-route.cdn.test", "CNAME", "NOERROR", "CNAME", ""),
    ("to-other.cdn.test", "A", "NOERROR", "CNAME A", ""),
    ("to-nothing.cdn.test", "A", "NXDOMAIN", "CNAME", "SOA"),
    ("to-outside.cdn.test", "A", "NOERROR", "CNAME", ""),
    ("to-child.cdn.test", "A", "NOERROR", "CNAME", "NS"),
    ("ring1.cdn.test", "A", "NOERROR", "CNAME CNAME", ""),
    ("chain1.cdn.test", "A", "NOERROR", "CNAME " * 16, ""),
    ("www.moved.cdn.test", "A", "NOERROR", "DNAME CNAME A", ""),
    ("moved.cdn.test", "A", "NOERROR", "", "SOA"),
    ("y" * 63 + ".longer.cdn.test", "A", "YXDOMAIN", "DNAME", ""),
    ("child.cdn.test", "DS", "NOERROR", "DS", ""),
    ("served.cdn.test", "DS", "NOERROR", "DS", ""),
    ("served.cdn.test", "SOA", "NOERROR", "SOA", ""),
    # The cases of RFC 4592, section 2.2.1.
    ("host3.wild.test", "MX", "NOERROR", "MX", ""),
    ("host3.wild.test", "A", "NOERROR", "", "SOA"),
    ("foo.bar.wild.test", "TXT", "NOERROR", "TXT", ""),
    ("host1.wild.test", "MX", "NOERROR", "", "SOA"),
    ("sub.*.wild.test", "MX", "NOERROR", "", "SOA"),
    ("_telnet._tcp.host1.wild.test", "SRV", "NXDOMAIN", "", "SOA"),
    ("ghost.*.wild.test", "MX", "NXDOMAIN", "", "SOA"),
])
def test_authoritative_replies(router, tcp, name, kind, rcode, answer, authority):
    reply = router.ask(name, kind, tcp=tcp, use_edns=0)
    assert dns.rcode.to_text(reply.rcode()) == rcode
    assert reply.flags & (dns.flags.AA | dns.flags.RA | dns.flags.TC) == dns.flags.AA
    assert types_of(reply.answer) == answer.split()
    assert types_of(reply.authority) == authority.split()


@pytest.mark.parametrize("name", ["child.cdn.test", "ns.child.cdn.test", "u1.child.cdn.test"])
def test_a_referral_has_its_glue_and_no_authority(router, name):
    reply = router.ask(name)
    assert not reply.flags & dns.flags.AA and not reply.answer
    assert types_of(reply.authority) == ["NS"]
    assert [str(rrset[0]) for rrset in reply.additional] == ["192.0.2.53", "127.0.0.1"]


def test_a_referral_without_room_for_its_glue_is_truncated(router):
    assert router.ask("www.wide.cdn.test").flags & dns.flags.TC
    assert len(router.ask("www.wide.cdn.test", use_edns=0).additional) == 12


def test_hosts_come_with_their_addresses(router):
    assert types_of(router.ask("cdn.test", "MX").additional) == ["A", "AAAA"]


def test_ttls(router):
    assert router.ask("a.text.cdn.test").authority[0].ttl == 60
    assert router.ask("cdn.test", "SOA").answer[0].ttl == 300
    assert router.ask("cdn.test").answer[0].ttl == 9
    assert router.ask("u1.cdn.test").answer[0].ttl == 20
    assert [rrset.ttl for rrset in router.ask("www.moved.cdn.test").answer] == [77, 77, 300]


def test_an_alias_goes_where_its_target_does(router):
    assert router.addresses("to-route.cdn.test") == router.addresses("u7.cdn.test")


def test_letter_case_is_echoed_and_changes_nothing(router):
    for number in range(30):
        reply = router.ask(f"U{number}.cDn.TesT")
        assert str(reply.question[0].name) == str(reply.answer[0].name) == f"U{number}.cDn.TesT."
        assert [str(reply.answer[0][0])] == router.addresses(f"u{number}.cdn.test")


@pytest.mark.parametrize("name, options", [
    ("www.example", {}), ("test", {}), (".", {}), ("u1.cdn.test", {"rdclass": "CH"})])
def test_what_is_not_ours_is_refused(router, name, options):
    reply = router.ask(name, **options)
    assert reply.rcode() == dns.rcode.REFUSED and not reply.flags & dns.flags.AA


def test_transfers_are_refused(router):
    assert router.ask("cdn.test", "AXFR", tcp=True).rcode() == dns.rcode.REFUSED


@pytest.mark.parametrize("address", ["127.0.0.1", "::1"])
@pytest.mark.parametrize("transport", ["+notcp", "+tcp"])
def test_dig(router, address, transport):
    output = subprocess.check_output(["dig", f"@{address}", "-p", str(router.port), transport,
                                      "+subnet=203.0.113.0/24", "u1.cdn.test"], text=True)
    assert router.addresses("u1.cdn.test")[0] in output
    assert "CLIENT-SUBNET: 203.0.113.0/24/0" in output
    assert "malformed" not in output and "extra bytes" not in output
