"""Tests that need other programs: DuckDB, Chromium, Spark, cargo and pip. They run the release binary."""

import os
import shutil
import subprocess
from pathlib import Path

import duckdb
import pytest

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("IFC_AUDIT_BIN", ROOT / "target/release/ifc-audit")).resolve()
MARKUP = '</script><img src=x onerror=alert(1)><!--"=1+1'


def audit(*arguments, cwd=ROOT):
    done = subprocess.run([BINARY, *arguments], cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1), done.stderr
    return done.stdout


def tables(run):
    """All but the history, which holds times."""
    paths = [path for path in run.iterdir() if path.suffix in (".csv", ".parquet") and path.stem != "history"]
    return {path.name: path.read_bytes() for path in paths}


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    """The sample corpus, and a model with markup in its name and header."""
    folder = tmp_path_factory.mktemp("archive")
    shutil.copytree(ROOT / "sample-corpus", folder, dirs_exist_ok=True)
    model = (folder / "harbour-school/block-a.ifc").read_text()
    model = model.replace("ReferenceView_V1.2", MARKUP).replace("Plumbline Software", "<b>Vendor</b>")
    (folder / "harbour-school/<img src=x>'&.ifc").write_text(model.replace("2025-03-14T09:26:53", MARKUP))
    return folder


@pytest.fixture(scope="session")
def run(archive, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    audit("scan", archive, "--exclude", "*_P0[23].ifc", "--ids", "examples/requirements", "--out", folder)
    audit("scan", archive, "--ids", "examples/requirements", "--out", folder)
    return folder


@pytest.fixture
def sql(run):
    connection = duckdb.connect(config={"file_search_path": str(run), "autoinstall_known_extensions": False})
    return lambda query: connection.execute(query).fetchall()


@pytest.fixture(scope="session")
def handover(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("handover")
    audit("handover", run, "--out", folder)
    return folder
