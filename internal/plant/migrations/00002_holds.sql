-- +goose Up

-- A station of an earlier release leaves these NULL.
ALTER TABLE colord.readings ADD COLUMN history boolean;
-- The same for batch names that differ only in letter case, Unicode form or outer spaces.
ALTER TABLE colord.results ADD COLUMN batch_key text;
ALTER TABLE colord.dispositions
    ADD COLUMN batch_key text,
    ADD COLUMN lift_keys uuid[], -- the holds that a release or a concession lifts
    ADD COLUMN standard text;    -- set for a hold that covers its batch under this standard alone
CREATE INDEX results_by_batch_key ON colord.results USING spgist (batch_key) WHERE batch_key IS NOT NULL;

-- The holds that stand, each at its own station. A decision without lift_keys lifts all the earlier ones
-- in its batch or, without a batch, those on its result and on the results that this replaces.
CREATE VIEW colord.v_holds AS
SELECT p.key, t.name AS station, p.station_id, p.result_key, p.batch, p.batch_key, r.standard,
       p.standard IS NOT NULL AS only_standard, p.time, p.who, p.why
FROM colord.dispositions p JOIN colord.stations t ON t.id = p.station_id LEFT JOIN colord.results r ON r.key = p.result_key
WHERE p.decision = 'held'
  AND NOT EXISTS (SELECT FROM colord.dispositions q, unnest(q.lift_keys) lifted WHERE lifted = p.key)
  AND NOT EXISTS (SELECT FROM colord.dispositions q WHERE p.batch != '' AND (q.station_id, q.batch) = (p.station_id, p.batch)
                  AND q.decision != 'held' AND q.lift_keys IS NULL AND (q.received, q.seq) > (p.received, p.seq))
  AND (p.batch != '' OR NOT EXISTS (
      WITH RECURSIVE chain (key) AS (SELECT p.result_key UNION SELECT n.key FROM chain JOIN colord.results n ON n.supersedes_key = chain.key)
      SELECT FROM chain JOIN colord.dispositions q ON q.result_key = chain.key
      WHERE q.decision != 'held' AND q.lift_keys IS NULL AND (q.received, q.seq) > (p.received, p.seq)));

-- Each result with each hold that covers it: one on itself, on a result that it replaces, or in its batch.
CREATE VIEW colord.v_held AS
WITH RECURSIVE holds AS (SELECT * FROM colord.v_holds),
    chain (result_key, hold_key) AS (
        SELECT result_key, key FROM holds
        UNION SELECT n.key, hold_key FROM chain JOIN colord.results n ON n.supersedes_key = chain.result_key)
SELECT result_key, hold_key FROM chain
UNION
SELECT r.key, h.key FROM holds h, LATERAL (
    SELECT key, station_id, standard FROM colord.results WHERE batch = h.batch
    UNION SELECT key, station_id, standard FROM colord.results WHERE batch_key = h.batch_key) r
WHERE h.batch != '' AND r.station_id = h.station_id AND (NOT h.only_standard OR r.standard IN (h.standard, ''));

CREATE OR REPLACE VIEW colord.v_results AS
SELECT r.key, t.name AS station, t.host, r.id, r.time, r.received, r.instrument, d.name, r.batch,
       r.standard, r.standard_key, s.version AS standard_version, s.plant_version, r.verdict,
       coalesce(r.detail ->> 'reason', '') AS reason,
       r.detail ->> 'formula' AS formula, r.delta_e, (r.detail ->> 'limit')::float8 AS delta_e_limit,
       r.detail ->> 'direction' AS direction, r.detail ->> 'illuminant' AS illuminant, r.detail ->> 'observer' AS observer,
       (r.detail #>> '{lab,0}')::float8 AS l, (r.detail #>> '{lab,1}')::float8 AS a, (r.detail #>> '{lab,2}')::float8 AS b,
       (r.detail #>> '{delta,l}')::float8 AS delta_l, (r.detail #>> '{delta,a}')::float8 AS delta_a,
       (r.detail #>> '{delta,b}')::float8 AS delta_b, (r.detail #>> '{delta,c}')::float8 AS delta_c,
       (r.detail #>> '{delta,h}')::float8 AS delta_h,
       (r.detail #>> '{delta_e,cielab}')::float8 AS de_cielab, (r.detail #>> '{delta_e,cie94}')::float8 AS de_cie94,
       (r.detail #>> '{delta_e,cmc}')::float8 AS de_cmc, (r.detail #>> '{delta_e,ciede2000}')::float8 AS de_ciede2000,
       (r.detail #>> '{delta_e,din99o}')::float8 AS de_din99o, (r.detail #>> '{delta_e,osa-ucs}')::float8 AS de_osa_ucs,
       (r.detail #>> '{delta_e,cam16-ucs}')::float8 AS de_cam16_ucs,
       r.reading_key, r.reading_keys, coalesce(cardinality(r.reading_keys), 1) AS readings, d.model, d.serial, d.file, d.line,
       coalesce(r.tile_check, false) AS tile_check,
       -- A restored station may judge a result again for a second time, and then the later stands.
       EXISTS (SELECT FROM colord.results n WHERE n.supersedes_key = r.key) OR r.supersedes_key IS NOT NULL AND EXISTS (
           SELECT FROM colord.results n WHERE n.time = r.time AND n.supersedes_key IS NOT NULL AND n.received > r.received
             AND (n.supersedes_key = r.supersedes_key OR n.reading_key = r.reading_key)) AS superseded,
       -- An average goes by its last reading.
       coalesce(d.backlog AND EXISTS (
           SELECT FROM colord.readings o, colord.readings e JOIN colord.stations et ON et.id = e.station_id
           WHERE o.key = coalesce(r.reading_keys[cardinality(r.reading_keys)], r.reading_key) AND e.file IS NOT NULL
             AND hashtextextended(e.file || e.name || e.curves::text, 0) = hashtextextended(o.file || o.name || o.curves::text, 0)
             AND (e.instrument, e.file, e.name, e.curves, et.name) = (o.instrument, o.file, o.name, o.curves, t.name)
             AND e.line IS NOT DISTINCT FROM o.line AND e.received < o.received), false) AS read_again,
       p.decision AS disposition, p.who AS disposition_who, p.why AS disposition_why,
       h.key AS hold_key, h.who AS hold_who, h.why AS hold_why,
       coalesce(d.history, false) AS history, coalesce(d.source_time::timestamptz, r.time) AS measured
FROM colord.results r
JOIN colord.stations t ON t.id = r.station_id
LEFT JOIN colord.readings d ON d.key = r.reading_key
LEFT JOIN colord.v_standards s ON s.key = r.standard_key
LEFT JOIN LATERAL (SELECT decision, who, why FROM colord.dispositions WHERE result_key = r.key
                   ORDER BY received DESC, seq DESC LIMIT 1) p ON true
LEFT JOIN (SELECT DISTINCT ON (held.result_key) held.result_key, hold.key, hold.who, hold.why
           FROM colord.v_held held JOIN colord.dispositions hold ON hold.key = held.hold_key
           ORDER BY held.result_key, hold.received DESC, hold.seq DESC) h ON h.result_key = r.key;
