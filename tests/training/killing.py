"""Runs in a child process, which dies at a chosen moment as if by `kill -9`."""

import os
import signal
import sys

import gapsmt

_EVENTS = {"open", "os.mkdir", "os.rename", "os.remove", "os.rmdir"}


def run_until(moment, counter, command, folder, options):
    """Count the operations on the folder, and die before the one numbered `moment`.

    What a kill leaves on the disk changes only at these, so they stand for all moments.
    """

    def watch(event, arguments):
        # Removing a tree names its files relative to their folder.
        if event in _EVENTS and (event != "open" or str(folder) in str(arguments[0])):
            if counter.value == moment:
                os.kill(os.getpid(), signal.SIGKILL)
            counter.value += 1

    function = getattr(gapsmt, command)
    sys.addaudithook(watch)
    function(folder, **options)
