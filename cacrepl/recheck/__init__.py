"""The second checker, which shares no code with the first. Start reading at `development.py`; see docs/recheck.md."""

from .verdict import Refused, Report, Unfinished

__all__ = ["Refused", "Report", "Unfinished", "verify"]


def verify(certificate: object) -> Report:
    """Checks a certificate, given as parsed JSON. Raises `Refused` or `Unfinished` unless it is accepted."""
    from .development import check_certificate  # late, since admission loads `first_order` at every start

    return check_certificate(certificate)
