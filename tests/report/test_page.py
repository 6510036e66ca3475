import base64
import html
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

import rcdeg
from rcdeg.report import page, style

BEAM = Path(__file__).parents[1] / "study" / "beam.toml"
TITLE = '</title><script>document.title = "ran"</script> Brücke & $x^$ {{ 7 * 7 }}'
CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")

# Added to a copy of the report: once all has loaded, it writes what the browser made of the page.
PROBE = """<script>addEventListener("load", () => document.body.innerText = "PROBE" + [
  [...document.images].filter(image => image.naturalWidth > 100).length,
  document.scripts.length,
  performance.getEntriesByType("resource").length,
  document.documentElement.scrollWidth <= innerWidth,
  document.querySelector("h1").textContent === document.title,
] + ";")</script>"""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return rcdeg.run(BEAM, tmp_path_factory.mktemp("beam"), overrides={"title": TITLE}, workers=1)


@pytest.fixture(scope="module")
def text(results):
    return results.report.read_text("utf-8")


def test_the_answers_come_first_and_the_versions_last(results, text):
    order = ["answers", "warnings", "figures", "tables", "inputs", "laws", "versions"]
    assert re.findall(r'<section id="(\w+)"', text) == order
    answers = html.unescape(text.partition('<section id="warnings"')[0])
    assert results.headlines and all(line in answers for line in results.headlines)
    assert '<td>beam.span</td><td>3000</td><td class="unit">mm</td>' in text
    assert results.summary["laws"] and all(source in html.unescape(text) for source in results.summary["laws"].values())


def test_each_figure_is_embedded_and_saved_twice(results, text):
    names = re.findall(r'<figure id="figure-([\w-]+)"', text)
    assert {"section", "pushover", "capacity"} <= set(names) and "could not be drawn" not in text
    for name in names:
        assert (results.folder / "figures" / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        assert ElementTree.parse(results.folder / "figures" / f"{name}.svg").getroot().tag.endswith("svg")
    assert all(link.startswith(("data:image/", "#")) for link in re.findall(r'(?:src|href)="([^"]*)', text))


def test_a_users_text_stays_text(text):
    assert "<script" not in text
    assert html.unescape(re.search("<h1>(.*)</h1>", text)[1]) == TITLE


@pytest.mark.parametrize("label", ["$x^$", "$5 to $6", r"\$a$", "_site", r"a\\$b_$"])
def test_a_users_text_is_a_literal_label(label):
    ax = style.axis()
    ax.plot([0, 1], label=style.text(label))
    (entry,) = ax.legend().get_texts()
    ax.figure.draw_without_rendering()
    drawn, is_formula = entry._preprocess_math(entry.get_text())
    assert (drawn.strip(), is_formula) == (label, False)


def test_a_broken_figure_is_reported_and_costs_no_table(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "figures_of", lambda _: [style.Figure("broken", "", lambda *_: 1 / 0)])
    with pytest.warns(rcdeg.RcdegWarning, match="'broken' could not be drawn"):
        results = rcdeg.run(BEAM, tmp_path, overrides={"pushover": None})
    assert "could not be drawn" in results.report.read_text("utf-8")
    assert len(rcdeg.load(tmp_path).corrosion) == 2


def test_observations_give_before_and_after(tmp_path):
    overrides = {
        "pushover": None,
        "sampling.samples": 200,
        "corrosion.penetration": {"dist": "lognormal", "mean": 0.02, "cov": 0.4},
        "observations": [{"kind": "steel_loss", "age": 30, "loss": 0.15, "sd": 0.01}],
    }
    results = rcdeg.run(BEAM, tmp_path, overrides=overrides)
    # A loss of 15 % after 20 years is 0.624 mm of an 8 mm radius, so 0.936 mm at 40 years.
    assert results.corrosion["steel_loss_mean"].iloc[-1] == pytest.approx(1 - (1 - 0.936 / 8) ** 2, rel=0.03)
    assert results.prior.corrosion["steel_loss_mean"].iloc[-1] == pytest.approx(1 - (1 - 0.6 / 8) ** 2, rel=0.03)
    text = html.unescape(results.report.read_text("utf-8"))
    assert all(line in text for line in results.headlines + results.prior.headlines)
    drawings = b"".join(map(base64.b64decode, re.findall(r'svg\+xml;base64,([^"]*)', text)))
    assert b"Before the observations" in drawings and b"After the observations" in drawings


@pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium: apt-get install chromium")
def test_a_browser_shows_every_figure_and_fetches_nothing(text, tmp_path):
    probed = text.replace("default-src 'none';", "default-src 'none'; script-src 'unsafe-inline';") + PROBE
    (tmp_path / "report.html").write_text(probed, "utf-8")
    options = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--window-size=800,600"]
    offline = ["--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command = [CHROMIUM, *options, *offline, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    done = subprocess.run([*command, (tmp_path / "report.html").as_uri()], capture_output=True, timeout=300)
    assert f"PROBE{text.count('<figure ')},1,0,true,true;".encode() in done.stdout, done.stderr[-2000:]
