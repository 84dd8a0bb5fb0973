"""Who may do what: the API key, and the guards of the routes that read or change a memory.

Any page that the user visits can make their browser call the server. Translating is open to such
pages, because browser plug-ins need that. The private routes are not.
"""

import hashlib
import hmac
import ipaddress
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal
from urllib.parse import urlsplit

from starlette.exceptions import HTTPException

from gapsmt.server.fields import Fields

Permission = Literal["learn", "memory"]
"""Named after the flag that grants it."""

_OFF = {"learn": "Suggestions are disabled", "memory": "Searching the memory is disabled"}


@dataclass(frozen=True)
class Access:
    key: str | None = None
    learn: bool = False
    memory: bool = False
    hosts: Collection[str] = ()
    """The names of the server, besides localhost and its addresses."""

    def check_key(self, fields: Fields) -> None:
        if self.key is None:
            return
        if not (given := fields.string("api_key", "")):
            raise HTTPException(403, "This server needs an API key. Send it as api_key.")
        if not hmac.compare_digest(_digest(given), _digest(self.key)):
            raise HTTPException(403, "Invalid API key")

    def check_private(self, permission: Permission, headers: Mapping[str, str]) -> None:
        if not (self.learn if permission == "learn" else self.memory):
            fix = f"Start it with --{permission}."
            raise HTTPException(403, f"{_OFF[permission]} on this server. {fix}")
        host = headers.get("host", "")
        if not self._is_own(host):
            fix = "If it is this server's, give it to --allow-host."
            raise HTTPException(403, f"The name in this address is not trusted. {fix}")
        if not self._is_from_here(host, headers.get("origin"), headers.get("sec-fetch-site")):
            raise HTTPException(403, "Another site's page may not use this route.")

    def _is_own(self, authority: str) -> bool:
        """Another site can point a name of its own at this machine (DNS rebinding), and the browser
        then takes its page for one of ours. It cannot do that with an address, or with localhost.
        """
        try:
            name = (urlsplit(f"//{authority}").hostname or "").removesuffix(".")
            if name not in ("localhost", *(host.lower().removesuffix(".") for host in self.hosts)):
                ipaddress.ip_address(name)
        except ValueError:
            return False
        return True

    def _is_from_here(self, host: str, origin: str | None, site: str | None) -> bool:
        """Browsers set these two headers, and a page cannot. Other programs send neither."""
        if site not in (None, "same-origin", "none"):
            return False
        if origin is None:
            return True
        authority = origin.partition("://")[2]
        # A reverse proxy may have rewritten the host.
        return authority.lower() == host.lower() or (site is not None and self._is_own(authority))


def _digest(key: str) -> bytes:
    """Digests have one length, so comparing them does not give away that of the key."""
    return hashlib.sha256(key.encode(errors="surrogateescape")).digest()
