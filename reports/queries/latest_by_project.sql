-- How each project stands, by the latest revision of each of its models.
SELECT project, count(*) AS models, count_if(impact IN ('file', 'element')) AS losing_elements,
  count_if(impact = 'data') AS losing_data
FROM 'files.parquet'
WHERE latest
GROUP BY project
ORDER BY losing_elements DESC, losing_data DESC, project;
