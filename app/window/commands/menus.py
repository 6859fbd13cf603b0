"""Every command of the window, declared once, with its menus and toolbars."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QGridLayout, QMenu, QToolBar, QToolButton, QWidget

from ....model.errors import InputError
from ..dialogs.calculation import ExplainTool
from ..dialogs.study import open_study
from ..plan.bar_marks import edit_laid_out_bars
from ..plan.draw_tools import DRAWINGS, DrawTool
from ..plan.edit_tools import TRANSFORMS, SelectTool, TransformTool
from ..widgets import theme
from ..widgets.common import tool_bar
from . import generate as generators

if TYPE_CHECKING:
    from ..main_window import MainWindow


class Command(NamedTuple):
    text: str
    icon: str
    shortcut: str
    does: Callable[..., object]
    checked: bool | None = None  # where it is a switch, which passes its state


def _menus(window: "MainWindow") -> dict[str, list[Command | None]]:
    files, canvas, stack = window.files, window.canvas, window.document.undo_stack
    exchange = window.exchange
    tools = [
        Command("Select", "cursor-default-outline", "V", lambda: window.use(SelectTool(canvas)))
    ]
    tools += [
        Command(d.name, d.icon, d.shortcut, lambda d=d: window.use(DrawTool(canvas, d)))
        for d in DRAWINGS
    ]
    transforms = [
        Command(t.name, t.icon, t.shortcut, lambda t=t: window.use(TransformTool(canvas, t)))
        for t in TRANSFORMS
    ]
    return {
        "&File": [
            Command(
                "New from template…", "view-grid-plus-outline", "Ctrl+N", partial(files.new, True)
            ),
            Command("Blank sheet…", "file-outline", "Ctrl+Shift+N", partial(files.new, False)),
            Command("Open…", "folder-open-outline", "Ctrl+O", files.open),
            Command("Import notes…", "clipboard-text-outline", "", files.show_account),
            None,
            Command("Save", "content-save-outline", "Ctrl+S", files.save),
            Command(
                "Save as…",
                "content-save-edit-outline",
                "Ctrl+Shift+S",
                partial(files.save, choose=True),
            ),
            None,
            Command("Import DXF plan…", "file-import-outline", "", exchange.import_dxf),
            Command("DXF underlay…", "layers-outline", "", exchange.trace_dxf),
            Command("Remove underlay", "layers-off-outline", "", exchange.remove_underlay),
            Command("Column loads from CSV…", "table-arrow-down", "", exchange.import_loads),
            Command("Paste column loads…", "content-paste", "", exchange.paste_loads),
            None,
            Command("Export DXF drawing…", "floor-plan", "", partial(exchange.export, "drawing")),
            Command("Export tables…", "table-arrow-right", "", partial(exchange.export, "tables")),
            Command("Export mesh and fields…", "grid", "", partial(exchange.export, "fields")),
            Command("Report…", "file-pdf-box", "Ctrl+P", files.write_report),
            Command(
                "Export contour plot…", "image-outline", "Ctrl+E", partial(files.export_plot, False)
            ),
            Command(
                "Export all four steel layers…",
                "image-multiple-outline",
                "Ctrl+Shift+E",
                partial(files.export_plot, True),
            ),
            Command("Export 3D view…", "cube-outline", "", files.export_picture),
            None,
            Command("Quit", "exit-to-app", "Ctrl+Q", window.close),
        ],
        "&Edit": [
            Command("Undo", "undo", "Ctrl+Z", stack.undo),
            Command("Redo", "redo", "Ctrl+Y; Ctrl+Shift+Z", stack.redo),
            None,
            *transforms,
            Command("Delete", "trash-can-outline", "Del", window.delete),
            None,
            Command("Select all", "select-all", "Ctrl+A", window.select_all),
        ],
        "&Draw": [
            *tools,
            Command(
                "Generate strips",
                "auto-fix",
                "Shift+T",
                partial(generators.generate_strips, window),
            ),
            Command(
                "Find panels", "view-grid-outline", "", partial(generators.find_panels, window)
            ),
            Command(
                "Override punching of the selection",
                "tune",
                "",
                partial(generators.override_punching, window),
            ),
            Command(
                "Edit the laid-out bars", "playlist-edit", "", partial(edit_laid_out_bars, window)
            ),
            Command(
                "Lay out tendons…",
                "format-line-weight",
                "Shift+N",
                partial(generators.lay_out_tendons, window),
            ),
            None,
            Command("Snap", "magnet", "F3", partial(setattr, canvas, "snapping"), True),
            Command("Ortho", "angle-right", "F8", partial(setattr, canvas, "ortho"), False),
        ],
        "&Run": [
            Command("Run", "play", "F5", window.run),
            Command("Optimise tendons", "chart-line-variant", "", partial(window.run, "optimise")),
            Command("Live", "lightning-bolt-outline", "F6", window.live.switch, window.live.wanted),
            Command("Study…", "chart-multiple", "Ctrl+F5", partial(open_study, window)),
            Command("Cancel run", "stop", "Shift+F5", window.runner.cancel),
            None,
            Command("Explain", "function-variant", "E", lambda: window.use(ExplainTool(window))),
        ],
        "&View": [
            Command("Fit", "fit-to-screen-outline", "F", canvas.fit),
            Command("Zoom in", "magnify-plus-outline", "Ctrl+=", partial(canvas.zoom, 1.4)),
            Command("Zoom out", "magnify-minus-outline", "Ctrl+-", partial(canvas.zoom, 1 / 1.4)),
            None,
            Command(
                "Dark theme", "theme-light-dark", "", window.set_dark, theme.current() is theme.DARK
            ),
        ],
        "&Help": [Command("Keys and about", "help-circle-outline", "F1", window.show_help)],
    }


_TOP_BAR = (
    *("New from template…", "Open…", "Save", None, "Undo", "Redo", None, "Fit", "Snap", "Ortho"),
    *(None, "Run", "Live", "Export contour plot…", "Report…"),
)
_WITHOUT_A_MODEL = ("New", "Blank", "Open", "Import DXF", "Quit", "Dark", "Keys")


def _saying_why_not(command: Command, window: "MainWindow") -> None:
    try:
        command.does()
    except InputError as error:
        window.status.say(str(error), True)


class Actions(dict[str, QAction]):
    """By their text."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__()
        self._icons: dict[QAction, str] = {}
        self.menus: dict[str, QMenu] = {}
        for title, commands in _menus(window).items():
            menu = self.menus[title[1:]] = window.menuBar().addMenu(title)
            for command in commands:
                menu.addAction(self._made(command, window)) if command else menu.addSeparator()
        self.tools = QActionGroup(window)
        for name in ("Select", "Explain", *(each.name for each in (*DRAWINGS, *TRANSFORMS))):
            self[name].setCheckable(True)
            self.tools.addAction(self[name])
        self.top_bar = tool_bar("Main")
        for text in _TOP_BAR:
            self.top_bar.addAction(self[text]) if text else self.top_bar.addSeparator()
        button = self.top_bar.widgetForAction(self["Run"])
        if isinstance(button, QToolButton):
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.side_bar = self._palette(
            [*self.tools.actions(), self["Delete"], self["Generate strips"]]
        )

    def _made(self, command: Command, window: "MainWindow") -> QAction:
        action = self[command.text] = QAction(command.text, window)
        self._icons[action] = command.icon
        action.setShortcuts(QKeySequence.listFromString(command.shortcut))
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(command.text.rstrip("…") + f" ({keys})" * bool(keys))
        if command.checked is None:
            action.triggered.connect(lambda: _saying_why_not(command, window))
        else:
            action.setCheckable(True)
            action.setChecked(command.checked)
            action.toggled.connect(lambda state: command.does(state))
        return action

    @staticmethod
    def _palette(actions: list[QAction]) -> QToolBar:
        """Two abreast, so that every tool shows on a small screen."""
        bar, holder = tool_bar("Tools"), QWidget()
        grid = QGridLayout(holder)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(2)
        for index, action in enumerate(actions, 1):
            button = QToolButton()
            button.setIconSize(QSize(22, 22))
            button.setDefaultAction(action)
            grid.addWidget(button, *divmod(index - (index == 1), 2))
        bar.addWidget(holder)
        return bar

    def colour_icons(self) -> None:
        for action, name in self._icons.items():
            action.setIcon(theme.icon(name, theme.current().ok if name == "play" else None))

    def enable(self, has_model: bool) -> None:
        for text, action in self.items():
            action.setEnabled(has_model or text.startswith(_WITHOUT_A_MODEL))
