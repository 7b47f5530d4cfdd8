CREATE VIEW current_decisions AS
SELECT * FROM (SELECT DISTINCT ON (census, indicator, sex, area, "group") * FROM decisions
               ORDER BY census, indicator, sex, area, "group", id DESC) latest
WHERE action <> 'undo';
COMMENT ON VIEW current_decisions IS 'The decisions of the office on adopted figures that were not replaced or undone.';

CREATE OR REPLACE VIEW current_outside_sources AS
SELECT DISTINCT ON (country, name) * FROM outside_sources ORDER BY country, name, revision DESC;

CREATE OR REPLACE VIEW stale_consensus AS
SELECT run, stale_reason(template, arguments) COLLATE "C" AS reason, template, arguments FROM (
WITH made AS (
    SELECT i.*, c.country, c.date FROM consensus_inputs i JOIN runs r ON r.id = i.run
    JOIN current_censuses c ON c.id = r.census)
SELECT run, 'The excluded points have changed', '{}'::jsonb FROM made m
WHERE exclusions <> ARRAY(SELECT id FROM current_exclusions e WHERE e.country = m.country ORDER BY id)
UNION ALL
SELECT run, 'The outside estimates have changed', '{}' FROM made m
WHERE outside_sources <> ARRAY(SELECT id FROM current_outside_sources s
                               WHERE s.country = m.country AND is_evidence ORDER BY id)
UNION ALL
SELECT m.run, '{census} has been estimated again',
       jsonb_build_object('census', l.census) FROM made m
JOIN current_censuses c ON c.country = m.country AND c.date <= m.date
JOIN latest_runs l ON l.census = c.id AND l.method = ANY (m.sought)
WHERE NOT EXISTS (SELECT FROM unnest(m.runs, m.methods) AS p (run, method) WHERE (p.run, p.method) = (l.run, l.method))
  AND NOT EXISTS (SELECT FROM run_methods own JOIN runs r ON r.id = own.run
                  WHERE (own.method, r.census) = (l.method, c.id) AND l.run < own.run AND own.run <= m.run)
  AND NOT EXISTS (SELECT FROM runs r WHERE r.id = l.run AND r.supporting AND l.run < m.run)
UNION ALL
SELECT m.run, '{census} has a new tabulation, {name}',
       jsonb_build_object('census', c.id, 'name', t.name) FROM made m
JOIN current_censuses c ON c.country = m.country AND c.date <= m.date
JOIN current_tabulations t ON t.census = c.id
WHERE t.id <> ALL (m.tabulations)
) changes (run, template, arguments);

CREATE VIEW stale_outside_sources AS
SELECT m.run, m.method, 'The outside estimates have changed' COLLATE "C" AS reason
FROM run_methods m JOIN run_outcomes o USING (run, method) JOIN runs r ON r.id = m.run JOIN censuses c ON c.id = r.census
WHERE o.figures > 0 AND m.outside_sources <> ARRAY(SELECT id FROM current_outside_sources s
                                                   WHERE s.country = c.country AND is_evidence ORDER BY id);
COMMENT ON VIEW stale_outside_sources IS 'The methods that may read outside estimates, where those have changed since.';

DO $$
BEGIN
    EXECUTE format('CREATE OR REPLACE VIEW stale_inputs AS %s UNION ALL '
                   'SELECT run, m.method, s.reason, s.template, s.arguments FROM stale_consensus s '
                   'JOIN run_methods m USING (run) WHERE m.method = ''adopted'' UNION ALL '
                   'SELECT run, method, reason, reason COLLATE "default", ''{}'' FROM stale_outside_sources',
                   rtrim(pg_get_viewdef('stale_inputs'), ';'));
END $$;

CREATE VIEW adopted_history AS
SELECT r.census, c.country, x.area, a.name AS area_name, x."group", l.sex, f.indicator, x.times[f.slot] AS time,
       f.value, nullif(f.low, 'NaN') AS low, nullif(f.high, 'NaN') AS high,
       (ARRAY['good', 'rough', 'poor'])[least(3, said.lowered + CASE
           WHEN (f.high - f.low) / (2 * f.value) <= said.good THEN 1
           WHEN (f.high - f.low) / (2 * f.value) <= said.rough THEN 2 ELSE 3 END)] AS grade,
       said.basis, l.run, coalesce(said.warnings, '') AS warnings, f.variant,
       (l.run, l.method) IN (SELECT run, method FROM latest_runs) AS is_latest, r.published
FROM completed_runs r
JOIN censuses c ON c.id = r.census
JOIN layouts l ON l.run = r.id AND l.method = 'adopted'
JOIN results x ON x.layout = l.id
LEFT JOIN run_areas a ON (a.run, a.code) = (r.id, x.area),
LATERAL (SELECT notice -> 'indicators' ->> 0 AS indicator,
                string_agg(notice ->> 'text', ', ' ORDER BY position) FILTER (WHERE notice ->> 'kind' = 'basis') AS basis,
                string_agg(DISTINCT notice ->> 'kind' COLLATE "C", ' ') FILTER (WHERE notice ->> 'level' = 'warning')
                    AS warnings,
                max((notice -> 'constants' -> 'good')::float) AS good,
                max((notice -> 'constants' -> 'rough')::float) AS rough,
                max((notice -> 'constants' -> 'lowered')::integer) AS lowered
         FROM jsonb_array_elements(l.notices) WITH ORDINALITY AS n (notice, position)
         WHERE get_bit(x.raised, position::integer - 1) = 1 GROUP BY 1) said
JOIN LATERAL unnest(l.variants, l.indicators, l.time_slots, x.value, x.low, x.high)
    AS f (variant, indicator, slot, value, low, high) ON f.indicator = said.indicator
WHERE f.value <> 'NaN';
COMMENT ON VIEW adopted_history IS 'The adopted figures of every completed run: each year, and the latest again.';

CREATE VIEW adopted_estimates AS
SELECT census, country, area, area_name, "group", sex, indicator, time, value, low, high, grade, basis, run,
       warnings, published
FROM adopted_history WHERE is_latest AND variant = 'latest';
COMMENT ON VIEW adopted_estimates IS 'What the office states: one figure for each census, area, group, sex and indicator.';
