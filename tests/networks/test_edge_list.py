import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imdb_centrality import CentralityError
from imdb_centrality.networks import edge_list, integers
from imdb_centrality.networks.layout import Layout
from imdb_centrality.networks.network import from_file
from imdb_centrality.output.shell import shell_line
from imdb_centrality.text import file as text
from tests.networks.reading import edges_in, lists_in, saved

NUMBERS = [(1, 2), (2, 30)]
WORDS = [("a", "b"), ("b", "c")]
MORE = "more than two columns"


@pytest.mark.parametrize(
    ("content", "edges", "note"),
    [
        ("# From\tTo\n% more\n\n1\t2\n 2   30 \n", NUMBERS, ""),
        ("1,2\n2 30\n", NUMBERS, ""),
        ("1.0;2.0\n2.0;30.0\n", NUMBERS, ""),
        ("1.000e+00 2.000e+00\n2.000e+00 3.000e+01\n", NUMBERS, ""),
        ("1e+05,2\n2,3\n", [(100000, 2), (2, 3)], ""),
        ('"1","2"\n"2","30"\n', NUMBERS, ""),
        ("1 2\t0.5\n2 30\t0.7\n", NUMBERS, MORE),
        ("1 2 5\n2 3 7\n3 4 1\n", [(1, 2), (2, 3), (3, 4)], MORE),
        ("1 2\n2 30 0.5\n", NUMBERS, MORE),
        ("1 2 # why\n#2 3\n2 30\n", NUMBERS, "1 comment among"),
        ("FromNodeId ToNodeId\n1 2\n2 30\n", NUMBERS, ""),
        ("weight,Target,Source\n9,2,1\n9,30,2\n", NUMBERS, MORE),
        ("this that\n1 2\n2 30\n", NUMBERS, "1 line of words for a header"),
        (",0,1\n4,1,2\n7,2,30\n", NUMBERS, "for a header"),
        (" p q\n0 1 2\n1 2 30\n", NUMBERS, "for a header"),
        ("a b\nb c\n", WORDS, ""),
        ("a b {}\nb c {}\n", WORDS, ""),
        ("a b {'w': 1, 'film': \"It's, x\"}\nb c {}\n", WORDS, MORE),
        ("a,b,{'w': 1, 'v': 2}\nb,c,{}\n", WORDS, MORE),
        ("a b 0,5\nb c 1\n", WORDS, MORE),
        ("a b knows\nb c likes\n", WORDS, MORE),
        ("from to\na b\nb c\n", WORDS, ""),
        ("from,to\na,b\nfrom,to\nb,c\n", WORDS, "1 repeat of the header"),
        ("u,v\na,b\nb,c\n", WORDS, ""),
        ("book,gene_b,gene_a\nx,b,a\ny,c,b\n", WORDS, MORE),
        ("person1,person2\na,b\nb,c\n", WORDS, ""),
        ("hero,comic,times\na,b,1\nb,c,4\n", WORDS, "for a header"),
        ("0,1\na,b\nb,c\n", WORDS, "for a header"),
        ("\tp\tq\n0\ta\tb\n1\tb\tc\n", WORDS, "for a header"),
        ('"","V1","V2"\n"1","a","b"\n"2","b","c"\n', WORDS, ""),
        ('"V1" "V2"\n"4" "a" "b"\n"9" "b" "c"\n', WORDS, ""),
        ("from to\n1 a b\n2 b c\n", WORDS, ""),
        ("from to\n1 2 0.5\n2 30 0.7\n", NUMBERS, MORE),
        ("node1 node2\nnode2 node3\n", [("node1", "node2"), ("node2", "node3")], ""),
        ("0.5 1.5\n2.5 3.5\n3.5 4.5\n", [("0.5", "1.5"), ("2.5", "3.5"), ("3.5", "4.5")], ""),
        ("a b\nfrom to\n", [("a", "b"), ("from", "to")], ""),
        ("Source,Target\n#a,b\nb,c\n", [("#a", "b"), ("b", "c")], ""),
        ("#my graph\na b\nb c\n", WORDS, "took '#my graph' for a comment"),
        ("# tags\n#a #b\nc #b\n", [("#a", "#b"), ("c", "#b")], ""),
        ("source,target\n'=a,''-b\n'c,'@d\n", [("=a", "'-b"), ("'c", "@d")], ""),
        ("source,target\n'=a,=a\n", [("'=a", "=a")], ""),
        ("New York,Old Town\nOld Town,b\n", [("New York", "Old Town"), ("Old Town", "b")], ""),
        ('"New York" b\nb c\n', [("New York", "b"), ("b", "c")], ""),
        ("1,000\t2,000\n2,000\t3\n", [("1,000", "2,000"), ("2,000", "3")], ""),
        ("1\u00a0000;2 000\n", [("1 000", "2 000")], ""),
        ('"a","b"\n"",""\n"b","c"\n', WORDS, ""),
        ("007 7\n7 8\n", [("007", "7"), ("7", "8")], "'007' is not"),
        ("a 1\n1 2\n", [("a", "1"), ("1", "2")], "all are read as text"),
    ],
)
def test_forms(content, edges, note):
    found, notes = edges_in(content)
    assert found == edges
    assert note in notes if note else not notes


@pytest.mark.parametrize(
    ("content", "message", "hints", "edges"),
    [
        ("1 2 3 4\n2 30\n", "adjacency list.*--columns 1,2", {"columns": ("1", "2")}, NUMBERS),
        ("a b c\nb c d\n", "adjacency list", {"columns": ("1", "2")}, WORDS),
        ("0,a,b\n1,b,c\n", "--columns 2,3", {"columns": ("2", "3")}, WORDS),
        ("id,p,q\n1,1,2\n2,2,30\n", "--columns 2,3", {"columns": ("P", "q")}, NUMBERS),
        (
            "year,p,q\n1999,a,b\n1990,b,c\n1995,d,e\n",
            "--columns 2,3",
            {"columns": ("2", "3")},
            [*WORDS, ("d", "e")],
        ),
        ("a -> b\nb -> c\n", "--columns 1,3", {"columns": ("1", "3")}, WORDS),
        ("a b\t0.5\nb c\t0.7\n", "--delimiter", {"delimiter": " "}, WORDS),
        ("30 2\n1 2\n2 30\n", "count nodes and edges.*--header", {"header": True}, NUMBERS),
        ("30 30 2\n1 2 1\n2 30 1\n", "Matrix Market", {"header": True}, NUMBERS),
        ("hero,comic\nA,B\nB,C\n", "--header", {"header": True}, [("A", "B"), ("B", "C")]),
        ("boss,report\na,b\nb,c\n", "--header", {"header": True}, WORDS),
        ("x y\na b\nb c\n", "no other row.*--no-header", {"header": False}, [("x", "y"), *WORDS]),
        ("a b\n#x b\nb c\n", "line 2.*--comments", {"comments": True}, WORDS),
        ("#x b\nb c\n", "--no-comments", {"comments": False}, [("#x", "b"), ("b", "c")]),
        ("#x b\n#y c\n", "--no-comments", {"comments": False}, [("#x", "b"), ("#y", "c")]),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(content, message, hints, edges):
    with pytest.raises(CentralityError) as caught:
        edges_in(content)
    as_printed = re.sub(r"(?<=--columns )\d,\d", lambda found: shell_line([found[0]]), message)
    assert re.search(as_printed, str(caught.value.message))
    assert "--" not in str(caught.value)
    assert edges_in(content, **hints)[0] == edges


def test_the_header_can_be_told():
    assert edges_in("x y\na b\nb c\n", header=True)[0] == WORDS
    assert edges_in("from to\n1 2\n", header=False)[0] == [("from", "to"), ("1", "2")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "has no edges"),
        ("# nothing\n", "has no edges"),
        ("source,target\n", "has no edges"),
        ("1,2\n#N/A,3\n", "line 2: '#N/A,3' is not two node ids"),
        ("1 2\n\n3\n", "line 3: '3' is not two node ids"),
        ("1,2\n1,,5\n2,3\n", "line 2: '1,,5' is not two node ids"),
        ('a,b\n"b,c\nc,d\n', "line 2: a quote is not closed"),
        ("source,target\na,b\nVale, Jr.,b\n", "line 3: .* has more cells"),
        ("a b\n" * 1200 + "Ada Vale b\n", "line 1,201: .* has more cells"),
        ("Ada Vale Bo {}\nBo Cy Marsh {}\n", "names with spaces"),
        ("Ada Vale Bo Finch\nAda Vale Cy Marsh\n", "names with spaces"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "split tuple"),
        ("1: 2 3\n2: 1 3\n", "adjacency list"),
        ("3 2\n2\n1 3\n2\n", "METIS"),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "METIS"),
        ("0 1 0\n1 0 1\n0 1 0\n", "matrix"),
        (",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0\n", "matrix"),
        ("who,name,year\np1,Ada,1990\np1,Ada,1991\np2,Bo,1990\n", "an id and its name"),
        ("Vale, Jr. Bo {}\nVale, Jr. Cy {}\n", "names with spaces"),
        ("1,1.23457E+11\n2,1\n", "may have rounded"),
        ("target,weight\na,1\nb,2\n", "missing column"),
        ("Id,Label\n1,Ada\n2,Bo\n3,Cy\n", "table of nodes"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_are_named(content, message):
    with pytest.raises(CentralityError, match=message):
        edges_in(content)


def test_it_says_what_it_read_and_what_it_left_out():
    assert lists_in(saved("b a\na b\nc c\n"))[1].splitlines() == [
        "graph: read 3 nodes and 1 edge as an edge list. The first edge is 'b' - 'a'.",
        "graph: left out 1 repeat of an edge, which counts once.",
        "graph: left out 1 self-loop: the node counts, the loop does not.",
    ]


def test_gephi_says_which_edges_go_one_way():
    path = saved("Source,Target,Type,Id\n1,2,Directed,0\n2,3,Undirected,1\n")
    assert lists_in(path, directed=True)[0] == {1: {2}, 2: {3}, 3: {2}}
    assert lists_in(path)[0] == {1: {2}, 2: {3}, 3: {2}}
    assert lists_in(path, directed=False)[0] == {1: {2}, 2: {1, 3}, 3: {2}}


@pytest.mark.parametrize(
    ("comment", "directed"),
    [
        ("# Directed graph (each unordered pair of nodes is saved once): a.txt", True),
        ("# a.txt\n# Directed Pike Street friendship network", True),
        ("%directed", True),
        ("# A directed, unweighted multigraph", True),
        ("# directed: true", True),
        ("# directed: false", False),
        ("# Undirected graph: a.txt", False),
        ("# Directed by Ada Vale: the network of her casts", False),
        ("# Made from a directed graph", False),
    ],
)
def test_an_opening_comment_may_say_that_it_is_directed(comment, directed):
    path = saved(f"{comment}\n1\t2\n")
    assert lists_in(path)[0] == {1: {2}, 2: set() if directed else {1}}
    assert lists_in(path, directed=False)[0] == {1: {2}, 2: {1}}


def test_a_directed_file_with_every_arc_reversed_is_undirected():
    path = saved("# Directed graph\n1 2\n2 1\n2 2\n")
    assert [from_file(path, directed).graph.directed for directed in (None, True)] == [False, True]
    assert from_file(saved("# Directed graph\n1 2\n2 3\n3 1\n"), None).graph.directed


@st.composite
def nearly_plain_files(draw):
    mark = draw(st.sampled_from([" ", "\t", ",", ";"]))
    ending = draw(st.sampled_from(["", "", f"{mark}0.5", f"{mark}{{}}", f"{mark}{{'w': 1}}"]))
    number = st.integers(0, 30) | st.integers(0, 10**18 - 1)
    lines = [f"{draw(number)}{mark}{draw(number)}{ending}\n" for _ in range(8)]
    odd = st.sampled_from([*' \t,;"#{}0-.x\n\x0b\u00a0', "99", ".0", " 5 y"])
    for _ in range(draw(st.integers(0, 2))):
        line = draw(st.integers(2, 7))
        at = draw(st.integers(0, len(lines[line]) - 1))
        lines[line] = lines[line][:at] + draw(odd) + lines[line][at:]
    return draw(st.sampled_from(["", "# a\n", f"target{mark}source\n"])) + "".join(lines)


def outcome(content):
    try:
        return edges_in(content)
    except CentralityError as error:
        return str(error)


@given(nearly_plain_files(), st.sampled_from([2, 1000]))
@settings(max_examples=100)
def test_the_scanner_changes_nothing(monkeypatch, content, sample):
    with monkeypatch.context() as patch:
        patch.setattr("imdb_centrality.networks.layout.SAMPLE", sample)
        patch.setattr(text, "_CHUNK", 64)
        expected = outcome(content)
        patch.setattr(edge_list, "SCAN_FROM", 0)
        assert outcome(content) == expected


@pytest.mark.parametrize(
    ("data", "layout"),
    [
        (b" 1 \t2 \n\n2 30\n", Layout(" ", width=2)),
        (b"0,2, 1,x\n1,30,2,y\n", Layout(",", (2, 1), width=4)),
        (b"1 2 {}\n2 30 {'w': 1}\n", Layout(" ", width=2, attributes=True)),
    ],
)
def test_the_scanner_takes_plain_lines(data, layout):
    assert integers.scan(data, layout).rows() == NUMBERS
