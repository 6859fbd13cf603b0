"""Saves that fail, projects that are damaged, and two windows on one file."""

import errno
import os
import random
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import h5py
import pytest
from floors import leaves, span

import slabwright
from slabwright import InputError
from slabwright.files import disk, formats
from slabwright.model.tables.serialise import read_model

SAMPLE = Path(__file__).parents[1] / "data" / "format-1.h5"
OLD = read_model(span(title="Old"))
posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and resource limits")

# Each save is in a fork, which dies or meets its fault. The parent then opens what is there.
FAULTS = """
import os, resource, signal, sys
from pathlib import Path
import slabwright
from slabwright.files import disk

fault, path, results = sys.argv[1], Path(sys.argv[2]), slabwright.load_results(sys.argv[3])
new = (results.model, results if path.suffix == ".h5" and fault != "kill" else None)
old = path.read_bytes()
slabwright.save(path, *new)
size = path.stat().st_size

def die_at_line(count):
    def trace(frame, event, argument):
        nonlocal count
        if frame.f_code.co_filename != disk.__file__:
            return None
        if (count := count - 1) < 0:
            os.kill(os.getpid(), signal.SIGKILL)
        return trace
    sys.settrace(trace)

def attempt(step):
    if fault == "kill":
        die_at_line(step)
    else:
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN if fault == "full" else signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (size * step // 8,) * 2)
    try:
        slabwright.save(path, *new)
    except slabwright.InputError:
        return 2
    return 0

for step in range(200):
    path.write_bytes(old)
    if not (child := os.fork()):
        os._exit(attempt(step))
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if path.read_bytes() == old:
        print(status, "old")
    else:
        slabwright.load_results(path)
        print(status, "new" if slabwright.load(path) == results.model else "lost")
    if not status:
        break
"""


@posix
@pytest.mark.parametrize(
    ("fault", "name"),
    [("kill", "a.toml"), ("kill", "a.h5"), ("cut", "a.h5"), ("full", "a.toml"), ("full", "a.h5")],
)
def test_a_save_that_dies_or_runs_out_of_room_loses_nothing(fault, name, tmp_path):
    slabwright.save(tmp_path / name, OLD)
    command = [sys.executable, "-P", "-c", FAULTS, fault, tmp_path / name, SAMPLE]
    *failed, last = subprocess.check_output(command, text=True).splitlines()
    assert last == "0 new"
    assert len(failed) >= 8
    expected = {"kill": {"-9 old", "-9 new"}, "cut": {"-25 old"}, "full": {"2 old"}}
    assert set(failed) == expected[fault]
    if fault == "full":
        assert [each.name for each in tmp_path.iterdir()] == [name]


def failing(number):
    def fail(*arguments, **options):
        raise OSError(number, os.strerror(number))

    return fail


# The superuser may write anywhere, so the system's answers are stood in for.
@pytest.mark.parametrize("name", ["a.h5", "a.toml"])
@pytest.mark.parametrize(
    ("call", "answer", "message"),
    [
        ("pathlib.Path.touch", failing(errno.EACCES), "Permission denied"),
        ("pathlib.Path.touch", failing(errno.EROFS), "Read-only"),
        ("os.access", lambda *_: False, "Permission denied"),
        ("os.fsync", failing(errno.ENOSPC), "No space left"),
        ("os.fsync", failing(errno.EIO), "Input/output"),
        ("os.replace", failing(errno.EACCES), "open in another program"),
    ],
    ids=["folder", "drive", "file", "full", "broken", "held"],
)
def test_the_window_keeps_what_it_could_not_save(
    name, call, answer, message, open_window, answers, tmp_path, monkeypatch
):
    slabwright.save(path := tmp_path / name, OLD)
    user = edited(open_window, path, "New")
    with monkeypatch.context() as patch:
        patch.setattr(call, answer)
        patch.setattr(disk, "_WAITS", (0,))
        answers.append("Save")
        assert not user.window.close()
    assert message in answers.asked[-1]
    assert (user.model.title, user.document.undo_stack.isClean()) == ("New", False)
    assert slabwright.load(path) == OLD
    assert user.window.files.save()
    assert slabwright.load(path) == user.model


@posix
def test_a_project_that_another_program_holds_is_read_and_saved(tmp_path):
    path = shutil.copy(SAMPLE, tmp_path)
    hold = (
        "import h5py, sys; f = h5py.File(sys.argv[1]); print(flush=True); input(); f['model'][()]"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-P", "-c", hold, path], **pipes) as other:
        other.stdout.readline()
        assert slabwright.load_results(path).tendons
        slabwright.save(path, OLD)
        other.communicate(b"\n")
    assert (other.returncode, slabwright.load(path)) == (0, OLD)


def edited(open_window, path, title):
    user = open_window()
    user.window.files.open(path)
    user.document.edit("Title", replace(user.model, title=title))
    return user


def test_two_windows_do_not_overwrite_each_other_unasked(open_window, answers, tmp_path):
    slabwright.save(path := tmp_path / "a.h5", OLD)
    first, second, third = (edited(open_window, path, title) for title in "ABC")
    assert first.window.files.save() and first.window.files.save()
    assert not answers.asked
    answers.extend(["Cancel", "Save as", tmp_path / "b.h5", "Overwrite"])
    assert not second.window.files.save()
    assert not second.document.undo_stack.isClean()
    assert second.window.files.save()
    assert [slabwright.load(tmp_path / name).title for name in ("a.h5", "b.h5")] == ["A", "B"]
    assert third.window.files.save()
    assert slabwright.load(path).title == "C"
    assert len(answers.asked) == 3 and "has changed a.h5" in answers.asked[0]


def test_a_save_that_lands_during_ours_is_kept(tmp_path):
    slabwright.save(path := tmp_path / "a.toml", OLD)
    with pytest.raises(disk.ChangedError), disk.replacing(path, disk.stamp_of(path)):
        slabwright.save(path, replace(OLD, title="Theirs"))
    assert slabwright.load(path).title == "Theirs"


@pytest.mark.parametrize("changed", [False, True])
def test_recovered_work_outlasts_a_full_disk_and_respects_later_saves(
    changed, open_window, answers, tmp_path, monkeypatch
):
    slabwright.save(path := tmp_path / "a.h5", OLD)
    crashed = edited(open_window, path, "Unsaved").window.files.autosave
    assert crashed.write()
    crashed._lock.unlock()  # as its process's death would
    if changed:
        slabwright.save(path, replace(OLD, title="Later"))
    user = open_window()
    answers.extend(["Recover", "Cancel"])
    with monkeypatch.context() as patch:
        patch.setattr("os.fsync", failing(errno.ENOSPC))
        user.window.files.begin(None)
    assert slabwright.load(crashed.path) == user.model
    assert user.window.files.save() != changed
    assert slabwright.load(path).title == ("Later" if changed else "Unsaved")


def test_a_project_cut_short_opens_without_its_results(open_window, answers, tmp_path):
    data, model, path = SAMPLE.read_bytes(), slabwright.load(SAMPLE), tmp_path / "a.h5"
    for tenths in range(1, 6):
        path.write_bytes(data[: len(data) * tenths // 10])
        assert slabwright.load(path) == model
        with pytest.raises(InputError, match="damaged"):
            slabwright.load_results(path)
    user = open_window()
    user.window.files.open(path)
    assert (user.model, user.document.results) == (model, None)
    assert "results cannot be read" in answers.asked[0]


def test_a_changed_byte_is_noticed_or_harmless(tmp_path):
    data, whole, path = SAMPLE.read_bytes(), slabwright.load_results(SAMPLE), tmp_path / "a.h5"
    with h5py.File(SAMPLE) as file:
        model_ends = file["model"].id.get_offset() + file["model"].id.get_storage_size()
    choose, refused, expected = random.Random(1), 0, leaves(whole.summary())
    places = choose.sample(range(model_ends), 20) + choose.sample(range(model_ends, len(data)), 40)
    for place in places:
        path.write_bytes(data[:place] + bytes([data[place] ^ 1 << place % 8]) + data[place + 1 :])
        if place >= model_ends:
            assert formats.load(path) == whole.model
        try:
            found = slabwright.load_results(path)
        except InputError:
            refused += 1
        else:
            assert (found.model, leaves(found.summary())) == (whole.model, expected)
    assert refused > len(places) / 2
