import threading
import time

import pytest

from gapsmt.support.parallel import in_background, ordered_map


@pytest.mark.parametrize("jobs", [1, 2, None])
@pytest.mark.parametrize("count", [0, 1, 2, 7])
def test_results_keep_the_order_of_the_tasks(jobs, count):
    def square(number):
        time.sleep(0.01 * (number == 0))
        return number**2

    assert list(ordered_map(square, iter(range(count)), jobs)) == [n**2 for n in range(count)]


@pytest.mark.parametrize(("jobs", "count", "here"), [(1, 5, True), (2, 1, True), (2, 5, False)])
def test_threads_are_started_only_when_they_help(jobs, count, here):
    threads = set(ordered_map(lambda _: threading.get_ident(), range(count), jobs))
    assert (threads == {threading.get_ident()}) == here


def test_an_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(ordered_map(lambda number: 1 / number, [2, 1, 0, 3], 2))


def test_a_caller_may_stop_early_without_a_warning(recwarn):
    results = ordered_map(time.sleep, [0.01] * 100, 2)
    next(results)
    results.close()
    assert not recwarn.list


def test_work_in_the_background_lets_the_caller_go_on():
    gone_on = threading.Event()
    result = in_background(lambda: gone_on.wait(60))
    gone_on.set()
    assert result()


def test_an_error_in_the_background_reaches_the_caller_who_waits():
    result = in_background(lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        result()
