-- What is typical of each exporter and release, and the releases in which it came or went.
SELECT faults.schema, coalesce(faults.application, faults.toolkit) AS exporter, faults.version,
  faults.impact, faults.title, faults.affected, series, others_share,
  list(change || ' in ' || changes.version ORDER BY changes.version) FILTER (change IS NOT NULL) AS changes
FROM 'benchmark_faults.parquet' AS faults
LEFT JOIN 'benchmark_changes.parquet' AS changes USING (vendor, application, schema, cause)
WHERE signature AND faults.level <> 'vendor'
GROUP BY ALL
ORDER BY 1, 2, 3 NULLS FIRST, 6 DESC;
