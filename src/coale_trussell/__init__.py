"""The Coale-Trussell (1974) model fertility schedules, f(a) = G(a) n(a) exp(m v(a)).

The names in __init__.pyi are the public interface; the subpackages are internal. Each name is
imported on first use, so that a command pays only for the libraries that it needs.
"""

import lazy_loader

__version__ = "2.0.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
