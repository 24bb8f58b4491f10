-- Exporters by the faults that their vendors can fix, with toolkits for the files that name nothing else.
-- Only `tier` and `ahead_of` are an order.
SELECT schema, coalesce(application, toolkit, vendor) AS exporter, tier, score, low, high, series, projects, ahead_of
FROM 'benchmark_scores.parquet'
WHERE level IN ('application', 'toolkit')
ORDER BY schema, tier NULLS LAST, series DESC, exporter;
