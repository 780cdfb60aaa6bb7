"""Pieces of zone files. Each follows the usual top of a zone, unless it starts with "!"."""
from zone_samples import DATES, H20, H32, HASH

SOA = "@ SOA ns1 admin 1 2 3 4 5\n"
HOSTS = "@ NS ns1\nns1 A 192.0.2.1\n"
LONG = ".".join(["x" * 63] * 3)

INCLUDED = {
    "part": "p A 192.0.2.9\n@ TXT part\n",
    "moves": "$ORIGIN moved\n$TTL 77\nm A 192.0.2.9\n",
    "indented": " TXT inherited\n",
    "nests": "$INCLUDE part deep\n",
    "broken": "\n\nb A 1\n",
    "empty": "",
}

CLEAN = [
    "$ORIGIN sub\na A 192.0.2.1\n$origin deeper\n@ TXT a\n$ORIGIN .\nb.example.test TXT b",
    "$TTL 0\na TXT a\n$ttl 1W2d3H4m5S\nb TXT b\n$TTL 2147483647\nc TXT c",
    "a IN 60 A 192.0.2.1\nb 60 in a 192.0.2.1\nc CLASS1 TYPE16 a\nd 1h1h TXT a\n 1m MX 0 .",
    "a TXT ( a ; comment )\n\n b\n) c\nb ( 60 ( IN ) TXT\n a)\n(c TXT a)",
    '"a b" TXT a\n\\@ TXT a\n\\$a TXT a\na\\.b TXT a\n\\065 TXT a\n@foo TXT a\na$ TXT a',
    'a TXT "one\\\ntwo"\n\t\n ; comment\n\tTXT b;comment',
    "_sip._tcp SRV 0 0 1 ns1\n_dmarc TXT a\n*.w A 192.0.2.1\n60 TXT a\nIN TXT a",
    f"{LONG}.{'x' * 48} TXT a",
    "a WKS 192.0.2.1 6 65535\na APL",
    "a TXT a\nA TXT a\nb PTR x\nb PTR X\nb MX 1 ns1\nb MX 1 NS1",
    "$INCLUDE part\n$include \"part\" sub ; comment\n$INCLUDE nests abs.example.test.",
    "a TXT a\n$INCLUDE moves\n MX 0 .\nafter TXT c\n$INCLUDE empty",
    "a TXT a\n$INCLUDE indented",
    "$GENERATE 1-3 h$ A 192.0.2.$\n$generate 0-9/4 i$ 60 IN CNAME h$\n$GENERATE 1-1 j IN 6 TXT $",
    "$GENERATE 9-11 a${1} TXT ${-9,3}.${0,4,x}.${0,0,X}.${0,3,o}.${250,7,n}.${0,2,N}.${-20}",
    '$GENERATE 1-2 a$ MX "$ ns1"\n$GENERATE 1-2 b\\$$ TXT $$$\n$GENERATE 1-2 c TXT "\\"a $\\" b"',
    "a TXT a\n$GENERATE 1-2 b$ TXT $\n TXT c",
    "$GENERATE 2147483646-2147483647 a$ TXT $",
    "sub NS ns.sub\nns.sub A 192.0.2.1\nsub TXT hidden\nx.sub MX 1 none\nsub DS 1 8 2 " + H32,
    "@ DNSKEY 257 3 13 AQID\n@ CDNSKEY 0 3 0 AA==\n@ CDS 1 13 2 " + H32,
    "$DATE 20200101000000\na MX 1 x.w\n*.w A 192.0.2.1\na SVCB 0 a_b.",
    "a CNAME b\na CNAME B\na NSEC b A\na KEY 256 3 8 AQID",
    "d DNAME other.\nx.d A 192.0.2.1\nd TXT a",
    'a SPF "v=spf1 -all"\na TXT "v=spf1 -all"',
    f"{HASH} NSEC3 1 1 0 - {HASH} A RRSIG\n{HASH} NSEC3 1 0 5 ab {HASH}",
    f"a 1 RRSIG A 8 3 1 {DATES} 1 @ AQID\na 2 RRSIG MX 8 3 1 {DATES} 1 @ AQID",
    "!$TTL 1\n@ SOA ns1 first\\.last_ 4294967295 1h 1w1d 4294967295 0\n" + HOSTS,
    "gc._msdcs A 192.0.2.1\na._spf.b A 192.0.2.1",
    SOA.replace("1 2 3 4 5", "1 3600 600 86400 60"),
]

DOUBTFUL = [
    "!" + SOA + HOSTS,
    "!@ 60 " + SOA[2:] + HOSTS,
    "$TTL 2147483648\na TXT a",
    "a 4294967295 TXT a",
    "a 10 TXT a\na 20 TXT b",
    "a TXT a\n$ORIGIN sub\n TXT b",
    "a.other. A 192.0.2.1\n TXT a",
    "$GENERATE 1-2 a$.other. TXT a",
    "a_b A 192.0.2.1", "-a AAAA ::1", "a_b MX 1 ns1", "a MX 1 a_b.other.", "a NS a_b.other.",
    "a SRV 0 0 1 a_b.other.", "a_b WKS 192.0.2.1 6", "a AFSDB 1 a_b.", "a RT 1 a_b.",
    "a RP a.b_c. .", "a MINFO a.b_c. .", "a SVCB 1 a_b.", "a.b_c MB a", "a_b A6 128 a",
    "!$TTL 1\n@ SOA n_s admin 1 2 3 4 5\n" + HOSTS,
    "!$TTL 1\n@ SOA ns1 a\\032b 1 2 3 4 5\n" + HOSTS,
    "a.*.b TXT a",
    "a MX 1 192.0.2.1.", "a MX 1 none", "a MX 1 c\nc CNAME ns1", "a MX 1 x.d\nd DNAME other.",
    "a SRV 0 0 1 none", "a SRV 0 0 1 c\nc CNAME ns1",
    "sub NS ns.sub", "sub NS none", "sub NS c\nc CNAME ns1", "a NS ns.b\nb NS ns.other.",
    'a SPF "v=spf1 -all"', 'a SPF "v=spf1 -all"\na TXT v=spf10',
    "a RRSIG A 8 3 1 20200101000000 20190101000000 1 @ AQID",
    "@ DNSKEY 257 3 1 AQID", "@ DNSKEY 257 3 8 AQMB", "@ NSEC3PARAM 1 0 151 -",
    "a NS other.\na DS 1 8 1 " + H20, "a NS other.\na DS 1 5 2 " + H32,
    "a KEY 256 3 5 AQID", "other. SOA a b 1 2 3 4 5", "@ NS ns.sub\nsub NS ns.sub",
]

WRONG = [
    "$TTL", "$TTL 1y", "$TTL 1 2", "$TTL 4294967297", "$TTL 1h30", "$TTL -1", '$TTL "1"',
    "a 1y TXT a", "a 4294967297 TXT a", "a 1 1 TXT a", "a IN IN TXT a", "a CH TXT a",
    "www IN 192.0.2.1", "a", "a IN", 'a "TXT" a', "# comment", "$NOSUCH a", " $TTL 1",
    "$ORIGIN", "$ORIGIN a b", "$ORIGIN a..b", '$ORIGIN "a"',
    f"{LONG}.{'x' * 49} TXT a", f"{'x' * 64} TXT a", ".a TXT a", "a\\2 TXT a",
    'a TXT "open\nb TXT a', "a TXT a )", "a MX ( 70000\nns1 )",
    "$INCLUDE", "$INCLUDE absent", "$INCLUDE broken", "$INCLUDE part a b",
    "$GENERATE 2-1 a TXT a", "$GENERATE 1 a TXT a", "$GENERATE 1-2/0 a TXT a",
    "$GENERATE 1-2 a TXT", "$GENERATE 1-2 a$ MX 1 ns1", "$GENERATE 255-256 a$ A 192.0.2.$",
    "$GENERATE 1-2 a${0,1,q} TXT a", "$GENERATE 1-2 a${0 TXT a", "$GENERATE 1-2 a NOSUCH a",
    "$GENERATE 1-2 a TXT ${2147483647}", "$GENERATE 1-2 a TXT ${0,200}",
    "!", "!$TTL 1\n" + HOSTS, "!$TTL 1\n" + SOA, "!" + HOSTS + SOA, "!$TTL 1\n TXT a\n",
    SOA, "a" + SOA[1:], "@ DS 1 8 1 " + H20, "* NS ns1",
    "a CNAME b\na TXT a", "a CNAME b\na CNAME c", "@ CNAME a", "a DNAME b\na DNAME c",
    "@ NS none", "@ NS c\nc CNAME ns1", "@ NS x.d\nd DNAME other.",
    "@ NSEC3PARAM 2 0 0 -", "@ CDS 1 8 2 " + H32, f"{HASH} NSEC3 1 0 0 - 00 A",
    '$GENERATE 1-2 "a" TXT a', "$DATE 1", f"www NSEC3 1 0 0 - {HASH} A",
    'a NAPTR 1 1 u s "!(a!b!" .',
    "a TXT " + f"{'x' * 255} " * 257,
]
