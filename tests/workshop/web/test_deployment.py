"""The web port with a certificate, behind a proxy, and with mistakes in its options."""

import asyncio
import logging
import ssl

import pytest
from workshop.rig import CLASS_CODE, PATIENCE, ROOT
from workshop.web.echo import echo_workshop, write_certificate

from lab import extras
from lab.errors import LabError
from lab.workshop import limits
from lab.workshop.storage.options import ServerOptions
from lab.workshop.web.site import Site, plain_http_warning
from lab.workshop.web.tls import tls_context

PUBLIC = "https://maths.example.test/teaching/lab"


async def test_with_a_certificate_all_is_encrypted_and_plain_http_is_sent_there(tmp_path):
    certificate, key = write_certificate(tmp_path)
    async with echo_workshop(tmp_path, certificate=certificate, private_key=key) as lab:
        url, trust = lab.listener.url, ssl.create_default_context(cafile=certificate)
        assert url == lab.url.replace("http", "https")
        plain = await lab.browser()
        for reply in (await plain.get(), await plain.log_in("ada", CLASS_CODE)):
            assert (reply.status, reply.headers["Location"], plain.cookies) == (303, url, {})
        browser = await lab.browser(url=url, ssl=trust)
        assert "; Secure" in (await browser.log_in("ada", CLASS_CODE)).headers["Set-Cookie"]
        await (await browser.open_tab()).press("typed", "typed")


async def test_a_handshake_that_stalls_or_fails_is_dropped_quietly(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(limits, "LOGIN_SECONDS", 0.1)
    certificate, key = write_certificate(tmp_path)
    async with echo_workshop(tmp_path, certificate=certificate, private_key=key) as lab:
        for start in (b"", b"\x16\x03", b"\x16" + b"nonsense" * 9):
            reader, _ = await lab.connect(start)
            await asyncio.wait_for(reader.read(), PATIENCE)
            assert reader.at_eof()
    assert not [record for record in caplog.records if record.levelno >= logging.ERROR]


def test_a_wrong_certificate_or_key_is_named(tmp_path):
    certificate, key = write_certificate(tmp_path)
    _, other_key = write_certificate(tmp_path / "other")
    _, locked_key = write_certificate(tmp_path / "locked", passphrase=b"secret")
    damaged, both = tmp_path / "damaged.pem", tmp_path / "both.pem"
    damaged.write_bytes(certificate.read_bytes().replace(b"MI", b"!!"))
    for files, message in [
        ((tmp_path / "none", key), "cannot read --certificate .*none: No such file"),
        ((certificate, tmp_path), "cannot read --private-key .*: Is a directory"),
        ((key, certificate), "no certificate in PEM form"),
        ((certificate, None), "no private key in PEM form; name the key with --private-key"),
        ((certificate, other_key), "does not belong to"),
        ((certificate, locked_key), "is encrypted"),
        ((damaged, key), "cannot use .*damaged.pem"),
    ]:
        with pytest.raises(LabError, match=message):
            tls_context(*files)
    both.write_bytes(key.read_bytes() + certificate.read_bytes())
    assert tls_context(both, None).minimum_version >= ssl.TLSVersion.TLSv1_2


@pytest.mark.parametrize("path", ["", "teaching/lab/"], ids=["stripped", "passed on"])
async def test_behind_a_proxy_links_cookies_and_origin_are_the_public_ones(tmp_path, path):
    async with echo_workshop(tmp_path, public_url=PUBLIC) as lab:
        assert lab.listener.url == f"{PUBLIC}/"
        direct = await lab.browser(url=lab.url + path)
        assert (await direct.log_in("ada", CLASS_CODE)).status == 403
        headers = {"Origin": "https://maths.example.test", "Host": "maths.example.test"}
        browser = await lab.browser(url=lab.url + path, headers=headers)
        assert 'action="/teaching/lab/login"' in (await browser.get()).text
        reply = await browser.log_in("ada", CLASS_CODE)
        assert reply.headers["Location"] == "/teaching/lab/"
        assert "Path=/teaching/lab; SameSite=Lax; Secure" in reply.headers["Set-Cookie"]
        await (await browser.open_tab()).press("typed", "typed")


async def test_behind_a_proxy_guesses_count_against_the_address_that_it_saw(tmp_path):
    async with echo_workshop(tmp_path, public_url=PUBLIC) as lab:
        browser = await lab.browser(headers={"Origin": "https://maths.example.test"})
        for guess in range(limits.WRONG_CODES):
            await browser.log_in("ada", "wrong", {"X-Forwarded-For": f"10.0.0.{guess}, 192.0.2.1"})
        for address, status in [("192.0.2.1", 429), ("192.0.2.2", 303)]:
            reply = await browser.log_in("ada", CLASS_CODE, {"X-Forwarded-For": address})
            assert reply.status == status


def test_only_a_proxy_on_this_machine_is_believed():
    from aiohttp.test_utils import make_mocked_request

    site = Site.of(ServerOptions(public_url=PUBLIC))
    request = make_mocked_request("GET", "/", {"X-Forwarded-For": "192.0.2.1"})
    assert site.client_address(request.clone(remote="::1")) == "192.0.2.1"
    assert site.client_address(request.clone(remote="192.0.2.9")) == "192.0.2.9"


@pytest.mark.parametrize(
    ("listening_on", "options", "warning"),
    [
        ("127.0.0.1", {}, ""),
        ("::1", {}, ""),
        ("0.0.0.0", {}, "others on the network can read codes"),
        ("192.0.2.1", {"certificate": ROOT}, ""),
        ("127.0.0.1", {"public_url": PUBLIC}, ""),
        ("0.0.0.0", {"public_url": PUBLIC}, "Let only the proxy reach it"),
        ("127.0.0.1", {"public_url": "http://example.test"}, "others on the network"),
    ],
)
def test_plain_http_beyond_loopback_is_warned_of(listening_on, options, warning):
    found = plain_http_warning(ServerOptions(**options), [listening_on])
    assert warning in found
    assert bool(found) == bool(warning)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--web-port 70000", "--web-port must be"),
        ("--certificate a.pem", "need --web-port"),
        ("--web-port 0 --private-key a.pem", "--private-key needs --certificate"),
        ("--web-port 0 --certificate a.pem", "cannot read --certificate"),
        *(
            (f"--web-port 0 --public-url {url}", "--public-url needs an address like")
            for url in (
                "a.test",
                "ftp://a.test",
                "http://a.test/?x",
                "http://a.test/{x}",
                "http://",
            )
        ),
    ],
)
def test_a_mistake_in_the_options_is_named(lab, options, message):
    result = lab("serve", "--port", 0, *options.split())
    assert result.status
    assert message in result.err


def test_a_missing_extra_says_how_to_get_it(lab, monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda module: module != "aiohttp")
    error = lab("serve", "--port", 0, "--web-port", 0).err
    assert "needs the extra 'web'; get it with: " in error
    assert " 'aiohttp>=" in error
