"""Every family is entered here. The top level and the command line read this table.

It imports no family, so that the command starts quickly. `make stub` updates the names for type
checkers.
"""

from typing import NamedTuple


class Entry(NamedTuple):
    module: str
    """Its file in `families/`."""
    argument: str
    """On the command line: n, word, type, arrangement, (signed) graph, hypergraph, relations,
    network or "".
    """
    options: tuple[str, ...] = ()
    companions: tuple[str, ...] = ()
    """Other public names in its file."""


WHERE = "graywalk.searches.shortcuts.where:where"
"""`GrayCode.where` takes weights and compiled functions, so its work is done among the searches."""

_QUOTIENT = ("identify", "congruence")
_WORDS, _ANY = (*_QUOTIENT, "avoid", "any_order"), (*_QUOTIENT, "any_order", "near")

FAMILIES = {
    "binary_strings": Entry("binary_strings", "n", _QUOTIENT),
    "permutations": Entry("permutations", "n", _WORDS, ("binary_string",)),
    "signed_permutations": Entry("permutations", "n", _WORDS),
    "combinations": Entry("combinations", "n", ("k",)),
    "multiset_permutations": Entry("combinations", "word"),
    "subsets": Entry("everyday.selections", "n", ("any_order",)),
    "multiset_combinations": Entry("everyday.selections", "word", ("k", "any_order")),
    "combinations_with_replacement": Entry("everyday.selections", "n", ("k", "any_order")),
    "partial_permutations": Entry("everyday.selections", "n", ("k", "any_order")),
    "set_partitions": Entry("everyday.partitions", "n", ("blocks", "sizes", "any_order")),
    "integer_partitions": Entry("everyday.partitions", "n", ("parts", "largest", "any_order")),
    "compositions": Entry("everyday.partitions", "n", ("parts", "lower", "upper", "any_order")),
    "zigzag": Entry("zigzag", ""),
    "binary_trees": Entry(
        "trees", "n", ("avoid", "any_order"), ("dyck_word", "nested_tuples", "tree_graph")
    ),
    "two_colored_trees": Entry("trees", "n"),
    "triangulations": Entry("triangulations", "n"),
    "symmetric_triangulations": Entry("triangulations", "n"),
    "rectangulations": Entry("rectangulations", "n", ("generic", "only")),
    "permutrees": Entry("permutrees", "word"),
    "regions": Entry("regions", "arrangement", (*_ANY, "within", "box", "closed", "bounded")),
    "linear_regions": Entry("linear_regions", "network", ("within", "box", "closed")),
    "acyclic_orientations": Entry("orientations", "graph", (*_ANY, "fixed")),
    "signed_acyclic_orientations": Entry("orientations", "signed graph", _ANY),
    "elimination_trees": Entry("elimination_trees", "graph", ("any_order",)),
    "hypergraph_orientations": Entry("hypergraph_orientations", "hypergraph", ("any_order",)),
    "linear_extensions": Entry("linear_extensions", "relations"),
    "spanning_trees": Entry("everyday.of_graphs", "graph", ("any_order",)),
    "ideals": Entry("everyday.of_graphs", "relations", ("any_order",)),
    "reflection_group": Entry("reflection_groups", "type", _QUOTIENT),
    "product": Entry("products", ""),
    "sequences": Entry("sequences", ""),
    "quotient": Entry("quotients.entry_points", "", (), ("quotients",)),
}
