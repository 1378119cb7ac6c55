"""The mathematics needs none of the extras."""

import subprocess
import sys

# The two that are left out are imported when a picture is drawn, and when an array is given.
SCRIPT = """
import pkgutil, sys, importlib, nigwh_sym
for module in pkgutil.walk_packages(nigwh_sym.__path__, "nigwh_sym."):
    if not module.name.startswith(("nigwh_sym.plot", "nigwh_sym.quantities.floating")):
        importlib.import_module(module.name)
print(sorted({"numpy", "scipy", "matplotlib"} & set(sys.modules)))
"""


def test_no_extra_is_imported_before_it_is_used():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("[]\n", "")
