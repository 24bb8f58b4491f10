-- Each project from run to run, up to the present one, which has no time. Runs with other options are left out.
SELECT project, strftime(started AT TIME ZONE 'UTC', '%Y-%m-%d %H:%M') AS first_found, latest AS models,
  latest_file + latest_element AS losing_elements, departures, latest_requirements_passed, latest_requirements_failed
FROM (FROM 'history.parquet' WHERE comparable UNION ALL BY NAME FROM 'projects.parquet')
ORDER BY project, started NULLS LAST;
