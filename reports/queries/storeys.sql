-- The storeys of each project, with the latest models that have each.
SELECT project, building, storeys.name, round(elevation, 2) AS metres, count(*) AS models,
  sum(storeys.elements) AS elements
FROM 'storeys.parquet' AS storeys JOIN 'files.parquet' USING (model_id)
WHERE latest
GROUP BY ALL
ORDER BY project, building, metres, models DESC;
