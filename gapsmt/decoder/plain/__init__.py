"""The decoder in plain Python: the twin of the C++ search, and the core of `gapsmt.framework`."""
