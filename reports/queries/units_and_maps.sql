-- The schemas, length units, reference systems and origins on the map that each project's latest models use.
SELECT project, schema, length_unit, crs, eastings, northings, true_north, count(*) AS models
FROM 'files.parquet' JOIN 'placements.parquet' USING (model_id)
WHERE latest
GROUP BY ALL
ORDER BY project, models DESC;
