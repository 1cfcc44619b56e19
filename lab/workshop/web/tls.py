"""The lecturer's certificate and its key."""

import ssl
from pathlib import Path
from typing import NoReturn

from lab.errors import LabError


def tls_context(certificate: Path, private_key: Path | None) -> ssl.SSLContext:
    """Load both for a server. Without `private_key`, the certificate's file has the key too."""
    if b"-BEGIN CERTIFICATE-" not in _read("--certificate", certificate):
        raise LabError(
            f"--certificate {certificate} has no certificate in PEM form, which begins with"
            " -----BEGIN CERTIFICATE-----"
        )
    key = private_key or certificate
    if b"PRIVATE KEY-" not in _read("--private-key", key):
        raise LabError(f"{key} has no private key in PEM form; name the key with --private-key")

    def refuse_passphrase() -> NoReturn:
        # OpenSSL would ask on the terminal, which a service lacks.
        raise LabError(
            f"the key in {key} is encrypted; make a copy without a passphrase, that only you can"
            " read: openssl pkey -in KEY -out COPY"
        )

    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(certificate, key, password=refuse_passphrase)
    except ssl.SSLError as error:
        if error.reason in ("KEY_VALUES_MISMATCH", "KEY_TYPE_MISMATCH", "NO_CERTIFICATE_ASSIGNED"):
            raise LabError(f"the key in {key} does not belong to {certificate}") from None
        reason = (error.reason or "one of them is damaged").replace("_", " ").lower()
        raise LabError(f"cannot use {certificate} with the key in {key}: {reason}") from None
    return context


def _read(flag: str, path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(1_000_000)
    except OSError as error:
        raise LabError(f"cannot read {flag} {path}: {error.strerror}") from None
