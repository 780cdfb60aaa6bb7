-- Times are seconds since 1970. Names ignore letter case, as they do in the policy.

CREATE TABLE health (
	pool TEXT NOT NULL COLLATE NOCASE,
	surrogate TEXT NOT NULL COLLATE NOCASE,
	address TEXT NOT NULL,
	up INTEGER NOT NULL,
	since REAL NOT NULL,
	PRIMARY KEY (pool, surrogate, address)
) WITHOUT ROWID;

-- A drain holds for a surrogate of that name in every pool.
CREATE TABLE drains (
	surrogate TEXT NOT NULL COLLATE NOCASE PRIMARY KEY,
	reason TEXT NOT NULL,
	since REAL NOT NULL
) WITHOUT ROWID;

-- `source` is "check", "load" or "operator". Only a check has an address; an operator has no pool.
CREATE TABLE events (
	time REAL NOT NULL,
	source TEXT NOT NULL,
	pool TEXT COLLATE NOCASE,
	surrogate TEXT NOT NULL COLLATE NOCASE,
	address TEXT,
	state TEXT NOT NULL,
	reason TEXT NOT NULL
);
CREATE INDEX events_by_time ON events (time);

-- What was not known is NULL. `round_trip` and `response` are in seconds.
CREATE TABLE load_history (
	time REAL NOT NULL,
	pool TEXT NOT NULL COLLATE NOCASE,
	surrogate TEXT NOT NULL COLLATE NOCASE,
	load REAL,
	round_trip REAL,
	response REAL,
	PRIMARY KEY (time, pool, surrogate)
) WITHOUT ROWID;

-- doc/state.md has the form of `data` for each kind.
CREATE TABLE learned (
	route TEXT NOT NULL COLLATE NOCASE,
	kind TEXT NOT NULL,
	data BLOB NOT NULL,
	PRIMARY KEY (route, kind)
);
