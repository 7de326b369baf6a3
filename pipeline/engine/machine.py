"""How a process of our own uses the machine."""

import atexit
import gc
import os

# Each worker holds the libraries, about 200 MiB, and one process stores what they all compute.
_MOST_USUAL_WORKERS = 8
# Libraries and long sheets make many objects that all stay. Python would search them for garbage after each 700.
_OBJECTS_BETWEEN_SEARCHES = 50_000


def usual_workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_USUAL_WORKERS)


def collect_garbage_seldom() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_SEARCHES)
    # Otherwise Python searches the libraries once more on its way out, for a third of a second.
    atexit.register(gc.freeze)
