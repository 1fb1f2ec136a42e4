"""Usage: python scripts/in_desktop.py tests/in_desktop/run.py [PYTEST_OPTION ...]"""

import os
import sys
from pathlib import Path

import pytest

os.chdir(Path(__file__).parents[2])
options = ["-p", "no:cacheprovider", "-p", "no:faulthandler", "--capture=sys", "--tb=short"]
sys.exit(int(pytest.main(["tests/in_desktop", *options, *sys.argv[1:]])))
