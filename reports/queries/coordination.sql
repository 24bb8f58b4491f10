-- Where the latest models of each project disagree.
SELECT project, title, coalesce(path, '(no majority)') AS model, member, found, expected, advice
FROM 'coordination.parquet'
ORDER BY project, "check", path;
