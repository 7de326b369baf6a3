import os
import shutil
import signal
from pathlib import Path

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

from pipeline.cli.example import example_files
from pipeline.cli.main import main
from tests.lab import Lab

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
# Here, so that it holds for the session's fixtures and for child processes, whatever the machine speaks.
os.environ["STRUTLAB_LANGUAGE"] = "en"


def pytest_make_parametrize_id(val, argname):
    """pytest puts a test's id into an environment variable, which on Windows holds only 32,767 characters."""
    return f"long-{argname}" if isinstance(val, str | bytes) and len(val) > 1000 else None


@pytest.fixture(scope="session")
def shared_data():
    """Other people's records, which are not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("no ../shared/data beside this checkout")
    return folder


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The example campaign, processed once. Tests only read it."""
    lab = Lab(tmp_path_factory.mktemp("example"))
    for name, content in example_files().items():
        lab.write(f"example/{name}", content)
    lab.run(reports=True)
    return lab


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        pytest.skip("no Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-background-networking"])


@pytest.fixture
def call(capsys):
    """The command in this process, which is quicker: its exit code, standard output and standard error."""

    def call(*arguments):
        handler = signal.getsignal(signal.SIGTERM)
        code = main([*map(str, arguments)])
        signal.signal(signal.SIGTERM, handler)
        return code, *capsys.readouterr()

    return call


@pytest.fixture(autouse=True)
def no_outside_server(monkeypatch):
    monkeypatch.delenv("PREFECT_API_URL", raising=False)


@pytest.fixture
def indonesian(monkeypatch):
    monkeypatch.setenv("STRUTLAB_LANGUAGE", "id")
