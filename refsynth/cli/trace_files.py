"""The trace that `audit --trace` is given: alone, in a port's reply, or by a saved request."""

from refsynth.driver.audit.trace import Record
from refsynth.formats.json import as_object, load_json
from refsynth.formats.json.oracle import case_from_json, reply_from_json, reply_path
from refsynth.formats.json.trace import is_by_layers, is_reply, trace_from_json, trace_in_reply
from refsynth.formats.source import Source
from refsynth.testing.compare import check_trace


def read_record(source: Source) -> Record:
    """A request that the oracle saved stands for the reply beside it, and says what was asked."""
    case = None
    with source.blamed():
        fields = as_object(load_json(source), "the trace")
        if "kind" in fields and not {"stages", "segments", "gates"} & fields.keys():
            case, source = case_from_json(fields), Source.read(reply_path(source.name))
    with source.blamed():
        fields = fields if case is None else as_object(load_json(source), "the reply")
        if not is_reply(fields):
            trace = trace_from_json(fields)
            return Record(
                trace, is_silent=fields["version"] == 1 and is_by_layers(trace), source=source
            )
        trace = trace_in_reply(fields)
        width = trace.width if case is None else case.topology.num_qubits
        replied = reply_from_json({**fields, "trace": None}, width)[0]
    check_trace(trace, replied)
    return Record(trace, replied, case, source=source)
