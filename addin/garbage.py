"""For the processes that are Crewline's own."""

import gc

_NEW_OBJECTS = 20_000  # between collections; Python's own figure is 700


def collect_garbage_seldom() -> None:
    """Plans are many small objects, and looking them over for garbage can take a third of a search."""
    gc.set_threshold(_NEW_OBJECTS)
