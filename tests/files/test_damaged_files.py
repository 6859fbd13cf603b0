"""Files made to mislead or to exhaust the program. Each is refused with its cause."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest
from floors import span

import slabwright
from slabwright import InputError
from slabwright.files.h5.datasets import write_array, write_text
from slabwright.files.toml_model import format_model
from slabwright.model.objects import Pattern
from slabwright.model.tables.serialise import read_model

SAMPLE = Path(__file__).parents[1] / "data" / "format-1.h5"
MOMENTS = "results/fields/moments"


def altered(path, name, write):
    """The sample, with one member written again."""
    shutil.copy(SAMPLE, path)
    with h5py.File(path, "r+") as file:
        del file[name]
        write(file, name)
    return path


def arrays():
    found = {}

    def visit(name, item):
        if isinstance(item, h5py.Dataset) and item.dtype.kind != "S" and item.size:
            found[name] = item[()]

    with h5py.File(SAMPLE) as file:
        file.visititems(visit)
    return found


def assert_only_the_results_are_refused(path, message="damaged"):
    with pytest.raises(InputError, match=message):
        slabwright.load_results(path)
    assert slabwright.load(path).title.startswith("Format 1")


@pytest.mark.parametrize("name", arrays())
def test_an_array_of_the_wrong_length_is_damage(name, tmp_path):
    with h5py.File(SAMPLE) as file:
        wrong = np.concatenate([file[name][()], file[name][:1]])
    if name in ("results/mesh/support_edges", "results/mesh/support_nodes", "results/mesh/ties"):
        wrong = wrong[:, 1:]  # they may have any number of rows
    path = altered(tmp_path / "a.h5", name, lambda *at: write_array(*at, wrong))
    assert_only_the_results_are_refused(path)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        *((name, lambda a: a + 10**6) for name, a in arrays().items() if a.dtype.kind == "i"),
        ("results/mesh/elements", lambda a: a - 2),
        ("results/mesh/elements", lambda a: a + 0.5),
        (MOMENTS, lambda a: a * np.nan),
        (MOMENTS, lambda a: a[..., 1:]),
        (MOMENTS, lambda a: np.array(a.sum())),
    ],
)
def test_impossible_values_are_damage(name, change, tmp_path):
    with h5py.File(SAMPLE) as file:
        wrong = change(file[name][()])
    path = altered(tmp_path / "a.h5", name, lambda *at: write_array(*at, wrong))
    assert_only_the_results_are_refused(path)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("notices", "null"),
        ("notices", json.dumps([{"level": "fine", "text": "", "at": []}])),
        ("notices", json.dumps([{"level": "fail", "text": 3, "at": []}])),
        ("notices", json.dumps([{"level": "fail", "text": "", "at": [1]}])),
        ("timings", '{"mesh": "soon"}'),
        ("mesh/size", "[]"),
        ("tendons", "[]"),
        ("strips", "[]"),
        ("cases/names", '["G"]'),
        ("service/deflections", "[]"),
        pytest.param("punching", "[" * 100_000, id="deep"),
    ],
)
def test_records_that_do_not_fit_are_damage(name, text, tmp_path):
    path = altered(tmp_path / "a.h5", f"results/{name}", lambda *at: write_text(*at, text))
    assert_only_the_results_are_refused(path)


def test_results_do_not_pass_as_those_of_an_edited_model(tmp_path):
    text = format_model(slabwright.load(SAMPLE)).replace("thickness = 250", "thickness = 150")
    path = altered(tmp_path / "a.h5", "model", lambda *at: write_text(*at, text))
    assert_only_the_results_are_refused(path, "another model")


@pytest.mark.parametrize("name", ["model", "results", "results/mesh", MOMENTS])
@pytest.mark.parametrize("soft", [False, True])
def test_no_link_is_followed(name, soft, tmp_path):
    other = str(shutil.copy(SAMPLE, tmp_path / "other.h5"))

    def link(file, name):
        file["outside"] = h5py.ExternalLink(other, name)
        file[name] = h5py.SoftLink("/outside") if soft else h5py.ExternalLink(other, name)

    with pytest.raises(InputError, match="is a link"):
        slabwright.load_results(altered(tmp_path / "a.h5", name, link))


@pytest.mark.parametrize("way", ["external", "virtual", "filter"])
def test_no_data_comes_from_another_file_or_through_a_filter(way, tmp_path):
    data = arrays()[MOMENTS]

    def write(file, name):
        if way == "virtual":
            layout = h5py.VirtualLayout(data.shape, data.dtype)
            layout[:] = h5py.VirtualSource(shutil.copy(SAMPLE, tmp_path), name, data.shape)
            file.create_virtual_dataset(name, layout)
        elif way == "external":
            file.create_dataset(name, data=data, external=str(tmp_path / "raw"))
        else:
            file.create_dataset(name, data=data, compression="gzip")

    assert_only_the_results_are_refused(altered(tmp_path / "a.h5", MOMENTS, write), "another file")


def test_a_model_too_large_to_open_does_not_replace_a_file(tmp_path):
    model = read_model(span())
    slabwright.save(tmp_path / "a.h5", model)
    more = tuple(Pattern(kind="dead", name=f"P{n}") for n in range(1000))
    with pytest.raises(InputError, match="1001 patterns"):
        slabwright.save(tmp_path / "a.h5", replace(model, patterns=model.patterns + more))
    assert slabwright.load(tmp_path / "a.h5") == model


CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
import slabwright
for path in sys.argv[1:]:
    try:
        slabwright.load_results(path) or slabwright.run(slabwright.load(path))
        print("accepted")
    except slabwright.InputError as error:
        print(ascii(error))
"""


def oversized_texts():
    good = format_model(read_model(span()))

    def grid(vertices):
        return f"[[grid]]\npath = [{', '.join(vertices)}]\n"

    zigzag = [f"[{n}, {n % 2}]" for n in range(20_001)]
    return [
        ("larger than 64 MB", " " * (2**26 + 1)),
        ("larger than 16 MB", " " * (2**24 + 1)),
        ("values or lines", "a = [" + "[]," * 4_000_000 + "]"),
        ("nested more than", "a = " + "[" * 100_000),
        ("nested more than", "a = " + "{a=" * 100_000),
        ("nested more than", "a." * 100_000 + "a = 1"),
        ("nested more than", "[" + '"a" . ' * 100_000 + "a]"),
        ("not valid TOML", 'a = "' + '\\"' * 400_000),
        ("too long a number", "a = " + "9" * 100_000),
        ("characters long", good.replace("fc = 30", f'fc = "{"9" * 100_000}/"')),
        ("must be a number", good.replace("fc = 30", f"fc = [{'1,' * 50_000}]")),
        ("objects, and the limit", good + "[[probe]]\n" * 50_000),
        ("combinations, and the limit", good + "[[combination]]\n" * 5000),
        ("patterns, and the limit", good + "[[pattern]]\n" * 1000),
        ("deflections, and the limit", good + "[[deflection]]\n" * 101),
        ("more than 20000 vertices", good + grid(zigzag)),
        ("more than 20000 vertices", good + grid(f"[{n}e4, 0, 1]" for n in range(5000))),
        ("more than 200000 vertices", good + grid(f"[{n}e4, 0, 1]" for n in range(9)) * 100),
        (
            "elements, and the limit",
            good.replace("[6, 2]", "[6000, 2000]") + "[analysis]\nmesh_size = 0.1",
        ),
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
def test_every_limit_refuses_within_2_gb(tmp_path):
    wanted = {}
    for number, (message, text) in enumerate(oversized_texts()):
        (tmp_path / f"{number}.toml").write_text(text)
        wanted[tmp_path / f"{number}.toml"] = message
    for message, name, shape, dtype in (
        ("limit is 4096 MB", MOMENTS, (10**6, 10**6), float),
        ("larger than the file", MOMENTS, (4 * 10**8,), float),
        ("limit is 16 MB", "model", (), "S1000000000"),
        ("limit is 256 MB", "results/notices", (), "S1000000000"),
        ("wrong kind", "model", (), h5py.string_dtype()),
    ):
        path = tmp_path / f"{len(wanted)}.h5"
        altered(path, name, lambda file, name, s=shape, d=dtype: file.create_dataset(name, s, d))
        wanted[path] = message
    with Path(shutil.copy(SAMPLE, tmp_path / "long.h5")).open("r+b") as file:
        file.truncate(2**34 + 1)  # sparse: it takes no room
    wanted[tmp_path / "long.h5"] = "limit is 16 GB"
    command = [sys.executable, "-P", "-c", CAPPED, *wanted]
    try:
        answers = subprocess.check_output(command, text=True).splitlines()
    finally:
        for path in wanted:
            path.unlink()
    for message, answer in zip(wanted.values(), answers, strict=True):
        assert message in answer
        assert len(answer) < 1000
