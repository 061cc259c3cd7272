"""The page in headless Chromium, used with the mouse and with the keys."""

import json

import pytest
from explorer_page import CHROMIUM, DRIVER, Page, chromium, explorer

import identifiability as idf

Keys = pytest.importorskip("selenium.webdriver").Keys
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not (CHROMIUM and DRIVER), reason="needs Chromium and its driver"),
]


@pytest.fixture(scope="module")
def session():
    with explorer() as (_, address), chromium() as driver:
        yield driver, address


@pytest.fixture
def page(session):
    page = Page(*session)
    yield page
    assert page.driver.get_log("browser") == []


def links(page):
    return sorted("".join(edge) for edge in page.state()["edges"])


def test_drawing_with_the_mouse(page):
    assert page.verdict() == "up_to_scale"
    page.click("#new")
    page.click_canvas(-100, 0)
    page.click_canvas(100, 0)
    assert page.verdict() == "up_to_component_scales"
    page.click_nodes("1", "2")
    assert (links(page), page.verdict()) == (["11", "12", "22"], "up_to_scale")
    page.until(lambda: "1 -> 2" in page.one("#text").get_property("value"))

    page.click('[data-tool="loop"]')
    page.click_nodes("1")
    assert (links(page), page.verdict()) == (["12", "22"], "empty_model")
    page.click("#undo")
    assert page.verdict() == "up_to_scale"
    for tool, nodes in {"blunt": "12", "hide": "1", "intervene": "2"}.items():
        page.click(f'[data-tool="{tool}"]')
        page.click_nodes(*nodes)
    state = page.state()
    assert (state["blunt_edges"], state["hidden"]) == ([["1", "2"]], ["1"])
    assert state["interventions"] == [{"kind": "cut", "nodes": ["2"]}]
    expected = idf.check("1->2, 1|-|2", hidden=["1"], interventions=[("cut", "2")])
    assert (state["orders"], page.verdict()) == (list(expected.orders), expected.verdict)

    page.actions().drag_and_drop_by_offset(page.node("2"), 0, 90).perform()
    assert page.state()["nodes"][1]["y"] > state["nodes"][1]["y"] + 30
    page.click('[data-tool="erase"]')
    page.click_nodes("2")
    assert (links(page), page.state()["interventions"]) == (["11"], [])
    assert page.verdict() == "" and "Every node is hidden" in page.one("#meaning").text


def test_drawing_with_the_keys(page):
    page.one("#new").send_keys(Keys.ENTER)
    page.press("n", "r", "x", Keys.ENTER, "n", "r", "y", Keys.ENTER, Keys.ENTER)
    page.actions().key_down(Keys.SHIFT).send_keys(Keys.TAB).key_up(Keys.SHIFT).perform()
    page.press(Keys.ENTER)
    assert (links(page), page.verdict()) == (["xx", "yx", "yy"], "up_to_scale")
    page.press(Keys.TAB, Keys.TAB, "k")
    assert (page.state()["known_edges"], page.verdict()) == ([["y", "x"]], "identifiable")
    page.press(Keys.DELETE)
    assert (links(page), page.state()["known_edges"]) == (["xx", "yy"], [])
    page.actions().key_down(Keys.CONTROL).send_keys("z").key_up(Keys.CONTROL).perform()
    page.press(Keys.TAB, "h", Keys.TAB, "m")
    state = page.state()
    assert (state["hidden"], state["measurement_error"], len(state["edges"])) == (["x"], ["y"], 3)


def test_orders_noise_colours_and_a_remedy(page):
    page.example("two-node-path")
    page.click('[data-key="order 3"]')
    assert page.verdict() == "not_identifiable" and page.all("#links .dashed")
    page.click(".remedy")
    assert page.verdict() in ("up_to_scale", "identifiable") and not page.all("#links .dashed")
    page.click("#undo")
    page.select("Noise of order 2", "noise known")
    assert page.verdict() == "identifiable"


def test_a_link_restores_the_state(page):
    page.example("feedback-with-an-experiment")
    state, link = page.state(), page.link()
    page.until(lambda: page.driver.current_url == link)
    page.visit(link)
    assert page.state() == state
    page.visit(link[:-25])
    assert "Copy the whole link" in page.one("#toast").text


def test_typed_names_stay_text_in_every_view(page):
    name = "<img src=x onerror=alert(1)>"
    page.type_graph(f'"{name}" <-> __proto__')
    page.until(lambda: page.all("#reading button"))[0].click()
    page.node(name)
    assert page.verdict() == "up_to_scale" and len(page.state()["edges"]) == 4
    for view in ("equations", "treks", "zeta"):
        page.click(f"#tab-{view}")
        page.until(lambda: name in [t.get_property("textContent") for t in page.all("mtext")])
        assert page.one("#formulas math").size["width"] > 0
    assert page.all("main img") == []


def test_a_trek_lights_up_in_the_graph(page):
    page.example("two-node-path")
    page.click("#tab-treks")
    page.actions().move_to_element(page.one("#formulas tbody tr")).perform()
    lit = [element.get_attribute("aria-label") for element in page.all(".highlighted")]
    assert lit == ["edge 1 → 2", "node 1"]


def test_files_out_and_in(page, tmp_path):
    saving = {"behavior": "allow", "downloadPath": str(tmp_path)}
    page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", saving)
    starts = {"certificate": b"{", "proof": b"\\documentclass", "pdf": b"%PDF", "png": b"\x89PNG"}
    names = ("certificate.json", "proof.tex", "figure.pdf", "figure.png")
    for (kind, start), name in zip(starts.items(), names, strict=True):
        page.click("#downloads summary")
        page.click(f'[data-file="{kind}"]')
        file = tmp_path / name
        page.until(lambda file=file: file.exists() and file.stat().st_size)
        assert file.read_bytes().startswith(start)

    certificate = json.loads((tmp_path / "certificate.json").read_text())
    page.one("#file").send_keys(str(tmp_path / "certificate.json"))
    assert page.one("#notice h3").get_attribute("data-tone") == "good"
    certificate["claim"]["rank"] += 1
    page.drop("forged.json", json.dumps(certificate))
    page.until(lambda: "refused" in page.one("#notice").text)
    page.drop("graph.dot", "digraph { u -> v }")
    page.node("u")
    assert (links(page), page.verdict()) == (["uu", "uv", "vv"], "up_to_scale")


def test_a_stale_job_does_not_hold_up_the_next(page):
    page.type_graph(", ".join(f"{a}->{b}" for a in "1234" for b in "1234"))
    page.until(lambda: len(page.state()["edges"]) == 16)
    page.click("#tab-equations")
    page.select("Equations", "the cumulants, solved")
    for order in (3, 4, 3, 4, 3, 4):  # More endless jobs than there are children.
        page.select("Order", f"k = {order}")
    page.select("Equations", "A_off, whose rank decides")
    assert page.one("#formulas :is(table, .problem)").tag_name == "table"
