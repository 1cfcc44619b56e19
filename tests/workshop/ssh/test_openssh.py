"""The workshop as the OpenSSH client sees it."""

import shutil

import pytest
from workshop.rig import openssh, until

pytestmark = pytest.mark.skipif(not shutil.which("ssh"), reason="OpenSSH's ssh is not installed")


async def test_log_in_step_resize_drop_and_return(server, tmp_path):
    with openssh(server.port, tmp_path, "grace") as first:
        await first.sees(r"Password \(the class code\)")
        await first.press("wrong\r", r"(?s)not the class code.*Password")
        first.type(f"{server.code}\r")
        await first.settle_in()
        await first.press(" ", "t = 5 / 20")
        first.resize(120, 36)
        await first.sees(r"(?m)^.{100,}page 1 of 3")
        # Only the wide footer offers the charts; the narrow one may still be on screen.
        column = len((await first.sees(r"\n(.*)n next.*c charts.*\Z"))[1]) + 2
        await first.press(f"\x1b[<0;{column};36M\x1b[<0;{column};36m", "page 2 of 3")
    await until(lambda: "'grace' left: The line dropped" in server.log)
    with openssh(server.port, tmp_path, "Grace") as second:
        await second.sees(r"Password \(the seat code\)")
        await second.press(f"{first.code}\r", "page 2 of 3")
        await second.press("q", "Your progress is saved")
        await until(lambda: second.process.poll() is not None)
        assert second.process.returncode == 0


@pytest.mark.parametrize("name", ["דנה2", "Dana דנה", "fox🦊"])
async def test_a_name_in_any_script_gets_in(server, tmp_path, name):
    with openssh(server.port, tmp_path, name) as client:
        await client.sees("Password")
        client.type(f"{server.code}\r")
        await client.read_code()
    assert server.query("SELECT 1 FROM seat WHERE name = ?", name)


@pytest.mark.parametrize("name", ["a\x1b[2Jb", "Zo\udceb"], ids=["escape codes", "Latin-1"])
async def test_an_unprintable_name_is_refused_in_plain_words(server, tmp_path, name):
    with openssh(server.port, tmp_path, name) as client:
        await until(lambda: client.process.poll() is not None)
        assert client.process.returncode == 255
        await until(lambda: b"printable characters. Try another." in client.received)
        assert "Password" not in client.text
    assert "\x1b" not in server.log
