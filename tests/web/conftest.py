"""Fixtures for the browser page's tests: `make test-web`."""

import pytest

from support.loadrom import Bench
from support.page import Page, start_browser


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    with start_browser(tmp_path_factory.mktemp("profile")) as browser:
        yield browser


@pytest.fixture
def page(browser, tmp_path):
    """After every test: the page asked for nothing but itself, and met no error."""
    page = Page(browser, tmp_path / "downloads")
    address = browser.current_url
    yield page
    assert {url for url in page.requests() if not url.startswith(("blob:", "data:"))} <= {address}
    assert page.errors() == []


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)
