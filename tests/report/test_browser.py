"""The report, in a real browser."""

import json
import os
import shutil

import pytest
from selenium import webdriver

import netdemic as nd
from tests.support import KARATE

MARKUP = ["<script>alert(1)</script>", "$x$", "[red]", "a_very_long_label_" * 8]


@pytest.fixture
def browser():
    if not (driver := shutil.which("chromedriver")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "It needs Chromium and chromedriver."
        )
    options = webdriver.ChromeOptions()
    for flag in ("--headless", "--disable-background-networking", "--disable-dev-shm-usage"):
        options.add_argument(flag)
    if os.name == "posix" and os.geteuid() == 0:  # Chromium has no sandbox for root.
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


def test_the_page_is_whole_quiet_and_narrow_enough(browser, cli, write, tmp_path):
    names = list(range(34))
    for hub, label in zip((0, 33, 32, 2), MARKUP, strict=True):
        names[hub] = label
    nd.write_network(
        nd.Network.from_edges([(names[u], names[v]) for u, v in KARATE.edges]), "<i>$y$.csv"
    )
    write(
        "id,set\n" + "".join(f"{name},{MARKUP[u % 4]}\n" for u, name in enumerate(names)), "who.csv"
    )
    cli(
        "forecast '<i>$y$.csv' --nodes who.csv --groups set --beta 0.5 --gamma 1 --seed 1 -o a.html"
    )
    page = (tmp_path / "a.html").as_uri()
    for width in (1280, 360):
        screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.get(page)
        assert browser.execute_script("return document.documentElement.scrollWidth") <= width
    text = browser.execute_script("return document.body.innerText")
    assert all(label in text for label in [*MARKUP, "<i>$y$.csv", "--seed 1"])
    assert browser.execute_script("return document.querySelectorAll('script, i').length") == 0
    images = browser.execute_script("return [...document.images].map(i => [i.naturalWidth, i.alt])")
    assert len(images) == 6
    assert all(width and alternative for width, alternative in images)
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requests = [e["params"] for e in events if e["method"] == "Network.requestWillBeSent"]
    addresses = {each["request"]["url"] for each in requests if each["documentURL"] == page}
    assert {address for address in addresses if not address.startswith("data:")} == {page}
