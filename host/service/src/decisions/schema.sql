-- One row for each decision. Its id is its time, in microseconds since 1970, so a span of time is a range of rows,
-- and every index lists its rows by time.
CREATE TABLE decisions (
    id INTEGER PRIMARY KEY,
    caller INTEGER NOT NULL,
    site INTEGER,
    -- What was dialled.
    to_ssi INTEGER,
    to_tsi TEXT,
    short INTEGER,
    dialled_external TEXT,
    service TEXT,
    is_group INTEGER NOT NULL,
    area INTEGER,
    priority INTEGER,
    -- Only an emergency status is kept. Any other is a message's content.
    status INTEGER,
    -- Where it goes, after a short number's expansion.
    mcc INTEGER,
    mnc INTEGER,
    called INTEGER,
    external TEXT,
    verdict TEXT NOT NULL,
    reason TEXT,
    is_emergency INTEGER NOT NULL,
    rule TEXT,
    revision INTEGER NOT NULL,
    decided_by TEXT NOT NULL
) STRICT;

CREATE INDEX by_caller ON decisions (caller);
CREATE INDEX by_called ON decisions (called);
CREATE INDEX by_external ON decisions (external) WHERE external IS NOT NULL;
CREATE INDEX by_reason ON decisions (reason) WHERE reason IS NOT NULL;
CREATE INDEX by_verdict ON decisions (verdict) WHERE verdict <> 'allow';

-- The same decisions, counted by the minute, so that a summary need not read them all.
CREATE TABLE counts (
    minute INTEGER NOT NULL,
    verdict TEXT NOT NULL,
    reason TEXT NOT NULL,
    decided_by TEXT NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (minute, verdict, reason, decided_by)
) STRICT, WITHOUT ROWID;
