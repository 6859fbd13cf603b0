"""Start-up time, and frame time over contours: xvfb-run python3 scripts/benchmark.py window"""

import statistics
import subprocess
import sys
import time
from dataclasses import replace

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

import slabwright
from slabwright.app.window.main_window import MainWindow
from slabwright.model.editing.templates import TEMPLATES, blank
from slabwright.model.settings import AnalysisSettings

# Each prints once its window has been painted.
_SHOWN = "w.show(); QTest.qWaitForWindowExposed(w); w.repaint(); print(flush=True); os._exit(0)"
_QT = "import os; from PySide6.QtTest import QTest; from PySide6.QtWidgets import *;"
_QT += "a = QApplication([]);"
EMPTY = f"{_QT} w = QMainWindow(); {_SHOWN}"
_OURS = "from slabwright.app.window.main_window import MainWindow; w = MainWindow();"
OURS = f"import slabwright.app.commands; {_QT} {_OURS} {_SHOWN}"


def seconds_to_start(script: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-P", "-c", script], check=True, capture_output=True)
    return time.perf_counter() - start


def frame_time(window: MainWindow, mesh_size: float) -> tuple[int, float, float]:
    """Nodes, the mean seconds for a frame of panning and zooming, and until it is sharp again."""
    texts = {"spans_x": "7, 7", "spans_y": "6, 6", "overhang": "0"}
    model = TEMPLATES["Flat plate"].from_texts(blank("SI", "ec2-2004"), texts)
    results = slabwright.run(replace(model, analysis=AnalysisSettings(mesh_size=mesh_size)))
    canvas = window.canvas
    window.document.open(results.model, results)

    def settle() -> None:
        canvas.repaint()
        while canvas.overlays.busy:
            QApplication.processEvents()
            time.sleep(0.001)

    settle()
    start = time.perf_counter()
    for frame in range(200):
        way = 1 if frame % 50 < 25 else -1
        canvas.view = canvas.view.panned(QPointF(4 * way, 2 * way)).zoomed(
            1.04**way, QPointF(400, 300)
        )
        canvas.repaint()
        QApplication.processEvents()
    moved = time.perf_counter()
    settle()
    return len(results.mesh.xy), (moved - start) / 200, time.perf_counter() - moved


def main() -> int:
    pairs = [(seconds_to_start(EMPTY), seconds_to_start(OURS)) for _ in range(5)]
    empty, ours = map(statistics.median, zip(*pairs, strict=True))
    print(f"empty window {empty:.2f} s, Slabwright {ours:.2f} s, allowed {2 * empty + 1:.2f} s")
    application = QApplication([])
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    small, large = (frame_time(window, size) for size in (470, 42))
    for nodes, frame, sharp in (small, large):
        print(f"{nodes:7} nodes: {1000 * frame:.1f} ms a frame, sharp {1000 * sharp:.0f} ms after")
    print(f"ratio {large[1] / small[1]:.2f}, allowed 2")
    application.quit()
    return 0 if ours <= 2 * empty + 1 and large[1] <= 2 * small[1] else 1


if __name__ == "__main__":
    sys.exit(main())
