-- Format 2. docs/store.md describes it. A `body` is one table of a network file, without its header.

CREATE TABLE head (
    id            INTEGER PRIMARY KEY CHECK (id = 1),
    edits         INTEGER NOT NULL, -- all that were ever committed, registrations included
    revision      INTEGER NOT NULL, -- the number of the latest change in the history
    pruned        INTEGER NOT NULL, -- the number of the latest change that has been dropped from it
    last_record   INTEGER NOT NULL,
    history_bytes INTEGER NOT NULL,
    log_base      INTEGER NOT NULL, -- the schema cookie of the file that the log continues, or 0
    -- For each table, the sum of its rows' checksums.
    tables        INTEGER NOT NULL,
    shared        INTEGER NOT NULL,
    identities    INTEGER NOT NULL,
    registrations INTEGER NOT NULL,
    labels        INTEGER NOT NULL,
    checksum      INTEGER NOT NULL  -- of this row
) STRICT;

CREATE TABLE tables (
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (kind, name)
) STRICT, WITHOUT ROWID;

CREATE TABLE shared (
    id    INTEGER PRIMARY KEY, -- the checksum of `kind` and `body`
    kind  TEXT NOT NULL,
    body  TEXT NOT NULL,
    users INTEGER NOT NULL     -- identities of a profile, or references to a definition
) STRICT;

CREATE TABLE identities (
    first   INTEGER PRIMARY KEY,
    last    INTEGER NOT NULL,
    profile INTEGER NOT NULL
) STRICT;

CREATE TABLE registrations (
    first INTEGER PRIMARY KEY,
    last  INTEGER NOT NULL,
    site  INTEGER NOT NULL
) STRICT;

CREATE TABLE labels (
    first   INTEGER PRIMARY KEY,
    last    INTEGER NOT NULL,
    name    TEXT,
    choices TEXT
) STRICT;

CREATE TABLE changes (
    number      INTEGER PRIMARY KEY,
    at          TEXT NOT NULL,
    author      TEXT NOT NULL,
    action      TEXT NOT NULL,
    undoes      INTEGER NOT NULL, -- a change's number, or 0
    added       INTEGER NOT NULL,
    changed     INTEGER NOT NULL,
    removed     INTEGER NOT NULL,
    last_record INTEGER NOT NULL,
    digest      INTEGER NOT NULL, -- the checksum of `differences`
    checksum    INTEGER NOT NULL, -- of the columns above
    differences BLOB NOT NULL
) STRICT;
CREATE INDEX changes_by_record ON changes (last_record);
