"""The manual's links lead somewhere, and its commands and scripts run."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from stressed_floors import regular

import slabwright
from slabwright.app import cli

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMAND = re.compile(r"^(?:slabwright|python3 scripts/start\.py) ([^#]+)")


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    return [(language, text) for language, text in found if language in languages]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target), (name, anchor)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "sh", "python")], ids=lambda page: page.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "resources", tmp_path / "resources")
    monkeypatch.chdir(tmp_path)
    model = regular(analysis={"mesh_size": 0.8})
    slabwright.save("floor.toml", model)
    slabwright.save("floor.h5", model, slabwright.run(model))
    names = {"slabwright": slabwright, "model": model}
    for language, text in blocks(page, "sh", "python"):
        if language == "python":
            exec(text, names)
            continue
        for line in filter(None, map(COMMAND.match, text.replace("\\\n", "").splitlines())):
            # tests/engine/test_studies_cluster.py runs a scheduler of its own.
            if (words := shlex.split(line[1])) and "--scheduler" not in words:
                assert cli.main(words) == 0, words


def test_every_public_name_and_command_is_in_the_manual():
    text = " ".join(page.read_text("utf-8") for page in PAGES)
    commands = next(action for action in cli._parser()._actions if action.dest == "command").choices
    flags = {f for c in commands.values() for a in c._actions for f in a.option_strings[:1]}
    wanted = [
        *slabwright.__all__,
        *flags - {"-h"},
        *(f"slabwright {c}" for c in commands if c != "window"),
    ]
    assert not [each for each in wanted if each not in text]
