"""Statistical machine translation with phrases that may have gaps.

The names in `__init__.pyi` and in `gapsmt.framework` are the public API, which later releases keep.
Each is imported on first use, so that translating does not wait for what only training needs.
"""

import lazy_loader

__version__ = "0.2.2"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
