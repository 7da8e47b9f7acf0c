"""No way out of a call waits for ever on the package's own processes."""

import subprocess
import sys

import pytest

from nx_labeltsp.solver.runtime import pool

HALF_A_RESULT = """
import multiprocessing, os, struct, sys, time, warnings
from multiprocessing.connection import Connection
import highspy
from nx_labeltsp.solver.runtime import workers
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime

sent, parent, dies = multiprocessing.Event(), os.getpid(), sys.argv[1] == "dies"

def send_half(self, message):
    self._send(struct.pack("!i", len(message)) + bytes(message[: len(message) // 2]))
    sent.set()
    os._exit(1) if dies else time.sleep(100)

class Large:
    def __init__(self):
        self.load = bytes(2_000_000)

    def __call__(self, clock):
        if os.getpid() != parent:
            Connection._send_bytes = send_half
        return self.load

theirs = highspy.Highs()  # leaves native threads running as we fork
theirs.setOptionValue("output_flag", False)
theirs.setOptionValue("threads", 4)
theirs.run()
warnings.simplefilter("ignore")
workers.SERIAL_TASKS, clock = 0, Clock(None if dies else 1000)
try:
    with workers.Workers(2, clock) as queue:
        for _ in range(6):
            queue.submit(Large())
        sent.wait()
        clock.reserve(2000)
        print(len(queue.collect()[1]))
except OutOfTime:
    print("late")
print(len(multiprocessing.active_children()))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the script relies on forking")
@pytest.mark.parametrize(("fate", "outcome"), [("is killed", "late"), ("dies", "2000000")])
def test_a_worker_that_ends_half_way_through_a_result(fate, outcome):
    command = [sys.executable, "-c", HALF_A_RESULT, fate]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.stdout.split(), done.stderr) == ([outcome, "0"], "")


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    monkeypatch.setattr(pool.sys, "platform", "win32")
    assert (pool.size(128), pool.size(8)) == (61, 8)
