"""Fixtures and settings that the tests share."""

import functools
import gc

import pytest
import sympy
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark all cases of a `sweep` but its first as slow."""
    seen = set()
    for item in items:
        if item.get_closest_marker("sweep"):
            if item.function in seen:
                item.add_marker(pytest.mark.slow)
            seen.add(item.function)


def _forget_results():
    """Empty the package's caches, those inside decorators too, and SymPy's."""
    for candidate in gc.get_objects():
        if type(candidate) is functools._lru_cache_wrapper and str(candidate.__module__).startswith(
            "nigwh_sym"
        ):
            candidate.cache_clear()
    sympy.core.cache.clear_cache()


@pytest.fixture
def mutate():
    """`setattr` for one test. No result computed before it is reused, and none outlives it."""
    with pytest.MonkeyPatch.context() as patch:

        def change(owner, name, value):
            patch.setattr(owner, name, value)
            _forget_results()

        yield change
    _forget_results()
