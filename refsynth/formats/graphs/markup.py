"""The edges in GraphML, GML and Graphviz's DOT, as networkx and rustworkx write them."""

import html
import re

from refsynth.errors import InputError, shown
from refsynth.formats.graphs import Edge, Graph, Node, as_node
from refsynth.formats.source import Source

_ID = r'"[^"\n]*"|[\w.]+'
_ATTRIBUTE = re.compile(r"""(?<![\w:])([\w:]+)\s*=\s*(["'])(.*?)\2""")


def graph_from_markup(source: Source) -> Graph | None:
    """The graph, or None if the file is in none of the three languages."""
    text = source.text
    if "<graphml" in text:
        return _from_graphml(source)
    if re.search(r"^[ \t]*graph\s*\[\s*(node|[a-z]+\s)", text, re.M) and "{" not in text:
        return _from_gml(source)
    if opening := re.search(rf"^[ \t]*(strict\s+)?(di)?graph\s*({_ID})?\s*\{{", text, re.MULTILINE):
        return _from_dot(source, opening.end())
    if unread := re.match(r"\s*(\*vertices|<\?xml|<gexf|%%MatrixMarket)", text, re.IGNORECASE):
        cause = f"a graph that opens with {shown(unread[1])} is not read"
        raise source.error(f"{cause}: write it as GraphML, or with networkx.write_edgelist")
    return None


def _node(text: str | None, place: str) -> Node:
    if text is None or (node := as_node(html.unescape(text.strip('"')))) is None:
        cause = "a qubit is missing" if text is None else f"{shown(text)} names no qubit"
        raise InputError(f"{place}: {cause}")
    return node


def _from_graphml(source: Source) -> Graph:
    nodes, edges, directed = [], [], False
    text = re.sub(r"<!--.*?(-->|\Z)", lambda match: " " * len(match[0]), source.text, flags=re.S)
    for tag in re.finditer(r"<(graph|node|edge)\s([^<>]*)>", text):
        fields = {name: value for name, _, value in _ATTRIBUTE.findall(tag[2])}
        if tag[1] == "graph":
            directed = fields.get("edgedefault") == "directed"
        elif tag[1] == "node":
            nodes.append(_node(fields.get("id"), shown(tag[0])))
        else:
            a, b = (_node(fields.get(end), shown(tag[0])) for end in ("source", "target"))
            edges.append(Edge(a, b, fields.get("directed", str(directed)).lower() == "true"))
    if "</graphml>" not in text:
        raise source.error("the file is cut short: it has no </graphml>")
    return Graph(edges, nodes)


def _from_gml(source: Source) -> Graph:
    """An edge names its ends by id, while the label is the name that networkx was given."""
    if source.text.count("[") != source.text.count("]"):
        raise source.error("the brackets do not pair up")
    directed = bool(re.search(r"\bdirected\s+1\b", source.text))
    labels: dict[Node, Node] = {}
    pairs = []
    for block in re.finditer(r'\b(node|edge)\s*\[((?:"[^"]*"|[^\[\]"])*+)', source.text):
        fields, at = (
            dict(re.findall(r'(\w+)\s+("[^"]*"|\S+)', block[2])),
            shown(" ".join(block[0].split())),
        )
        if block[1] == "node":
            label = fields.get("label", fields.get("id"))
            labels[_node(fields.get("id"), at)] = _node(label, at)
        else:
            pairs.append([_node(fields.get(end), at) for end in ("source", "target")])
    edges = [Edge(labels.get(a, a), labels.get(b, b), directed) for a, b in pairs]
    return Graph(edges, list(labels.values()))


def _from_dot(source: Source, start: int) -> Graph:
    def blank(match: re.Match[str]) -> str:
        return match[0] if match[0][0] == '"' else re.sub(".", " ", match[0])

    passed_over = rf'"[^"\n]*"|\[(?:"[^"]*"|[^\]"])*+\]|//.*|#.*|\b\w+\s*=\s*(?:{_ID})'
    text = re.sub(passed_over, blank, source.text)
    nodes, edges, line = [], [], source.line_at(start)
    if text.count("{") != 1 or text.count("}") != 1:
        raise source.error("a DOT file must be one graph in one pair of braces, with no subgraph")
    for number, content in enumerate(text[start : text.index("}")].split("\n"), line):
        last, arrow = None, ""
        for token in re.findall(rf"--|->|{_ID}|[^\s;,]", content):
            if token in ("--", "->"):
                arrow = token
            elif token not in ("graph", "node", "edge"):
                nodes.append(node := _node(token, f"line {number}"))
                if arrow and last is not None:
                    edges.append(Edge(last, node, arrow == "->", number))
                last, arrow = node, ""
        if arrow:
            raise source.error("an edge must stand on one line", number)
    return Graph(edges, nodes)
