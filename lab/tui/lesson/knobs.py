"""A page's knobs, a line to each."""

from textual.geometry import Offset

from lab.experiment.knobs import Knob, Setting
from lab.text.ascii import for_terminal
from lab.text.spans import Line, Span, align_left_and_right, format_number, printable, width_of
from lab.tui.experiment.view import ActionAt, ExperimentView, slider
from lab.tui.widgets.lines import pointer

MIN_SLIDER_WIDTH, MAX_SLIDER_WIDTH = 3, 40
MIN_VALUE_WIDTH = 7
MARGINS = 6  # The pointer, and a space after each of the label, the slider and the value.


class Knobs(ExperimentView):
    """The knobs' sliders. Click or drag on a slider to set it, or click its value to type one."""

    fits_content = True

    def draw(self, width: int, height: int) -> list[Line]:
        knobs = self.controller.experiment.knobs
        labels = [for_terminal(printable(knob.label)) for knob in knobs]
        label_width = min(max(map(len, labels), default=0), width // 2)
        room = width - label_width - _value_width(knobs) - MARGINS
        slider_width = max(min(room, MAX_SLIDER_WIDTH), MIN_SLIDER_WIDTH)
        lines = []
        for index, label in enumerate(labels):
            line = self._knob_line(index, label[:label_width].ljust(label_width), slider_width)
            if width_of(line) > width:
                line = align_left_and_right(line, [Span("...", "muted")], width)
            lines.append(line)
        return lines

    def grab(self, cell: Offset) -> ActionAt | None:
        return self.grab_slider(cell, "screen.slide")

    def _knob_line(self, index: int, label: str, slider_width: int) -> Line:
        knob = self.controller.experiment.knobs[index]
        value = self.controller.settings[knob.name]
        is_selected = index == self.controller.selected
        style = "accent bold" if is_selected else "text"
        if knob.name in self.controller.waiting:
            middle = [Span("after you answer".center(slider_width, "─")[:slider_width], "faint")]
        elif knob.formula:
            middle = [Span("=", "muted")]
        else:
            fractions = [cell / (slider_width - 1) for cell in range(slider_width)]
            actions = [f"screen.slide({index},{fraction:.4f})" for fraction in fractions]
            middle = slider(knob.fraction(value), actions, "accent" if is_selected else "muted")
        return [
            pointer(is_selected),
            Span(f"{label} ", f"{style} @screen.select_line({index})"),
            *middle,
            Span(f" {printable(_value_text(value))}", f"{style} @screen.type_value({index})"),
        ]


def _value_width(knobs: tuple[Knob, ...]) -> int:
    """Room for the values beside the sliders, which stays the same as they turn."""
    values = [value for knob in knobs if not knob.formula for value in (*knob.ends, knob.value)]
    return max([MIN_VALUE_WIDTH, *(len(_value_text(value)) for value in values)])


def _value_text(value: Setting) -> str:
    return value if isinstance(value, str) else format_number(value, digits=5)
