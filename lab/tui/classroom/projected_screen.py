"""What the screens for the projector share: one key never brings the names back."""

from lab.tui.screens.base import LabScreen
from lab.tui.screens.dialogs import Choice, confirmation


class ProjectedScreen(LabScreen):
    """A screen that the room sees. While one is open, the app shows no name and no warning."""

    def action_back(self) -> None:
        """Go back, but ask first if that would uncover the class view."""
        if not self.is_active:
            return
        if isinstance(self.app.screen_stack[-2], ProjectedScreen):
            super().action_back()
            return
        warning = "It shows names and the class code. Turn the projector away first."
        dialog = confirmation(
            "Leave this screen?",
            no=Choice("Stay"),
            yes=Choice("Go to the class view", warning),
            on_yes=self.leave,
        )
        self.app.push_screen(dialog)

    def leave(self) -> None:
        """Close this screen, as the lecturer has confirmed."""
        self.app.pop_screen()
