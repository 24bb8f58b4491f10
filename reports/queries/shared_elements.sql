-- The elements that most models of a project hold. More than one series means that an element is counted twice.
SELECT project, global_id, count(DISTINCT series) AS series, list(files.path ORDER BY files.path) AS paths
FROM (SELECT model_id, unnest(string_split(global_ids, ' ')) AS global_id FROM 'global_ids.parquet')
JOIN 'files.parquet' AS files USING (model_id)
WHERE latest
GROUP BY project, global_id
ORDER BY count(DISTINCT series) DESC, project, global_id
LIMIT 1000;
