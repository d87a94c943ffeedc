import sys

from cacrepl.cli import main

sys.exit(main())
