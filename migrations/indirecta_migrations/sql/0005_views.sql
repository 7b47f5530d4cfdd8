CREATE FUNCTION stale_reason(template text, arguments jsonb) RETURNS text LANGUAGE sql STABLE AS $$
    SELECT format(replace(replace(replace(template, '{name}', '%1$s'), '{census}', '%2$s'), '{previous}', '%3$s'),
                  arguments ->> 'name', arguments ->> 'census', arguments ->> 'previous')
$$;

CREATE OR REPLACE VIEW stale_consensus AS
SELECT run, stale_reason(template, arguments) COLLATE "C" AS reason, template, arguments FROM (
WITH made AS (
    SELECT i.*, c.country, c.date FROM consensus_inputs i JOIN runs r ON r.id = i.run
    JOIN current_censuses c ON c.id = r.census)
SELECT run, 'The excluded points have changed', '{}'::jsonb FROM made m
WHERE exclusions <> ARRAY(SELECT id FROM current_exclusions e WHERE e.country = m.country ORDER BY id)
UNION ALL
SELECT run, 'The outside estimates have changed', '{}' FROM made m
WHERE outside_sources <> ARRAY(SELECT id FROM current_outside_sources s WHERE s.country = m.country ORDER BY id)
UNION ALL
SELECT m.run, '{census} has been estimated again',
       jsonb_build_object('census', l.census) FROM made m
JOIN current_censuses c ON c.country = m.country AND c.date <= m.date
JOIN latest_runs l ON l.census = c.id AND l.method = ANY (m.sought)
WHERE NOT EXISTS (SELECT FROM unnest(m.runs, m.methods) AS p (run, method) WHERE (p.run, p.method) = (l.run, l.method))
UNION ALL
SELECT m.run, '{census} has a new tabulation, {name}',
       jsonb_build_object('census', c.id, 'name', t.name) FROM made m
JOIN current_censuses c ON c.country = m.country AND c.date <= m.date
JOIN current_tabulations t ON t.census = c.id
WHERE t.id <> ALL (m.tabulations)
) changes (run, template, arguments);

CREATE OR REPLACE VIEW stale_inputs AS
SELECT run, method, stale_reason(template, arguments) COLLATE "C" AS reason, template, arguments FROM (
SELECT i.run, i.method,
       CASE WHEN c.id IS NULL THEN 'The tabulation {name} of {census} has been withdrawn'
            ELSE 'The tabulation {name} of {census} has been revised' END,
       jsonb_build_object('name', t.name, 'census', t.census)
FROM tabulations_read i
JOIN tabulations t ON t.id = i.tabulation
LEFT JOIN current_tabulations c ON (c.census, c.name) = (t.census, t.name)
WHERE c.digest IS DISTINCT FROM t.digest
UNION ALL
SELECT m.run, m.method, 'The tabulation {name} of {census} has new counts that the method may use',
       jsonb_build_object('name', c.name, 'census', c.census)
FROM runs r
JOIN census_revisions v ON v.id IN (r.census_revision, r.previous_revision)
JOIN current_tabulations c ON c.census = v.census
JOIN run_methods m ON m.run = r.id
    AND c.measures && CASE WHEN v.census = r.census THEN m.measures ELSE m.previous_measures END
WHERE NOT EXISTS (SELECT FROM run_tabulations s JOIN tabulations t ON t.id = s.tabulation
                  WHERE s.run = r.id AND (t.census, t.name, t.digest) = (c.census, c.name, c.digest))
  AND NOT EXISTS (SELECT FROM tabulations_read i JOIN tabulations t ON t.id = i.tabulation
                  WHERE (i.run, i.method, t.census, t.name) = (m.run, m.method, c.census, c.name))
UNION ALL
-- Any tabulation may give the parents into which another's counts are summed. Dividing an area moves no sum.
SELECT r.id, i.method, 'The areas of {census} have been regrouped',
       jsonb_build_object('census', v.census)
FROM runs r
JOIN census_revisions v ON v.id IN (r.census_revision, r.previous_revision),
LATERAL (SELECT ARRAY(SELECT t.id FROM run_tabulations s JOIN tabulations t ON t.id = s.tabulation
                      WHERE s.run = r.id AND t.census = v.census ORDER BY 1) AS was,
                ARRAY(SELECT id FROM current_tabulations WHERE census = v.census ORDER BY 1) AS now OFFSET 0) sets,
LATERAL (SELECT FROM (SELECT code, parent, bool_or(tabulation = ANY (was)) AS held,
                             bool_or(tabulation = ANY (now)) AS holds,
                             bool_or(bool_or(tabulation = ANY (was))) OVER (PARTITION BY code) AS known,
                             bool_or(bool_or(tabulation = ANY (was))) OVER (PARTITION BY parent) AS divided
                      FROM areas WHERE was <> now AND tabulation = ANY (was || now) GROUP BY code, parent) links
         WHERE parent IS NOT NULL AND held <> holds AND (known OR divided) LIMIT 1) regrouped,
LATERAL (SELECT DISTINCT method FROM tabulations_read WHERE run = r.id AND tabulation = ANY (was)) i
UNION ALL
SELECT i.run, i.method, 'The reference table {name} has been revised',
       jsonb_build_object('name', t.name)
FROM references_read i JOIN reference_tables t ON t.id = i.reference
WHERE EXISTS (SELECT FROM reference_tables n WHERE (n.kind, n.name) = (t.kind, t.name) AND n.revision > t.revision)
UNION ALL
SELECT m.run, m.method, 'The date of {census} has been corrected',
       jsonb_build_object('census', c.id)
FROM runs r
JOIN census_revisions v ON v.id IN (r.census_revision, r.previous_revision)
JOIN current_censuses c ON c.id = v.census AND c.date <> v.date
JOIN run_methods m ON m.run = r.id AND (c.id = r.census OR m.previous_measures <> '{}')
UNION ALL
SELECT m.run, m.method, 'The census before {census} is now {previous}',
       jsonb_build_object('census', r.census, 'previous', p.previous)
FROM runs r
JOIN previous_censuses p ON p.census = r.census
LEFT JOIN census_revisions v ON v.id = r.previous_revision
JOIN run_methods m ON m.run = r.id AND m.previous_measures <> '{}'
WHERE r.options ->> 'previous' IS NULL AND p.previous IS DISTINCT FROM v.census
UNION ALL
SELECT run, 'consensus' COLLATE "C", template, arguments FROM stale_consensus
) changes (run, method, template, arguments);
