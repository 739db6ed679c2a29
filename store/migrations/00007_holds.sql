-- +goose Up

-- The reason in withheld, as a code with arguments.
ALTER TABLE readings ADD COLUMN withheld_for TEXT;
-- 1 for a record that was stored before, or is older than its instrument's others.
ALTER TABLE readings ADD COLUMN history INTEGER;
-- Finds an equal record. Many may state one date, so three bands of the spectrum narrow the search.
CREATE INDEX readings_by_record ON readings (
    source_time,
    curves ->> ('$[0].reflectance[' || (55 - (curves ->> '$[0].first_nm') / 10) || ']'),
    curves ->> ('$[0].reflectance[' || (45 - (curves ->> '$[0].first_nm') / 10) || ']'),
    curves ->> ('$[0].reflectance[' || (65 - (curves ->> '$[0].first_nm') / 10) || ']')
) WHERE source_time IS NOT NULL AND NOT is_standard;

-- Finds a standard's seal.
CREATE INDEX audit_standards ON audit (ref) WHERE kind = 'standards';

-- The ids of the holds that a release or a concession lifts, as JSON. Format 6 left it NULL.
ALTER TABLE dispositions ADD COLUMN lifts TEXT;
-- Set for a hold that covers its batch under this standard alone.
ALTER TABLE dispositions ADD COLUMN standard TEXT;

-- Batch names that differ only in letter case, Unicode form or outer spaces have one key.
CREATE TABLE batch_keys (
    batch TEXT PRIMARY KEY,
    key   TEXT NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX batch_keys_by_key ON batch_keys (key);
INSERT INTO batch_keys
SELECT batch, batch_key(batch) FROM (SELECT batch FROM results UNION SELECT batch FROM dispositions) WHERE batch != '';

-- As result_spans, but by the time of measuring.
CREATE TABLE measured_spans (
    first    INTEGER PRIMARY KEY,
    earliest TEXT NOT NULL,
    latest   TEXT NOT NULL
) STRICT;
INSERT INTO measured_spans SELECT first, '', '9' FROM result_spans;
UPDATE measured_spans SET (earliest, latest) = (
    SELECT coalesce(min(coalesce(d.source_time, r.time)), ''), coalesce(max(coalesce(d.source_time, r.time)), '')
    FROM results r LEFT JOIN readings d ON d.id = r.reading_id WHERE r.id BETWEEN first AND first + 255)
WHERE first < (SELECT max(first) FROM measured_spans);
-- +goose StatementBegin
CREATE TRIGGER measured_spans_follow AFTER INSERT ON results
WHEN NOT EXISTS (SELECT 1 FROM measured_spans WHERE first = new.id & ~255) BEGIN
    UPDATE measured_spans SET (earliest, latest) = (
        SELECT coalesce(min(coalesce(d.source_time, r.time)), ''), coalesce(max(coalesce(d.source_time, r.time)), '')
        FROM results r LEFT JOIN readings d ON d.id = r.reading_id WHERE r.id BETWEEN first AND first + 255)
    WHERE first = (SELECT max(first) FROM measured_spans);
    INSERT INTO measured_spans VALUES (new.id & ~255, '', '9');
END;
-- +goose StatementEnd

-- These two tables are state, not history.

-- What is remembered of where an instrument's records come from.
CREATE TABLE sources (
    instrument     TEXT PRIMARY KEY,
    newest_stated  TEXT,
    settings       TEXT,
    watched        TEXT,
    boot           TEXT,
    uptime         INTEGER,
    job_id         INTEGER,
    unannounced    INTEGER NOT NULL DEFAULT 0,
    unacknowledged INTEGER NOT NULL DEFAULT 0
) STRICT, WITHOUT ROWID;
INSERT INTO sources (instrument, newest_stated)
SELECT instrument, max(source_time) FROM readings WHERE source_time IS NOT NULL AND NOT is_standard GROUP BY instrument;
-- A folder that has been read before was last watched at an unknown time.
INSERT INTO sources (instrument, watched) SELECT DISTINCT instrument, '1970-01-01T00:00:00.000000Z' FROM files WHERE true
ON CONFLICT DO UPDATE SET watched = excluded.watched;

-- The last decision whose events were raised.
CREATE TABLE decision_cursor (
    id          INTEGER PRIMARY KEY CHECK (id = 1),
    disposition INTEGER NOT NULL
) STRICT;
INSERT INTO decision_cursor SELECT 1, coalesce(max(id), 0) FROM dispositions;

-- The holds that stand. An archive has no audit chain, and none of its results is held.
-- In format 6 any later decision lifted a hold: one in its batch or, without a batch, one on its result or a successor.
CREATE VIEW v_holds AS
SELECT p.id, p.result_id, p.batch, coalesce(r.standard, '') AS standard, p.standard IS NOT NULL AS only_standard, p.time, p.who, p.why
FROM dispositions p NOT INDEXED LEFT JOIN results r ON r.id = p.result_id
WHERE p.decision = 'held' AND EXISTS (SELECT 1 FROM audit)
  AND p.id NOT IN (SELECT l.value FROM dispositions q NOT INDEXED, json_each(q.lifts) l WHERE q.lifts != '[]')
  AND CASE WHEN p.batch != '' THEN NOT EXISTS (
          SELECT 1 FROM dispositions q WHERE q.batch = p.batch AND q.id > p.id AND q.decision != 'held' AND q.lifts IS NULL)
      ELSE r.id IS NOT NULL AND NOT EXISTS (
          WITH RECURSIVE chain (id) AS (SELECT p.result_id UNION SELECT n.id FROM chain JOIN results n ON n.supersedes = chain.id)
          SELECT 1 FROM chain CROSS JOIN dispositions q ON q.result_id = chain.id WHERE q.id > p.id AND q.decision != 'held' AND q.lifts IS NULL)
      END;

-- Each result with each hold that covers it: one on itself, on a result that it replaces, or in its batch.
CREATE VIEW v_held AS
WITH RECURSIVE holds AS MATERIALIZED (SELECT * FROM v_holds),
    chain (result_id, hold_id) AS (
        SELECT result_id, id FROM holds UNION SELECT n.id, hold_id FROM chain JOIN results n ON n.supersedes = chain.result_id)
SELECT result_id, hold_id FROM chain
UNION
SELECT r.id, h.id FROM holds h CROSS JOIN batch_keys own ON own.batch = h.batch CROSS JOIN batch_keys alike ON alike.key = own.key
CROSS JOIN results r ON r.batch = alike.batch
WHERE NOT h.only_standard OR +r.standard IN (h.standard, '');

DROP VIEW v_results;
CREATE VIEW v_results AS
SELECT r.id, r.time, r.instrument, d.name, r.batch, r.standard, s.version AS standard_version, r.verdict,
       coalesce(r.detail ->> '$.reason', '') AS reason,
       r.detail ->> '$.formula' AS formula, r.delta_e, r.detail ->> '$.limit' AS delta_e_limit,
       r.detail ->> '$.direction' AS direction,
       r.detail ->> '$.illuminant' AS illuminant, r.detail ->> '$.observer' AS observer,
       r.detail ->> '$.lab[0]' AS l, r.detail ->> '$.lab[1]' AS a, r.detail ->> '$.lab[2]' AS b,
       r.detail ->> '$.delta.l' AS delta_l, r.detail ->> '$.delta.a' AS delta_a, r.detail ->> '$.delta.b' AS delta_b,
       r.detail ->> '$.delta.c' AS delta_c, r.detail ->> '$.delta.h' AS delta_h,
       r.detail ->> '$.delta_e.cielab' AS de_cielab, r.detail ->> '$.delta_e.cie94' AS de_cie94,
       r.detail ->> '$.delta_e.cmc' AS de_cmc, r.detail ->> '$.delta_e.ciede2000' AS de_ciede2000,
       r.detail ->> '$.delta_e.din99o' AS de_din99o, r.detail ->> '$.delta_e."osa-ucs"' AS de_osa_ucs,
       r.detail ->> '$.delta_e."cam16-ucs"' AS de_cam16_ucs,
       r.reading_id, d.file, d.line,
       (SELECT id FROM results WHERE supersedes = r.id) AS superseded_by,
       coalesce(json_array_length(r.readings), 1) AS readings, r.detail ->> '$.average.spread' AS spread,
       r.tile_check IS NOT NULL AS tile_check,
       p.decision AS disposition, p.who AS disposition_who, p.why AS disposition_why,
       h.id AS hold_id, h.who AS hold_who, h.why AS hold_why,
       d.history IS NOT NULL AS history, coalesce(d.source_time, r.time) AS measured
FROM results r JOIN readings d ON d.id = r.reading_id LEFT JOIN standards s ON s.id = r.standard_id
LEFT JOIN dispositions p ON p.id = (SELECT max(id) FROM dispositions WHERE result_id = r.id)
LEFT JOIN (SELECT result_id, max(hold_id) AS hold_id FROM v_held GROUP BY result_id) held ON held.result_id = r.id
LEFT JOIN dispositions h ON h.id = held.hold_id;

-- Gamuts of an earlier method stay until they have been computed again.
ALTER TABLE gamuts ADD COLUMN method INTEGER;
CREATE INDEX gamuts_by_method ON gamuts (standard_id, method);

CREATE VIEW v_metamerism_delta AS
SELECT r.id AS result_id, m.value ->> '$.index' AS name, m.value ->> '$.illuminant' AS illuminant,
       m.value ->> '$.l' AS dl, m.value ->> '$.a' AS da, m.value ->> '$.b' AS db, m.value ->> '$.direction' AS direction
FROM results r, json_each(r.detail, '$.metamerism_delta') m;

-- How a standard's batches are corrected, as JSON.
ALTER TABLE standards ADD COLUMN tinting TEXT;

-- Each version has all its records, so it stands whole when results are archived.
CREATE TABLE colorant_sets (
    id      INTEGER PRIMARY KEY,
    name    TEXT NOT NULL,
    version INTEGER NOT NULL,
    unit    TEXT NOT NULL,
    step    REAL NOT NULL,
    time    TEXT NOT NULL,
    who     TEXT NOT NULL,
    why     TEXT,
    model   TEXT NOT NULL,
    fits    TEXT NOT NULL,
    records TEXT NOT NULL,
    UNIQUE (name, version)
) STRICT;

-- What went into a tank after a reading. A later row for the same reading corrects an earlier one.
CREATE TABLE additions (
    id           INTEGER PRIMARY KEY,
    result_id    INTEGER NOT NULL,
    reading_id   INTEGER NOT NULL,
    batch        TEXT NOT NULL,
    batch_key    TEXT NOT NULL,
    standard     TEXT NOT NULL,
    size         REAL NOT NULL,
    room         REAL NOT NULL,
    added        TEXT NOT NULL,
    unit         TEXT,
    colorant_set INTEGER,
    predicted    TEXT,
    time         TEXT NOT NULL,
    who          TEXT NOT NULL,
    why          TEXT
) STRICT;
CREATE INDEX additions_by_batch ON additions (batch_key, standard);
CREATE INDEX additions_by_reading ON additions (reading_id);

ALTER TABLE standards ADD COLUMN group_name TEXT;
-- Finds a sample by the beginning of its name.
CREATE INDEX readings_by_name ON readings (name COLLATE NOCASE);

-- The newest row counts.
CREATE TABLE letterheads (
    id      INTEGER PRIMARY KEY,
    company TEXT NOT NULL,
    address TEXT NOT NULL,
    letter  INTEGER NOT NULL,
    time    TEXT NOT NULL,
    logo    BLOB
) STRICT;

-- A certificate's id is its number.
CREATE TABLE certificates (
    id             INTEGER PRIMARY KEY,
    batch          TEXT NOT NULL,
    batch_key      TEXT NOT NULL,
    result_id      INTEGER NOT NULL,
    customer       TEXT NOT NULL,
    customer_order TEXT,
    language       TEXT NOT NULL,
    time           TEXT NOT NULL,
    who            TEXT NOT NULL,
    why            TEXT,
    pdf            BLOB NOT NULL
) STRICT;
CREATE INDEX certificates_by_batch ON certificates (batch_key);
