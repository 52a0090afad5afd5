import threading
import warnings

import pytest

from carprs._util.hush import hushed


def test_overlapping_threads_silence_only_themselves_and_leave_the_filters_as_they_were():
    before, inside, may_leave = list(warnings.filters), threading.Event(), threading.Event()

    def other():
        with hushed():
            inside.set()
            may_leave.wait()

    (thread := threading.Thread(target=other)).start()
    inside.wait()
    try:
        # The tests make an error of every warning.
        with pytest.raises(UserWarning):
            warnings.warn("The program's own.", stacklevel=1)
        with hushed():
            may_leave.set()
            thread.join()
            warnings.warn("A library's.", stacklevel=1)
    finally:
        may_leave.set()
    assert warnings.filters == before
