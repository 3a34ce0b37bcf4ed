import graphlib

import grimp


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions, and those only for type checking, count too."""
    graph = grimp.build_graph("auditor", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert "auditor.runtime.watch" in imports["auditor.runtime.rule"]
    graphlib.TopologicalSorter(imports).prepare()  # raises with the circle, if there is one
