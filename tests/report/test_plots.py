import numpy as np
import pytest
from floors import irregular, run
from matplotlib.contour import ContourSet

import slabwright
from slabwright.design.loading.wood_armer import FIELDS
from slabwright.engine.views.contours import CONTOURS, contour
from slabwright.report.plot import contour_figure


@pytest.fixture(scope="module")
def results():
    return run({**irregular(), "title": "Level $2_a$ <b> & co"})


@pytest.mark.parametrize("field", FIELDS)
def test_each_drawn_band_holds_the_designed_steel(results, field):
    designed = results.steel.area[FIELDS.index(field)] * 1000  # mm²/m
    drawn = contour(results, field)
    figure = contour_figure(results, drawn, "SI")
    (bands,) = (each for each in figure.axes[0].collections if isinstance(each, ContourSet))
    assert bands.levels[-1] == pytest.approx(designed.max())
    centres, values = drawn.xy[drawn.triangles].mean(axis=1), designed[drawn.triangles].mean(axis=1)
    band = np.searchsorted(bands.levels, values) - 1
    for index, path in enumerate(bands.get_paths()):
        rings = [type(path)(ring) for ring in path.to_polygons()]
        inside = sum(ring.contains_points(centres).astype(int) for ring in rings) % 2 == 1
        assert np.array_equal(inside, band == index)


def test_a_plot_names_its_title_code_units_and_scale(results, tmp_path):
    slabwright.plot(results, tmp_path / "a.svg", units="US")
    text = (tmp_path / "a.svg").read_text("utf-8")
    for words in (
        "Level $2_a$ &lt;b&gt; &amp; co",
        "Top reinforcement",
        "EN 1992",
        "in²/ft",
        " ft<",
        "W2",
    ):
        assert words in text


@pytest.mark.parametrize("field", sorted(CONTOURS.keys() - {"soil"}))
def test_every_field_plots(results, field, tmp_path):
    (path,) = slabwright.plot(results, tmp_path / "a.pdf", field)
    assert path.read_bytes().startswith(b"%PDF")


def test_all_four_layers_at_once(results, tmp_path):
    names = [path.name for path in slabwright.plot(results, tmp_path / "a.svg", "steel")]
    assert names == [f"a-{field}.svg" for field in FIELDS]
