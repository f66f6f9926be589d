"""Running the command as `python -m coale_trussell`."""

import sys

from .cli.main import main

sys.exit(main())
