"""Each kind of report, in a real browser."""

import json
import os
import shlex
import shutil
from contextlib import chdir
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

import netdemic as nd
from netdemic.cli import main
from tests.support import KARATE

MARKUP = ["</script><i>a</i><script>alert(1)", "_$x^$", "[red]'&amp;", "a_very_long_label_" * 8]
FILE = "<i>$y$.csv"


@pytest.fixture(scope="module")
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


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    """A folder of reports, in which people, groups, plans and states have markup for names."""
    folder, names = tmp_path_factory.mktemp("pages"), list(range(34))
    for hub, label in zip((0, 33, 32, 2), MARKUP, strict=True):
        names[hub] = label
    with chdir(folder):
        network = nd.Network.from_edges([(names[u], names[v]) for u, v in KARATE.edges])
        nd.write_network(network, FILE)
        rows = "".join(f"{name},{MARKUP[u % 4]}\n" for u, name in enumerate(names))
        Path("who.csv").write_text(f"id,set\n{rows}", "utf-8")
        line = f"forecast '{FILE}' --nodes who.csv --groups set --beta 0.5 --gamma 1 --seed 1"
        line += " --model ebcm --max-runs 300 --time-unit day --start-date 2026-03-02"
        assert main([*shlex.split(line), "-o", "forecast.html", "-o", "forecast.json"]) == 0
        flu, start = nd.SIR(beta=0.5, gamma=1), nd.Start.cases(2)
        plans = {name: [nd.Isolation(delay=0.1 * n)] for n, name in enumerate(MARKUP, 1)}
        nd.compare(network, flu, start, plans, runs=100, seed=1).save("comparison.html")
        odd = nd.Disease({MARKUP[0]: nd.State(beta=0.5, rate=1, then="R"), "R": nd.State()})
        options = {"observed": MARKUP[0], "noise": "poisson", "model": "ebcm", "num_nodes": 200}
        counts = [3, 9, 20, 31, 22, 12]
        nd.fit(nd.Degrees.regular(5), odd, start, counts, seed=1, **options).save("fit.html")
    return folder


def visit(browser, path, width):
    screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    browser.get(path.as_uri())


def assert_quiet(browser, path):
    """Since the last look, there was no error, and no request but that for the page."""
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requests = [e["params"] for e in events if e["method"] == "Network.requestWillBeSent"]
    addresses = {e["request"]["url"] for e in requests if e["documentURL"] == path.as_uri()}
    assert {each for each in addresses if not each.startswith("data:")} == {path.as_uri()}


@pytest.mark.parametrize("width", [360, 1280])
@pytest.mark.parametrize(
    ("kind", "labels"),
    [("forecast", [*MARKUP, FILE, "--seed 1"]), ("comparison", MARKUP), ("fit", MARKUP[:1])],
)
def test_the_page_is_whole_quiet_and_narrow_enough(browser, pages, kind, labels, width):
    visit(browser, page := pages / f"{kind}.html", width)
    run = browser.execute_script
    run("for (const each of document.querySelectorAll('details')) each.open = true")
    assert run("const e = document.documentElement; return e.scrollWidth - e.clientWidth") == 0
    text = run("return document.body.innerText")
    assert [label for label in labels if label not in text] == []
    assert run("return document.querySelectorAll('i').length") == 0
    scripts = run("return [...document.scripts].map(each => each.text)")
    assert len(scripts) == (kind == "forecast")
    assert "alert" not in "".join(scripts)
    images = run("return [...document.images].map(each => [each.naturalWidth, each.alt])")
    assert len(images) >= (5 if kind == "forecast" else 3)
    assert all(pixels and alternative for pixels, alternative in images)
    assert_quiet(browser, page)


def shown(browser):
    """The time, and the susceptible, infectious and recovered, as counted and as drawn alike."""
    time, counts, marks = browser.execute_script("""
        const of = (name) => [0, 2, 3].map((n) => document.querySelector(`[data-${name}="${n}"]`));
        return [
            document.querySelector(".net strong").innerText,
            of("count").map((each) => Number(each.innerText)),
            of("state").map((each) => each.getAttribute("d").split("M").length - 1),
        ];
    """)
    assert counts == marks
    return time, counts


@pytest.mark.parametrize("width", [360, 1280])
def test_the_slider_plays_an_outbreak(browser, pages, width):
    visit(browser, page := pages / "forecast.html", width)
    outlook = nd.load(pages / "forecast.json").outlook
    slider, button = (
        browser.find_element(By.CSS_SELECTOR, f".net {x}") for x in ("input", "button")
    )
    assert shown(browser)[1][1] == pytest.approx(34 * outlook.peak.value, abs=1)
    slider.send_keys(Keys.HOME)
    assert shown(browser) == ("Day 0 (2 March 2026)", [33, 1, 0])
    assert slider.get_attribute("aria-valuetext") == "Day 0 (2 March 2026): 1 infectious"
    slider.send_keys(Keys.ARROW_RIGHT)
    assert shown(browser)[0] != "Day 0 (2 March 2026)"
    slider.send_keys(Keys.END)
    _, (_, infectious, recovered) = shown(browser)
    assert infectious == 0
    assert outlook.final_size.low <= recovered / 34 <= outlook.final_size.high
    last = int(slider.get_property("value"))
    slider.click()  # In its middle.
    assert int(slider.get_property("value")) == pytest.approx(last / 2, abs=2)

    slider.send_keys(Keys.HOME, Keys.SHIFT, Keys.TAB)
    assert browser.switch_to.active_element == button
    button.send_keys(Keys.ENTER)
    WebDriverWait(browser, 20, 0.05).until(lambda _: int(slider.get_property("value")) > 1)
    assert button.text == "Pause"
    button.click()
    assert button.text == "Play"
    shown(browser)
    assert_quiet(browser, page)


@pytest.mark.parametrize(
    ("command", "on", "off"),
    [
        ("setScriptExecutionDisabled", {"value": True}, {"value": False}),
        ("setEmulatedMedia", {"media": "print"}, {"media": ""}),
    ],
)
def test_without_scripts_and_on_paper_there_is_a_still_picture(browser, pages, command, on, off):
    browser.execute_cdp_cmd(f"Emulation.{command}", on)
    try:
        visit(browser, pages / "forecast.html", 800)
        assert not browser.find_element(By.CSS_SELECTOR, ".net input").is_displayed()
        assert browser.find_element(By.CSS_SELECTOR, ".net-map").is_displayed()
        assert shown(browser)[1][1] > 1
    finally:
        browser.execute_cdp_cmd(f"Emulation.{command}", off)


def test_in_a_notebook_the_report_works_and_keeps_its_style_to_itself(browser, pages):
    cell = nd.load(pages / "forecast.json")._repr_html_()
    (page := pages / "notebook.html").write_text(f"<meta charset=utf-8><h1>A</h1>{cell}", "utf-8")
    visit(browser, page, 800)
    assert browser.find_element(By.TAG_NAME, "h1").value_of_css_property("font-size") == "32px"
    browser.switch_to.frame(0)
    browser.find_element(By.CSS_SELECTOR, ".net input").send_keys(Keys.HOME)
    assert shown(browser)[1] == [33, 1, 0]
    browser.switch_to.default_content()
