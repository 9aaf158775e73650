"""GraphML and GEXF, as a stream through expat.

Both are `node` elements with an id, and `edge` elements with a source and a target. Nothing else is
looked at but labels and directions, so no version, namespace or attribute can get in the way.
"""

from collections.abc import Iterable
from xml.parsers import expat
from xml.parsers.expat import errors

from imdb_centrality.errors import CentralityError
from imdb_centrality.networks.edges import Edges, declared
from imdb_centrality.text.file import TextFile

MAX_DEPTH = 100
_KINDS = {"graphml": "GraphML", "gexf": "GEXF"}
_MEND = "Mend it, or get a new copy"
_DAMAGED = f"is damaged. {_MEND}"
_CUT_SHORT = "is cut short. Get a new copy"
_BAD_ENCODING = "declares an encoding that is wrong, or that we cannot follow. Give --encoding"
_FAULTS = {
    errors.XML_ERROR_NO_ELEMENTS: _CUT_SHORT,
    errors.XML_ERROR_UNCLOSED_TOKEN: _CUT_SHORT,
    errors.XML_ERROR_UNCLOSED_CDATA_SECTION: _CUT_SHORT,
    errors.XML_ERROR_PARTIAL_CHAR: _CUT_SHORT,
    errors.XML_ERROR_UNKNOWN_ENCODING: _BAD_ENCODING,
    errors.XML_ERROR_INCORRECT_ENCODING: _BAD_ENCODING,
    errors.XML_ERROR_TAG_MISMATCH: f"closes a tag that is not the last one opened. {_MEND}",
    errors.XML_ERROR_DUPLICATE_ATTRIBUTE: f"gives one attribute twice in a tag. {_MEND}",
    errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT: "goes on after its last tag. Remove the rest",
    errors.XML_ERROR_UNDEFINED_ENTITY: "has an unknown &name; in it. Write the character itself",
    errors.XML_ERROR_INVALID_TOKEN: (
        "has a character that cannot stand there. In a name, write & as &amp; and < as &lt;. If "
        "the file is not UTF-8, give --encoding"
    ),
}


def read_xml(file: TextFile, chunks: Iterable[bytes], encoding: str | None = None) -> Edges:
    reader = _Reader(file, encoding)
    try:
        for chunk in chunks:
            reader.parser.Parse(chunk, False)
        reader.parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise reader.error(
            f"this XML {_FAULTS.get(expat.ErrorString(error.code), _DAMAGED)}."
        ) from error
    except (ValueError, LookupError) as error:  # expat has no decoder for the declared encoding.
        raise reader.error(f"this XML {_BAD_ENCODING}.") from error
    for id in (end for edge in reader.edges for end in edge[:2] if end not in reader.nodes):
        raise CentralityError(f"{file.path} has an edge at {id!r}, but no such node. Add it.")
    nodes = {id: label or reader.drawn_labels.get(id) for id, label in reader.nodes.items()}
    return declared(nodes, reader.edges)._replace(kind=reader.kind)


class _Reader:
    def __init__(self, file: TextFile, encoding: str | None) -> None:
        self.file, self.kind = file, ""
        self.nodes: dict[str, str | None] = {}
        self.edges: list[tuple[str, str, bool]] = []
        self._open: list[tuple[str, dict[str, str]]] = []
        self._graphs, self._one_way = 0, [False]
        self._label_key: str | None = None
        self._prefix = ""  # Of the root's namespace, with its colon.
        self.drawn_labels: dict[str, str] = {}  # Those that yEd shows, by the node's id.
        self.parser = expat.ParserCreate(encoding)
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text
        self.parser.EntityDeclHandler = self._entity

    def error(self, message: str) -> CentralityError:
        return self.file.error(self.parser.CurrentLineNumber, message)

    def _start(self, tag: str, given: dict[str, str]) -> None:
        if not self._open:
            self._prefix = "".join(tag.rpartition(":")[:2])
        self._open.append((tag := tag.removeprefix(self._prefix), given))
        if len(self._open) > MAX_DEPTH:
            raise self.error(f"nested deeper than the limit of {MAX_DEPTH}. Is this a graph?")
        if len(self._open) == 1:
            if not (kind := _KINDS.get(tag)):
                raise self.error(f"this XML is <{tag}>. Save the graph as GraphML or GEXF.")
            self.kind = kind
        elif tag == "key" and given.get("for") == "node":
            if given.get("attr.name", "").lower() in ("name", "label"):
                self._label_key = self._label_key or given.get("id")
        elif tag == "graph":
            self._graphs += len(self._open) == 2
            if self._graphs > 1:
                raise self.error("a second graph. Save each in a file of its own.")
            default = given.get("edgedefault", given.get("defaultedgetype"))
            self._one_way.append(default == "directed" if default else self._one_way[-1])
        elif tag == "node":
            [id] = self._required(tag, given, "id")
            self.nodes[id] = given.get("label")
        elif tag == "edge":
            tail, head = self._required(tag, given, "source", "target")
            own = given.get("directed", given.get("type"))
            one_way = own in ("true", "1", "directed") if own else self._one_way[-1]
            self.edges.append((tail, head, one_way))
        elif tag == "hyperedge":
            raise self.error("a hyperedge. Write it as edges between two nodes each.")

    def _end(self, _: str) -> None:
        tag, given = self._open.pop()
        if tag == "graph":
            self._one_way.pop()
        elif tag.endswith(":NodeLabel") and (label := " ".join(given.get("text", "").split())):
            for id in [its["id"] for owner, its in self._open if owner == "node"][-1:]:
                self.drawn_labels.setdefault(id, label)

    def _text(self, text: str) -> None:
        tag, given = self._open[-1]
        if tag == "data" and given.get("key", "") == self._label_key:
            owner, its = self._open[-2]
            if owner == "node":
                self.nodes[its["id"]] = (self.nodes[its["id"]] or "") + text
        elif tag.endswith(":NodeLabel"):
            given["text"] = given.get("text", "") + text

    def _entity(self, *_: object) -> None:
        raise self.error("it defines an XML entity, which no graph needs. Remove that.")

    def _required(self, tag: str, given: dict[str, str], *names: str) -> list[str]:
        if missing := [name for name in names if name not in given]:
            raise self.error(f"this <{tag}> has no {missing[0]}. Mend or remove it.")
        return [given[name] for name in names]
