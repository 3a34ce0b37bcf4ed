import pickle

from auditor.runtime.workers.packing import pack


def test_code_keeps_the_name_of_its_file():
    """The search watches a `try` by its file, so without the name a caught error goes unseen."""

    def outer():
        return lambda: None

    copy = pickle.loads(pack(outer))[1]
    assert copy is not outer
    assert copy.__code__.co_filename == copy().__code__.co_filename == __file__
