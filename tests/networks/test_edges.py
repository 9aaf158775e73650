import pytest

from imdb_centrality import CentralityError
from imdb_centrality.networks.edges import read_edges
from imdb_centrality.text.file import TextFile

NUMBERS = [(1, 2), (2, 30)]
WORDS = [("a", "b"), ("b", "c")]


def read(tmp_path, content, header=None):
    (tmp_path / "edges.txt").write_text(content, "utf-8")
    file = TextFile(tmp_path / "edges.txt")
    return read_edges(file, header).rows(), " ".join(file.notes)


@pytest.mark.parametrize(
    ("content", "edges", "note"),
    [
        ("# From\tTo\n% more\n\n1\t2\n 2   30 \n", NUMBERS, ""),
        ("1,2\n2 30\n", NUMBERS, ""),
        ("1.0;2.0\n2.0;30.0\n", NUMBERS, ""),
        ('"1","2"\n"2","30"\n', NUMBERS, ""),
        ("1 2\t0.5\n2 30\t0.7\n", NUMBERS, "more than two columns"),
        ("FromNodeId ToNodeId\n1 2\n2 30\n", NUMBERS, ""),
        ("weight,Target,Source\n9,2,1\n9,30,2\n", NUMBERS, "more than two columns"),
        ("u v\n1 2\n2 30\n", NUMBERS, "for a header"),
        ("a b\nb c\n", WORDS, ""),
        ("from to\na b\nb c\n", WORDS, ""),
        ("a b\nfrom to\n", [("a", "b"), ("from", "to")], ""),
        ("New York,Old Town\nOld Town,b\n", [("New York", "Old Town"), ("Old Town", "b")], ""),
        ('"New York" b\nb c\n', [("New York", "b"), ("b", "c")], ""),
        ("007 7\n7 8\n", [("007", "7"), ("7", "8")], "'007' is not"),
        ("a 1\n1 2\n", [("a", "1"), ("1", "2")], "all are read as text"),
    ],
)
def test_forms(tmp_path, content, edges, note):
    found, notes = read(tmp_path, content)
    assert found == edges
    assert note in notes if note else not notes


def test_the_header_can_be_told(tmp_path):
    assert read(tmp_path, "x y\na b\nb c\n", header=True)[0] == WORDS
    assert read(tmp_path, "from to\n1 2\n", header=False)[0] == [("from", "to"), ("1", "2")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# nothing\n", "has no edges"),
        ("source,target\n", "has no edges"),
        ("1,2\n#N/A,3\n", "line 2: '#N/A,3' is not two node ids"),
        ("1 2\n\n3\n", "line 3: '3' is not two node ids"),
        ("1,2\n1,,5\n2,3\n", "line 2: '1,,5' is not two node ids"),
        ('a,b\n"b,c\nc,d\n', "line 2: a quote is not closed"),
    ],
)
def test_faults_name_their_line(tmp_path, content, message):
    with pytest.raises(CentralityError, match=message):
        read(tmp_path, content)
