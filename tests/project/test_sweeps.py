"""A sweep over parameter sets gives the reference values on any executor."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from reference import SETS, assert_digits, factorization

from nigwh_sym import NIG, InputError, WienerHopf, evaluate, verify_cumulants

pytestmark = pytest.mark.slow

NAMES = (
    "paper: cumulant table",
    "paper: signed measure",
    "paper: perpetual put, exact drift",
    "complex roots",
    "gamma factors",
)


def study(wh):
    """An exact value, its digits and a proof, so that all three kinds of result travel back."""
    moment = wh.supremum.thorin.moment(1)
    return moment, evaluate(moment, 30), verify_cumulants(wh, 2)


@pytest.fixture(scope="module", params=["threads", "processes", "dask"])
def executor(request):
    if request.param == "threads":
        with ThreadPoolExecutor(3) as pool:
            yield pool
    elif request.param == "processes":
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            yield pool
    else:
        distributed = pytest.importorskip("distributed", reason="needs the extra `dask`")
        with (
            distributed.LocalCluster(
                n_workers=1,
                threads_per_worker=2,
                host="127.0.0.1",
                dashboard_address=None,
                # Even with no dashboard the scheduler serves its health page, by default to all.
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
            ) as cluster,
            distributed.Client(cluster, set_as_default=False) as client,
        ):
            # Pure calls are named by a hash of their arguments, as in `client.map`.
            yield client.get_executor(pure=True)


def test_a_sweep_gives_the_reference_values(executor):
    inputs = [factorization(name) for name in NAMES]
    results = executor.map(study, inputs)
    for name, wh, (moment, digits, proof) in zip(NAMES, inputs, results, strict=True):
        assert_digits(digits, SETS[name]["supremum"]["thorin_moment"]["1"])
        assert moment == wh.supremum.thorin.moment(1)
        assert proof.holds
        assert proof.factorization == wh


def test_folded_values_are_evaluated_by_the_workers(executor):
    expected = SETS[NAMES[1]]["supremum"]["cgf"]
    law = factorization(NAMES[1]).supremum
    futures = {z: executor.submit(evaluate, law.cgf(z), 30) for z in expected}
    for z, future in futures.items():
        assert_digits(future.result(), expected[z])


def test_sets_that_print_alike_are_not_taken_for_one(executor):
    # A repr shortens a long number to its two ends, and these differ only in the middle.
    rates = [10**80 + j * 10**40 + 1 for j in (1, 2)]
    inputs = [WienerHopf(NIG(theta=1, sigma=1, kappa=1), q) for q in rates]
    assert [1 / mean for mean in executor.map(WienerHopf.cumulant, inputs, [1, 1])] == rates


def test_an_error_in_a_worker_arrives_as_itself(executor):
    with pytest.raises(InputError, match="q = -1"):
        executor.submit(WienerHopf, NIG(theta=0, sigma=1, kappa=1), -1).result()
