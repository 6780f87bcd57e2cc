import ast
import graphlib
from collections import Counter

import grimp


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("workbench", cache_dir=None)
    packages = {module.rpartition(".")[0] for module in graph.modules}
    imports = {
        module: graph.find_modules_directly_imported_by(module) - packages
        for module in graph.modules - packages
    }
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports)


def test_no_two_classes_share_a_name(root):
    trees = [ast.parse(path.read_bytes()) for path in (root / "workbench").rglob("*.py")]
    names = Counter(
        node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1 and name[0] != "_"] == []
