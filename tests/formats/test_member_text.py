"""The text of sets and partitions, by each method of `Phrases`, against joining in Python."""

import json

import networkx
import pytest

import graywalk as gw
from graywalk.code.gray_code import family_of
from graywalk.engine.output import member_lines
from graywalk.formats.listings.writing import object_encoder

LONG = [letter * 30 + "é" for letter in "abcdefghijk"]
HUGE = [letter * 2000 for letter in "abcdefghijk"]
CODES = {
    "under eight columns": gw.subsets(7),
    "eight columns": gw.subsets(8),
    "a last eight that overlaps": gw.subsets(13),
    "two whole eights": gw.subsets(16)[2**15 - 900 : 2**15 + 900],
    "many eights": gw.subsets(300)[2**299 - 900 : 2**299 + 900],
    "long words": gw.subsets(LONG),
    "words too long for a table": gw.subsets(HUGE),
    "no items": gw.subsets(0),
    "edges": gw.spanning_trees(networkx.complete_graph(6)),
    "counts": gw.multiset_combinations("aaabbbcccdddeeefffg", 9),
    "counts of long words": gw.combinations_with_replacement(LONG, 4),
    "sparse counts": gw.combinations_with_replacement(50, 2),
    "counts of two bytes": gw.combinations_with_replacement(3, 200)[:1500],
    "blocks of few items": gw.set_partitions(7),
    "blocks": gw.set_partitions(8),
    "blocks, backwards": gw.set_partitions(11)[::-1][:3000],
    "as many blocks as may be": gw.set_partitions(17, blocks=3)[:1500],
    "blocks of long words": gw.set_partitions(LONG[:8]),
    "blocks of many items": gw.set_partitions(50)[10**20 : 10**20 + 1500],
    "blocks in five eights": gw.set_partitions(40)[10**20 : 10**20 + 1500],
    "blocks of no items": gw.set_partitions(0),
    "parts": gw.integer_partitions(25),
    "parts of two bytes": gw.integer_partitions(300, parts=3),
    "no parts": gw.integer_partitions(0),
}


def plain_text(name, x):
    if name == "edges":
        return " ".join(f"{u}--{v}" for u, v in x)
    blocks = x if "blocks" in name else [x]
    return "|".join(" ".join(map(str, block)) for block in blocks)


@pytest.mark.parametrize("worth_a_table", [0, 2000, 10**9])
@pytest.mark.parametrize("name", CODES)
def test_lines_are_the_members_joined(name, worth_a_table, monkeypatch):
    monkeypatch.setattr(member_lines, "_WORTH_A_TABLE", worth_a_table)
    code = CODES[name]
    for form, line in (
        ("text", lambda x: plain_text(name, x)),
        ("jsonl", lambda x: json.dumps(x, ensure_ascii=False)),
    ):
        encode = object_encoder(family_of(code), form, 0).encode
        text = b"".join(bytes(encode(block)) for block in code.blocks(101)).decode()
        assert text.split("\n") == [*map(line, code), ""]


def test_partitions_share_their_unchanged_blocks_and_stay_as_they_were():
    code = gw.set_partitions([1, 1.0, True, "a", "b", "c"])
    kept = list(code)
    assert list(map(repr, kept)) == [repr(code[i]) for i in range(len(code))]
