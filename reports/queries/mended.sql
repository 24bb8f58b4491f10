-- Causes that an earlier revision had and the latest one no longer has.
WITH seen AS (
  SELECT project, series, latest, cause, title
  FROM 'issues.parquet' JOIN 'files.parquet' USING (model_id)
  WHERE findings > 0
)
SELECT project, series, cause, min(title) AS title, count(*) AS revisions_with_it
FROM seen
GROUP BY project, series, cause
HAVING NOT bool_or(latest)
ORDER BY project, series, cause;
