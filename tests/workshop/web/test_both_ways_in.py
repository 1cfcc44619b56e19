"""A real server, with a student who changes between SSH and the browser."""

import pytest
from workshop.rig import Server, run_lab
from workshop.web_rig import web_learner, web_url, web_visit
from yarl import URL

pytestmark = pytest.mark.end_to_end


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home"), "--web-port", 0) as running:
        yield running


async def test_a_student_changes_between_ssh_and_the_browser_and_resumes(server):
    async with web_learner(server, "Ada") as tab:
        await tab.press("n", "page 2 of 3")
        async with server.visit("ada", tab.code) as terminal:
            assert "from somewhere else" in await tab.farewell()
            await terminal.sees("page 2 of 3")
            woken = await tab.browser.open_tab(resume="true")
            assert "from somewhere else" in await woken.farewell()
            await terminal.press("n", "page 3 of 3")
            async with web_visit(server, "ADA", tab.code) as again:
                assert "from somewhere else" in await terminal.farewell()
                await again.sees("page 3 of 3")
    assert tab.code not in server.log


def test_a_web_port_in_use_is_named(server, tmp_path):
    port = URL(web_url(server)).port
    result = run_lab(tmp_path, "serve", "--port", 0, "--web-port", port)
    assert result.stderr == f"lab: port {port} is in use; choose another with --web-port\n"
