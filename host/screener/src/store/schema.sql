-- Format 1. docs/store.md describes it. A `body` is one table of a network file, without its header.

CREATE TABLE settings (
    id   INTEGER PRIMARY KEY CHECK (id = 1),
    body TEXT NOT NULL
) STRICT;

CREATE TABLE sites (
    id            INTEGER PRIMARY KEY,
    lat           REAL NOT NULL,
    lon           REAL NOT NULL,
    location_area INTEGER,
    name          TEXT
) STRICT;

CREATE TABLE definitions (
    id   INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    body TEXT NOT NULL,
    UNIQUE (kind, body)
) STRICT;

CREATE TABLE definition_names (
    definition INTEGER NOT NULL REFERENCES definitions,
    name       TEXT NOT NULL,
    PRIMARY KEY (definition, name)
) STRICT, WITHOUT ROWID;

CREATE TABLE profiles (
    id   INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    body TEXT NOT NULL,
    UNIQUE (kind, body)
) STRICT;

CREATE TABLE uses (
    profile    INTEGER NOT NULL REFERENCES profiles,
    definition INTEGER NOT NULL REFERENCES definitions,
    PRIMARY KEY (profile, definition)
) STRICT, WITHOUT ROWID;
CREATE INDEX uses_by_definition ON uses (definition);

CREATE TABLE identities (
    first   INTEGER PRIMARY KEY,
    last    INTEGER NOT NULL CHECK (last >= first),
    profile INTEGER NOT NULL REFERENCES profiles
) STRICT;
CREATE INDEX identities_by_profile ON identities (profile);

CREATE TABLE registrations (
    first INTEGER PRIMARY KEY,
    last  INTEGER NOT NULL CHECK (last >= first),
    site  INTEGER NOT NULL
) STRICT;

CREATE TABLE labels (
    first   INTEGER PRIMARY KEY,
    last    INTEGER NOT NULL CHECK (last >= first),
    name    TEXT,
    choices TEXT
) STRICT;

CREATE TABLE history (
    id      INTEGER PRIMARY KEY,
    at      TEXT NOT NULL,
    author  TEXT NOT NULL,
    subject TEXT NOT NULL,
    before  TEXT,
    after   TEXT
) STRICT;
