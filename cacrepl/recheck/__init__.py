"""The second checker, which shares no code with the first. Start reading at `development.py`; see docs/recheck.md."""

from .verdict import Refused, Report, Unfinished

__all__ = ["Refused", "Report", "Unfinished", "verify"]


def verify(certificate: object) -> Report:
    """Checks a certificate, given as parsed JSON. Raises `Refused` or `Unfinished` unless it is accepted."""
    # Imported here because the first checker loads `first_order` from this package at every start.
    from .development import check_certificate

    return check_certificate(certificate)
