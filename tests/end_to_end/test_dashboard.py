import re
import shutil

import pytest
from conftest import MARKUP, audit
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium") or shutil.which("chromium-browser"))


@pytest.fixture
def page(browser, run):
    """The run's page. Any request, dialog or message on the console fails the test."""
    page, noise = browser.new_page(), []
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", noise.append)
    page.on("dialog", noise.append)
    page.on("request", lambda request: request.url.split("?")[0].endswith(".html") or noise.append(request.url))
    page.goto((run / "index.html").as_uri())
    yield page
    page.close()
    assert noise == []


def number(locator):
    return int(re.search(r"[\d,]+", locator.inner_text())[0].replace(",", ""))


def listed(page):
    return number(page.locator("#matches"))


def test_impacts_come_first_equal_duckdb_and_filter_the_list(page, sql):
    assert page.locator("section").first.get_attribute("id") == "impact"
    impacts = sql("SELECT impact, count(*) FROM 'files.parquet' GROUP BY 1")
    assert len(impacts) > 3
    for impact, models in impacts:
        tile = page.locator(f"[data-impact={impact}]")
        tile.click()
        assert number(tile) == listed(page) == models
        assert set(page.locator("#files [class*=impact-]").locator("..").all_inner_texts()) == {impact}


def test_tiles_and_funnel_equal_duckdb_and_filter_the_list(page, sql):
    for status, models in sql("SELECT status, count(*) FROM 'files.parquet' GROUP BY 1"):
        tile = page.locator(f"[data-status={status}]")
        tile.click()
        assert number(tile) == listed(page) == models
    passed = "status <> 'unreadable'"
    for stage, column in [
        ("Syntax", "syntax"),
        ("Schema", "schema"),
        ("Normative rules", "normative"),
        ("Declared view", "view"),
    ]:
        passed += f" AND {column}_status IN ('pass', 'warn')"
        figure = page.locator(f"[data-stage='{stage}'] .counts button").first
        figure.click()
        assert [(number(figure),)] == [(listed(page),)] == sql(f"SELECT count(*) FROM 'files.parquet' WHERE {passed}")


def test_rules_and_facets_equal_duckdb_and_filter_the_list(page, sql):
    while (more := page.locator("#fix .more, #contents .more")).count():
        more.first.click()
    for rule, models in sql("SELECT rule, count(*) FROM 'checks.parquet' WHERE outcome = 'fail' GROUP BY 1"):
        figure = page.locator(f"[data-rule='{rule}'] button.link")
        figure.dispatch_event("click")
        assert number(figure) == listed(page) == models
    for facet, column in [("Vendor", "vendor"), ("Schema", "schema"), ("Views", "views")]:
        for value, models in sql(f"SELECT {column}, count(*) FROM 'files.parquet' WHERE {column} <> '' GROUP BY 1"):
            label = page.locator(f"[data-facet={facet}]").get_by_role("button", name=value, exact=True)
            label.click()
            assert number(label.locator("xpath=../span")) == listed(page) == models
    page.locator("[data-facet=Project]").get_by_role("button", name="mill-lane").click()
    assert [(listed(page),)] == sql("SELECT count(*) FROM 'files.parquet' WHERE path LIKE '%/mill-lane/%'")


def test_the_benchmark_equals_duckdb(page, sql):
    page.select_option("#benchmark-schema", "IFC4")
    page.select_option("#benchmark-level", "vendor")
    distinct = "(SELECT DISTINCT ON (hash) * FROM 'files.parquet' WHERE schema = 'IFC4' AND depth = 'full')"
    rows = sql(
        f"SELECT vendor, count_if(schema_status <> 'fail'), count(*) FROM {distinct}"
        " WHERE schema_status <> 'not_checked' GROUP BY 1"
    )
    assert len(rows) == page.locator("[data-exporter]").count() > 2
    for vendor, passed, models in rows:
        cells = page.locator(f"[data-exporter='{vendor}'] td").all_inner_texts()
        assert cells[0].endswith(f"{passed} of {models}")
    assert all(page.locator(f"table.{matrix} td").count() for matrix in ["parts", "concepts", "requirements"])


def test_files_are_searched_sorted_and_opened_by_keyboard(page, sql):
    page.focus("#sort-Errors")
    page.keyboard.press("Enter")
    assert [(number(page.locator("table.files td.number").first),)] == sql("SELECT max(errors) FROM 'files.parquet'")
    page.fill("#search", "HEATING ductling")
    assert listed(page) == 1
    page.focus("table.files td button")
    page.keyboard.press("Enter")
    assert "-1.#IND" in page.locator("dialog[open]").inner_text()
    page.keyboard.press("Escape")
    assert page.locator("dialog[open]").count() == 0


def test_markup_stays_text(page):
    page.fill("#search", "<img")
    page.click("table.files td button")
    detail = page.locator("dialog").inner_text()
    assert MARKUP in detail and "<img src=x>'&.ifc" in detail and "<b>Vendor</b>" in detail
    assert page.locator("img").count() == 0


def test_the_page_fits_a_phone(page):
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_several_runs_show_as_a_trend(page, run, archive, tmp_path):
    audit("scan", archive / "mill-lane", "--depth", "header", "--out", tmp_path / "later")
    audit("report", run, tmp_path / "later", "--out", tmp_path / "trend.html")
    page.goto((tmp_path / "trend.html").as_uri())
    rows = page.locator("table.trend tbody tr").all_inner_texts()
    assert ["not comparable" in row for row in rows] == [False, True, True] and "depth full" in rows[1]


def test_the_page_says_which_revisions_it_shows_and_every_figure_follows(page, sql):
    ((earlier,),) = sql("SELECT count_if(NOT latest) FROM 'files.parquet'")
    assert f"Showing all models, with {earlier} earlier revisions" in page.locator("#scope").inner_text()
    page.click("#scope a")
    assert "Showing the latest revisions" in page.locator("#scope").inner_text()
    for impact, models in sql("SELECT impact, count(*) FROM 'files.parquet' WHERE latest GROUP BY 1"):
        tile = page.locator(f"[data-impact={impact}]")
        tile.click()
        assert number(tile) == listed(page) == models
    for project, models in sql("SELECT project, count(*) FROM 'files.parquet' WHERE latest GROUP BY 1"):
        row = page.locator(f"[data-project='{project}']")
        row.get_by_role("button").click()
        assert number(row.locator("td.number").first) == listed(page) == models
    runs = page.locator("table.trend tbody tr")
    assert [(number(runs.nth(1).locator("td.number").first),)] == sql("SELECT sum(latest) FROM 'history.parquet'")


def test_a_departure_leads_to_its_model_and_that_to_its_revisions(page):
    page.select_option("#coordination-project", "riverside-library")
    assert "1 km away" in page.locator("[data-check=position]").inner_text()
    page.click("[data-check=position] button")
    page.click("table.files td button")
    assert re.search(r"ducts_P02.*Earlier revisions\s+\S*ducts_P01", page.locator("dialog").inner_text(), re.DOTALL)


def test_the_scores_equal_duckdb_and_show_when_a_fault_went(page, sql):
    page.select_option("#benchmark-schema", "IFC4")
    page.select_option("#benchmark-level", "release")
    rows = sql("SELECT version, score, low FROM 'benchmark_scores.parquet' WHERE version = '11.4' AND schema = 'IFC4'")
    ((version, score, low),) = rows
    row = page.locator(f"[data-score$='Architect {version}']")
    row.locator("summary").click()
    assert all(
        text in row.inner_text() for text in [f"{score:.2f}", f"{low:.2f} to", "disappears between 11.4 and 12.1"]
    )
