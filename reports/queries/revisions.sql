-- Models that were issued more than once, each revision with its impact, oldest first.
SELECT project, series, any_value(path) FILTER (latest) AS latest_path,
  list(parse_filename(path) || ': ' || impact ORDER BY latest, coalesce(exported_at, modified)) AS revisions
FROM 'files.parquet'
GROUP BY project, series
HAVING count(*) > 1
ORDER BY project, latest_path;
