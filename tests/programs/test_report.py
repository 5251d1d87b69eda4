"""report.html in Chromium."""
import json
import os
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import quote, unquote, urlparse

import numpy as np
import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from harness import BUILD, PRM, ROOT, mesh, mpirun, region
from round_domains import HALF_DISK
from steklov_plot.figures import FIGURES
from steklov_plot.folder import Folder

FIELDS = {"Output/Eigenfunctions": "true"}


@pytest.fixture(scope="module")
def browser():
    # Ubuntu's packages of these names are only scripts that start a snap.
    driver_path = shutil.which("chromedriver")
    if driver_path is None or "snap" in Path(driver_path).parts or b"/snap/" in Path(driver_path).read_bytes()[:4096]:
        assert "ID=debian" not in Path("/etc/os-release").read_text().splitlines(), "install chromium-driver"
        pytest.skip("no Chromium that can open local files: a snap, as on Ubuntu, cannot")
    options = webdriver.ChromeOptions()
    # No name resolves, so the browser reaches no network, and a page that needs one logs an error.
    for flag in ["--headless", "--disable-gpu", "--disable-dev-shm-usage", "--window-size=1300,1000",
                 "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
                 "--host-resolver-rules=MAP * ~NOTFOUND", *(["--no-sandbox"] if os.geteuid() == 0 else [])]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service(driver_path), options=options) as driver:
        yield driver


@pytest.fixture
def page(browser):
    def open_report(run):
        subprocess.run([BUILD / "steklov-plot", run.folder], check=True)
        browser.get((run.folder / "report.html").as_uri())
        return browser
    yield open_report
    assert browser.get_log("browser") == []


def pixels(browser):
    """Every eighth row and column, as red, green, blue and opacity."""
    return np.array(browser.execute_script("""
        const copy = new OffscreenCanvas(640, 640).getContext("2d");
        copy.drawImage(document.getElementById("field"), 0, 0);
        const data = copy.getImageData(0, 0, 640, 640).data;
        return Array.from(data).filter((_, i) => (i >> 2) % 8 === 0 && Math.floor(i / 2560) % 8 === 0);
        """)).reshape(80, 80, 4)


def sign_changes(picture):
    """Along a circle near the disk's rim, where red is positive and blue negative."""
    t = np.linspace(0, 2 * np.pi, 200)
    ring = picture[np.round(40 + 36 * np.sin(t)).astype(int), np.round(40 + 36 * np.cos(t)).astype(int)]
    shade = ring[:, 0] - ring[:, 2]
    signs = np.sign(shade[abs(shade) > 40])
    return np.count_nonzero(signs != np.roll(signs, 1))


@pytest.mark.parametrize("prefix", [[], mpirun(2)], ids=["alone", "mpirun"])
def test_choosing_an_eigenvalue_shows_its_eigenfunction(programs, page, prefix):
    browser = page(programs.steklov({**FIELDS, **mesh(8, 1), "Medium/Wavenumber": 0, "Search/Count": 7}, prefix=prefix))
    for order in 3, 1, 0:
        browser.find_element(By.CSS_SELECTOR, f'#spectrum [data-row="{order + 1}"]').click()
        assert sign_changes(pixels(browser)) == 2 * order
        assert np.mean(pixels(browser)[..., 3] > 0) == pytest.approx(np.pi / 4 / 1.02 ** 2, abs=0.01)
    row = browser.find_element(By.CSS_SELECTOR, '#eigenvalues [data-row="3"]')
    row.click()
    first = pixels(browser)
    row.click()
    assert sign_changes(first) == sign_changes(pixels(browser)) == 4 and (first != pixels(browser)).any()


def test_a_solid_shows_its_surface_and_turns(programs, page):
    browser = page(programs.steklov({**FIELDS, **mesh(2, 0)}, prm=PRM / "ball.prm"))
    browser.find_element(By.CSS_SELECTOR, '#eigenvalues [data-row="1"]').click()
    before = pixels(browser)
    assert np.mean(before[..., 3] > 0) == pytest.approx(np.pi / 4 / 1.02 ** 2, abs=0.08)
    webdriver.ActionChains(browser).drag_and_drop_by_offset(browser.find_element(By.ID, "field"), 80, 30).perform()
    assert (pixels(browser) != before).any()


def test_an_elastic_body_is_deformed(programs, page):
    browser = page(programs.steklov({**FIELDS, **mesh(2, 1), "Equation/Model": "elasticity", "Search/Count": 6}))
    moved = pixels(browser)[..., 3]
    Select(browser.find_element(By.ID, "part")).select_by_value("abs")
    assert np.mean(pixels(browser)[..., 3] != moved) > 0.01


def test_digits_are_aligned_and_errors_have_bars(programs, page):
    run = programs.steklov({"Search/Count": 25, "Refinement/Estimate": "true", **mesh(2, 1)})
    browser = page(run)
    points = browser.execute_script("""
        return Array.from(document.querySelectorAll("#eigenvalues td:nth-child(2)"), (cell) => {
          const range = new Range();
          range.setStart(cell.firstChild, 0);
          range.setEnd(cell.firstChild, cell.textContent.match(/^-?\\d+/)[0].length);
          return range.getBoundingClientRect().right;
        });""")
    assert len(points) == len(run.multiplicities) and np.ptp(points) < 1
    widths = browser.execute_script('return Array.from(document.querySelectorAll(".bars"), (b) => b.getBBox().width)')
    estimates = np.array([row["error_estimate"] for row in run.results["eigenvalues"]])
    assert max(widths) > 5 and widths == pytest.approx(estimates * max(widths) / estimates.max(), abs=0.3)


def test_a_material_stays_text(programs, page):
    name = "</script><b>"
    script = programs.write("a.geo", 'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1};'
                                     f'Physical Surface("{name}") = {{1}};\n')
    run = programs.steklov({"Geometry/Model": "mesh file", "Geometry/Mesh file/File name": script, **FIELDS,
                            **mesh(1, 0), "Medium/Materials": f"{name}: 2", "Output/Derivatives": "true"})
    (run.folder / "results.json").write_text(json.dumps({**run.results, "warnings": [f"beware of {name}"]}))
    browser = page(run)
    text = browser.find_element(By.TAG_NAME, "body").text
    assert f"by n in {name}" in text and f"beware of {name}" in text
    assert any(name in meaning for meaning in problem_of(browser).values())
    assert not browser.find_elements(By.TAG_NAME, "b") and pixels(browser).any()


@pytest.mark.parametrize("settings, covered", [
    (HALF_DISK, 0.6), ({**HALF_DISK, "Geometry/Exterior": "true"}, 0.3),
    ({"Dimension": 3, "Geometry/Model": "ball", "Geometry/Exterior": "true"}, 0.2)],
    ids=["revolved", "revolved exterior", "solid exterior"])
def test_a_section_becomes_a_solid_and_an_obstacle_is_laid_open(programs, page, settings, covered):
    """The section alone would cover half of a disk. Outside, the first function peaks on the obstacle."""
    browser = page(programs.steklov({**FIELDS, **settings, "Medium/Wavenumber": 0, "Search/Count": 4,
                                     "Refinement/Tolerance": 1e-2}))
    picture = pixels(browser)
    assert "Drag to turn it" in browser.page_source and np.mean(picture[..., 3] > 0) > covered
    if "Geometry/Exterior" in settings:
        drawn = picture[picture[..., 3] > 0]
        assert picture[40, 40, 1] / picture[40, 40, 0] < 0.7 * np.median(drawn[:, 1] / drawn[:, 0])


def test_a_sweep_of_the_level_has_its_table_and_chart(programs, page):
    browser = page(programs.steklov({"Geometry/Model": "rectangle", "Sweep/Parameter": "Tank/Fill level",
                                     "Sweep/Values": "0.5, 1", "Search/Count": 4}))
    rows = [row.text.split() for row in browser.find_elements(By.CSS_SELECTOR, "#levels tr")[1:]]
    assert [float(row[2]) for row in rows] == pytest.approx(
        np.sqrt(9.81 * np.pi / 2 * np.tanh(np.pi / 2 * np.array([0.5, 1]))) / (2 * np.pi), abs=1e-6)
    assert browser.find_element(By.CSS_SELECTOR, "img[alt=Sweep]").size["width"] > 300
    assert [row[6:8] for row in rows] == [["mode", "2"]] * 2 and "n" not in problem_of(browser)
    assert problem_of(browser)["k"] == "0" and problem_of(browser)["Steklov"].endswith("on free surface")


def test_a_tank_has_its_model_with_units_and_its_baffle_drawn(programs, page):
    run = programs.steklov({**FIELDS, "Refinement/Tolerance": 1e-4}, prm=PRM / "tank.prm")
    browser = page(run)
    header, first, *_, last = (row.text for row in browser.find_elements(By.CSS_SELECTOR, "#model tr"))
    assert "mass, kg" in header and "hinge height, m" in header and first.startswith("x mode 1")
    assert float(last.split()[3]) == pytest.approx(run.results["rigid_mass"], rel=1e-3)
    for title in "Tank", "Sloshing masses":
        assert browser.find_element(By.CSS_SELECTOR, f"img[alt='{title}']").size["width"] > 300
    lines = FIGURES["tank"].draw(Folder(run.folder)).axes[0].collections
    baffle = np.concatenate(next(own for own in lines if own.get_label() == "baffle").get_segments())
    assert [*baffle.min(axis=0), *baffle.max(axis=0)] == pytest.approx([0.8, 1.2, 1, 1.2], abs=1e-6)


def problem_of(browser):
    return dict(zip(*([item.text for item in browser.find_elements(By.CSS_SELECTOR, f"#problem {tag}")]
                      for tag in ("dt", "dd"))))


def choose(browser, identifier, title):
    Select(browser.find_element(By.ID, identifier)).select_by_visible_text(title)


def named_at(browser, x, y):
    """What the page says under the pointer. The picture reaches from -1 to 1, and y points upwards."""
    field = browser.find_element(By.ID, "field")
    browser.execute_script("""
        const [field, x, y] = arguments, box = field.getBoundingClientRect();
        field.dispatchEvent(new PointerEvent("pointermove", {
          clientX: box.left + box.width * (1 + x / 1.02) / 2, clientY: box.top + box.height * (1 - y / 1.02) / 2}));
        """, field, x, y)
    return browser.find_element(By.ID, "pointed").text


@pytest.mark.parametrize("prm, settings, expected", [
    ("stadium", {"Medium/Wavenumber": 1.25, "Boundary/Robin": "wall: 2+i"},
     {"equation": "Δu + k²n u = 0", "k": "1.25", "n in any other": "1.5", "n by material": "rod: 6+2i | slab: 3",
      "Steklov": "∂u/∂ν + λ u = 0 on cap", "Neumann": "∂u/∂ν = 0 on bore", "Robin": "+ h u = 0 on wall",
      "h by part": "wall: 2+i"}),
    ("elastic-l-shape", {}, {"equation": "elasticity", "k": "0", "μ": "1", "Steklov": "T(u)ν = σ u on side",
                             "Dirichlet": "u = 0 on base"}),
    ("tank", {}, {"domain Ω": "tank: outline, revolved", "fill level": "1.5", "Neumann": "on wall"})])
def test_the_page_states_the_problem(programs, page, prm, settings, expected):
    shown = problem_of(page(programs.steklov({**settings, "Refinement/Tolerance": 1e-2}, PRM / f"{prm}.prm")))
    assert {term: words for term, words in expected.items() if words not in shown.get(term, "")} == {}, shown


def test_materials_and_boundary_parts_are_outlined_and_named(programs, page):
    browser = page(programs.steklov({**FIELDS, **mesh(4, 1), "Geometry/Inclusions": "rod: circle(0.4, 0, 0.3)",
                                     "Geometry/Holes": "bore: circle(-0.5, 0, 0.2)", "Boundary/Dirichlet": "bore"}))
    outlined = pixels(browser)
    assert "bore: Dirichlet" in browser.find_element(By.ID, "parts").text
    assert [named_at(browser, x, 0) for x in (0.4, -0.1)] == ["material rod", "material background"]
    browser.find_element(By.ID, "outlines").click()
    rows, columns = np.nonzero((outlined != pixels(browser)).any(axis=2))
    changed = (columns - 40 + 1j * (40 - rows)) * 1.02 / 40
    on_circles = np.array([abs(abs(changed - centre) - radius) < 0.02
                           for centre, radius in [(0.4, 0.3), (-0.5, 0.2), (0, 1)]])
    assert on_circles.any(axis=0).all() and (on_circles.sum(axis=1) >= 5).all()


@pytest.mark.parametrize("cells", ["quadrilaterals", "simplices"])
def test_a_cut_shows_the_inside_of_a_solid(programs, page, cells):
    """For k = 2 and n = 1 the first function is sin(2r)/2r, which at the centre is 2.2 times that on the surface."""
    browser = page(programs.steklov({**FIELDS, **mesh(3, 0), "Dimension": 3, "Geometry/Model": "ball",
                                     "Search/Count": 1, "Geometry/Ball/Core radius": 0.5, "Medium/Refractive index": 1,
                                     "Medium/Wavenumber": 2, "Discretization/Cells": cells}))
    choose(browser, "part", "modulus")
    assert "coating" in named_at(browser, 0, 0)
    whole = pixels(browser)[40, 40]
    choose(browser, "cut", "cut at y = 0")
    assert named_at(browser, 0, 0) == "material core" and named_at(browser, 0.65, 0.2) == "material coating"
    centre = pixels(browser)[40, 40]
    # The colours run from blue through green to yellow.
    assert whole[0] < 0.5 * whole[1] and centre[0] > centre[1]


def test_each_figure_links_its_data(programs, page):
    run = programs.steklov({**FIELDS, **mesh(2, 1), "Refinement/Strategy": "global", "Refinement/Cycles": 2,
                            "Output/Boxes": "true"}, output=programs.folder / "a b#c")
    browser = page(run)
    linked = [Path(unquote(urlparse(link.get_attribute("href")).path))
              for link in browser.find_elements(By.CSS_SELECTOR, ".data a")]
    assert all(path.parent == run.folder and path.is_file() for path in linked)
    assert {path.name for path in linked} >= {"eigenvalues.csv", "eigenfunctions.vtu", "boxes.csv", "convergence.csv"}
    assert len(browser.find_elements(By.CSS_SELECTOR, "img + .data a:first-of-type")) == len(
        browser.find_elements(By.TAG_NAME, "img")) >= 2


def test_after_back_the_menus_name_what_is_drawn(programs, page):
    browser = page(programs.steklov({**FIELDS, **mesh(8, 1), "Medium/Wavenumber": 0, "Search/Count": 7}))
    Select(browser.find_element(By.ID, "function")).select_by_index(5)
    browser.get("about:blank")
    browser.back()
    shown = Select(browser.find_element(By.ID, "function")).first_selected_option.text
    assert sign_changes(pixels(browser)) == 2 * (int(shown[1]) - 1)


def box_of(browser, selector):
    return browser.execute_script("return document.querySelector(arguments[0]).getBBox()", selector)


def test_the_dashed_box_is_the_region_and_the_page_states_it(programs, page):
    run = programs.steklov({**mesh(6, 1), **region(-2.6, 0.5, 0, 3.5)})
    browser = page(run)
    assert browser.find_element(By.ID, "region").text == "The region is -2.6 ≤ Re λ ≤ 0.5 and 0 ≤ Im λ ≤ 3.5."
    rows = run.results["eigenvalues"]
    dots = [box_of(browser, f'#spectrum [data-row="{place}"]')["x"] + 5.5 for place in (1, len(rows))]
    per_pixel = (rows[0]["re"] - rows[-1]["re"]) / (dots[0] - dots[1])
    assert box_of(browser, "#spectrum .region")["width"] * per_pixel == pytest.approx(3.1, rel=0.01)
    empty = page(programs.steklov({**mesh(2, 1), **region(5, 6)}))
    assert "No eigenvalue was found in it" in empty.find_element(By.ID, "region").text


def test_a_real_spectrum_is_drawn_against_its_rows(programs, page):
    browser = page(programs.steklov({**mesh(8, 1), "Medium/Wavenumber": 0, "Search/Count": 7}))
    heights = [box_of(browser, f'#spectrum [data-row="{place}"]')["y"] for place in (1, 2, 3, 4)]
    assert np.diff(heights) == pytest.approx(heights[1] - heights[0], abs=0.3) and heights[1] > heights[0] + 50


def test_a_failed_fit_says_so_first(programs, page):
    run = programs.steklov({"Search/Count": 2, "Refinement/Tolerance": 1e-3})
    data = [{"re": 1, "im": 1, "fitted": {"re": 2, "im": 1}}]
    recovery = {"converged": False, "misfit": 9, "unknowns": {}, "data": data}
    (run.folder / "results.json").write_text(json.dumps({**run.results, "recovery": recovery}))
    first = page(run).find_element(By.TAG_NAME, "p").text
    assert "The fit has failed" in first and "tolerance is met" not in first


def test_many_parts_have_colours_of_their_own(programs, page):
    holes = " | ".join(f"h{i}: circle({0.7 * np.cos(i * 0.7):.3f}, {0.7 * np.sin(i * 0.7):.3f}, 0.1)" for i in range(8))
    browser = page(programs.steklov({**FIELDS, **mesh(2, 0), "Geometry/Holes": holes, "Search/Count": 1}))
    colours = [item.value_of_css_property("border-left-color")
               for item in browser.find_elements(By.CSS_SELECTOR, "#parts li")]
    assert len(set(colours)) == len(colours) == 9


def test_small_imaginary_parts_are_seen(programs, page):
    browser = page(programs.steklov({**FIELDS, **mesh(6, 1), "Medium/Refractive index": "2 + 1e-4*i",
                                     "Search/Count": 5}))
    heights = [box_of(browser, f'#spectrum [data-row="{place}"]')["y"] for place in (1, 3)]
    choose(browser, "part", "imaginary part")
    centre = pixels(browser)[40, 40]
    assert heights[1] - heights[0] > 200 and abs(centre[0] - centre[2]) > 80
    assert 0 < float(browser.find_element(By.ID, "high").text) < 1e-3


def test_a_skin_is_drawn_wider_than_it_is(programs, page):
    browser = page(programs.steklov({**FIELDS, "Medium/Wavenumber": 3000, "Medium/Refractive index": -1,
                                     "Search/Count": 1}))
    picture = pixels(browser)
    assert browser.find_element(By.ID, "band").is_displayed()
    assert abs(picture[40, 78] - picture[40, 40]).max() > 60 > abs(picture[40, 76] - picture[40, 40]).max()


def test_a_solid_has_axes_that_turn_with_it(programs, page):
    browser = page(programs.steklov({**FIELDS, **mesh(2, 0)}, prm=PRM / "ball.prm"))
    assert [label.text for label in browser.find_elements(By.CSS_SELECTOR, "#axes text")] == ["x", "y", "z"]
    before = box_of(browser, "#axes path")
    webdriver.ActionChains(browser).drag_and_drop_by_offset(browser.find_element(By.ID, "field"), 80, 0).perform()
    assert box_of(browser, "#axes path") != before


def test_an_experiment_has_the_table_of_its_cycles(programs, page):
    run = programs.steklov({"Refinement/Cycles": 3}, prm=PRM / "paper/adaptive.prm")
    last = page(run).find_elements(By.CSS_SELECTOR, "#cycles tr")[-1].text.split()
    assert last[1:3] == ["2", str(run.results["dofs"])] and last[4] == f"{run.results['eigenvalues'][0]['error']:.2e}"


def test_results_of_format_one_open_without_a_statement(programs, page):
    shutil.copytree(ROOT / "tests/data/format-1", programs.folder / "old")
    browser = page(SimpleNamespace(folder=programs.folder / "old"))
    assert problem_of(browser) == {} and browser.find_elements(By.CSS_SELECTOR, "#eigenvalues td")


def test_the_site_is_searched_without_a_network(browser):
    subprocess.run(["cmake", "--build", BUILD, "--target", "api_reference"], check=True)
    for words, page in [("Rayleigh quotient", "doc/estimate.html"), ("baffle", "doc/gallery.html"),
                        ("solve_to_tolerance", "api-steklov-refinement-tolerance.html"),
                        ("read_fresnel", "api-python.html")]:
        browser.get((BUILD / "reference/search.html").as_uri() + "?q=" + quote(words))
        found = f'.search a[href*="{page}"]'
        WebDriverWait(browser, 60).until(lambda _: browser.find_elements(By.CSS_SELECTOR, found))
    browser.get((BUILD / "reference/search.html").as_uri() + "?q=tolerance")
    WebDriverWait(browser, 60).until(lambda _: "Search finished" in browser.find_element(By.ID, "search-results").text)
    items = sorted(browser.find_elements(By.CSS_SELECTOR, ".search li"), key=lambda item: item.location["y"])
    is_api = ["/api-" in item.find_element(By.TAG_NAME, "a").get_attribute("href") for item in items]
    assert is_api == sorted(is_api) and is_api[0] != is_api[-1]
    browser.get((BUILD / "reference/search.html").as_uri() + "?q=" + quote("narrow resonances"))
    at_match = 'a[href*="estimate.html?match"]'
    link = WebDriverWait(browser, 60).until(lambda _: browser.find_element(By.CSS_SELECTOR, at_match))
    assert "narrow resonances" in link.find_element(By.XPATH, "../p").text
    link.click()
    match = WebDriverWait(browser, 60).until(lambda _: browser.find_element(By.CSS_SELECTOR, "p.match"))
    assert "narrow resonances" in match.text and browser.execute_script("return scrollY") > 500
    browser.get((BUILD / "reference/doc/estimate.html").as_uri())
    formulas = browser.find_elements(By.CSS_SELECTOR, "div.math img")
    assert len(formulas) > 4 and all(image.size["width"] > 100 for image in formulas)
    browser.get((BUILD / "reference/doc/gallery.html").as_uri())
    widths = browser.execute_script("return Array.from(document.images, (image) => image.naturalWidth)")
    assert len(widths) > 40 and min(widths) > 0 and browser.get_log("browser") == []
    assert "Reads an output folder" in (BUILD / "reference/api-python.html").read_text()
