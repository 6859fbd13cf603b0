"""The 3D tab. VTK is imported only when it is first shown."""

from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication, QHideEvent, QOffscreenSurface, QOpenGLContext, QShowEvent
from PySide6.QtWidgets import QCheckBox, QPushButton, QSlider, QVBoxLayout, QWidget

from ....files.disk import replacing
from ....model.errors import InputError
from ....model.units import unit
from ..plan.overlays import Overlays
from ..state.document import Document
from ..state.view_settings import Display, shown_bars
from ..widgets import theme
from ..widgets.common import label, row
from .mode_player import ModePlayer


def opengl_fault() -> str:
    """Why 3D cannot work here, if it cannot. VTK would crash rather than say."""
    if QGuiApplication.platformName() in ("offscreen", "minimal", "vnc", "linuxfb"):
        return f"Qt's {QGuiApplication.platformName()} platform has no OpenGL window"
    context, surface = QOpenGLContext(), QOffscreenSurface()
    surface.create()
    if not (context.create() and context.makeCurrent(surface)):
        return "no OpenGL driver was found"
    context.doneCurrent()
    return ""


class View3D(QWidget):
    def __init__(self, document: Document, display: Display, overlays: Overlays) -> None:
        super().__init__()
        self._document, self._display, self._overlays = document, display, overlays
        self.plotter: Any = None
        self._shown: tuple[object, ...] = ()
        self._framed = False
        self.notice = label("Loading the 3D view…", "hint", wrap=True)
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.deformed, self.supports = (
            QCheckBox("Deformed shape"),
            QCheckBox("Columns, walls and beams"),
        )
        self.inside = QCheckBox("Tendons and bars")
        self.inside.toggled.connect(self.refresh)
        self._amount = QSlider(Qt.Orientation.Horizontal)
        self._amount.setRange(1, 20)
        self._amount.setValue(5)
        self._amount.setFixedWidth(120)
        self._amount.setToolTip("How much the deflection is exaggerated")
        reset, self._caption = QPushButton("Reset view"), label(role="hint")
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self.modes = ModePlayer(self, document, self.refresh)
        self._bar = row(
            self.deformed,
            self._amount,
            self.modes.choice,
            self.modes.playing,
            self.supports,
            self.inside,
            reset,
            self._caption,
            None,
            margin=4,
        )
        self._layout.addWidget(self._bar)
        self._layout.addWidget(self.notice, 1)
        for box in (self.deformed, self.supports):
            box.setChecked(True)
            box.toggled.connect(self.refresh)
        self._amount.valueChanged.connect(self.refresh)
        reset.clicked.connect(self._frame)
        overlays.changed.connect(self.refresh)
        document.opened.connect(lambda: setattr(self, "_framed", False))

    def showEvent(self, event: QShowEvent) -> None:
        QTimer.singleShot(30, self, self._start)

    def hideEvent(self, event: QHideEvent) -> None:
        if self.modes.timer.isActive():
            self.modes.timer.stop()
            self._shown = ()

    def save_picture(self, path: Path) -> None:
        if self.plotter is None:
            raise InputError("open the 3D tab first; it must be able to draw")
        with replacing(path) as draft:
            self.plotter.screenshot(draft)

    def shut_down(self) -> None:
        self.modes.timer.stop()
        if self.plotter is not None:
            self.plotter.close()
            self.plotter = None

    def _start(self) -> None:
        if self.plotter is None:
            fault = opengl_fault()
            if not fault:
                try:
                    from pyvistaqt import QtInteractor

                    plotter = QtInteractor(self, auto_update=False)
                except (ImportError, OSError, RuntimeError) as error:
                    fault = str(error)
            if fault:
                self.notice.setText(
                    f"The 3D view needs OpenGL, and {fault}. Everything else works without it."
                )
                self._bar.setEnabled(False)
                return
            self.notice.hide()
            self._layout.addWidget(plotter, 1)
            plotter.setAcceptDrops(False)
            plotter.enable_terrain_style(mouse_wheel_zooms=True)
            self.plotter = plotter
        self.refresh()

    def refresh(self) -> None:
        document, colours = self._document, theme.current()
        choices = (
            self.deformed.isChecked(),
            self.supports.isChecked(),
            self._amount.value(),
            self.inside.isChecked(),
            shown_bars(self._display.hidden),
        )
        wanted = (document.model, self._overlays.picture, colours, choices, self.modes.choices)
        if self.plotter is None or not self.isVisible() or wanted == self._shown:
            return
        from ....report import solids

        self._shown, plotter = wanted, self.plotter
        self.modes.timer.stop()
        plotter.suppress_rendering = True
        plotter.clear_actors()
        plotter.scalar_bars.clear()
        plotter.set_background(colours.paper)
        stale = "The results are out of date, and are not shown."
        self._caption.setText(stale if document.is_stale else "")
        finish = {"ambient": 0.35, "diffuse": 0.7}
        if self.inside.isChecked() or (
            shown_bars(self._display.hidden) and document.current_results
        ):
            self._add_steel()
        elif not self._add_results(finish) and (slabs := solids.plain_slabs(document.model)):
            plotter.add_mesh(slabs, color="#c9ccd1", **finish)
        if self.supports.isChecked() and (uprights := solids.uprights(document.model)):
            plotter.add_mesh(uprights, color="#8d939c", **finish)
        if (results := document.current_results) and not results.is_current:
            # In the scene, so that an exported picture carries it too.
            notice = results.version_notice
            plotter.add_text(notice, position="upper_left", font_size=10, color=colours.caution)
        plotter.suppress_rendering = False
        plotter.render() if self._framed else self._frame()

    def _add_steel(self) -> None:
        from ....report import solids
        from ....report.bar_solids import bar_lines

        model, colours = self._document.model, theme.current()
        if slabs := solids.plain_slabs(model):
            self.plotter.add_mesh(slabs, color="#c9ccd1", opacity=0.25)
        if tendons := solids.tendon_lines(model):
            self.plotter.add_mesh(tendons, color=colours.accent, line_width=2)
        results, every = self._document.current_results, shown_bars(frozenset())
        for face, layer in shown_bars(self._display.hidden) or every:
            if results and (lines := bar_lines(results, face, layer)):
                colour = colours.layer_a if layer == "A" else colours.layer_b
                self.plotter.add_mesh(lines, color=colour, lighting=False)

    def _add_results(self, finish: dict[str, float]) -> bool:
        results, picture = self._document.current_results, self._overlays.picture
        if results is None or picture is None or picture.mesh is not results.mesh:
            return False
        from ....engine.views.contours import default_case
        from ....report import solids
        from ....report.scale import band_labels

        size = float(np.ptp(results.mesh.xy, axis=0).max()) * self._amount.value() / 200
        if not self.deformed.isChecked():
            size = 0.0
        if mode := self.modes.show(self.plotter, results, size, finish):
            self._add_notes([mode])
            return True
        case = (
            self._display.case
            if self._display.case in results.cases
            else default_case(results, "w")
        )
        w, name = results.under(case, results.fields.movement[:, 0]), results.trials_under(case)[1]
        times = size / max(float(np.abs(w).max()), 1e-9)
        surface = solids.solved_slabs(results, picture.contour, w * times)
        text = theme.current().text
        notes = [f"Deformed {times:.0f} times: {name}"] if times else []
        if picture.contour and (scale := picture.scale):
            # Colours go by band number, so that uneven levels match the plan's.
            bands = np.arange(len(scale.levels))
            shown = surface["value"] / unit(picture.contour.quantity, results.model.units).size
            blank = scale.levels[0] > scale.low  # values below the first band have no colour
            surface["value"] = np.interp(shown, scale.levels, bands, left=-1e-3 if blank else 0)
            bar = {"title": scale.label + "\n", "vertical": True, "n_labels": 0, "color": text}
            bar |= {"position_x": 0.88, "position_y": 0.2, "height": 0.65, "width": 0.03}
            bar |= {"title_font_size": 14, "label_font_size": 13, "below_label": ""}
            self.plotter.add_mesh(
                surface,
                scalars="value",
                cmap=scale.colours,
                n_colors=len(scale.colours),
                clim=(0, bands[-1]),
                below_color="#d9dce1" if blank else None,
                annotations={
                    float(b): t.replace("−", "-")
                    for b, t in zip(bands, band_labels(scale), strict=True)
                },
                scalar_bar_args=bar,
                **finish,
            )
            notes.insert(0, f"{picture.contour.title}: {picture.contour.subtitle}")
        else:
            self.plotter.add_mesh(surface, color="#c9ccd1", **finish)
        self._add_notes(notes)
        return True

    def _add_notes(self, notes: list[str]) -> None:
        colour = theme.current().text
        self.plotter.add_text("\n".join(notes), position="lower_left", font_size=7, color=colour)

    def _frame(self) -> None:
        if self.plotter is not None:
            self._framed = bool(self._document.model.slabs)
            self.plotter.view_vector((-0.45, -1, 0.6), viewup=(0, 0, 1))
            self.plotter.camera.zoom(1.45)
            self.plotter.render()
