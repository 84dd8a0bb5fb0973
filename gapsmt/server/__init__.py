"""`gapsmt serve`: LibreTranslate's API, derivations and a web page; see docs/guide/server.md."""
