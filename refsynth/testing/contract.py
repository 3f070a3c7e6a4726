"""What a port promises, the cases that follow from it, and the judgement of one answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from random import Random

from refsynth.check import CheckError, Witness, audit_circuit, check_depth
from refsynth.driver.arguments import make_task
from refsynth.driver.placement import applies, guarantee_of, require_connection
from refsynth.driver.registry import method_named
from refsynth.driver.result import Result
from refsynth.driver.synthesize import synthesize
from refsynth.engine.task import Task
from refsynth.errors import InputError, refused, require_qubit_count, shown
from refsynth.formats.json.oracle import Case, SavedRequest
from refsynth.formats.topology_file import parse_topology
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Effort, Target, Topology, Trace
from refsynth.synth.blocks.store import LARGEST_BLOCK
from refsynth.testing.compare import check_gates_of_one, check_same_stages, check_trace
from refsynth.testing.samples import KINDS, Kind, in_kind, random_target, sample_targets

SIZES = (*range(10), 12, 15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 128, 129)
"""The default sizes: all small ones, and those at which a row outgrows a machine word."""


@dataclass(frozen=True)
class Contract:
    """The promises of a port. Function, connectivity and clean ancillas are always among them."""

    method: str | None = None
    """A method of the registry, whose depth guarantee the port must keep."""
    topology: Topology | str = "full"
    """A name that fits every size, such as "line", or one device, which fixes the size."""
    kind: Kind | None = None
    """The inputs. The default is "linear", or "clifford" for a method only of Cliffords."""
    sizes: Sequence[int] | None = field(default=None, kw_only=True)
    """The only sizes that the port will be asked, also while a failure is shrunk."""
    ancillas: int = field(default=0, kw_only=True)
    """The extra wires that the port may use. They start at zero, and must end there."""
    allow_permutation: bool = field(default=False, kw_only=True)
    """The port may leave its outputs on other wires, if it says where."""
    max_depth: Callable[[int], int] | None = field(default=None, kw_only=True)
    """A bound of the port's own, as a function of n."""
    gate_for_gate: bool = field(default=False, kw_only=True)
    """Each wire must see the same gates, in the same order, as under `method`."""
    trace: bool = field(default=False, kw_only=True)
    """The port must also give its trace, which is replayed against the invariants."""
    options: Mapping[str, int | str] = field(default_factory=dict, kw_only=True)
    """The options of `method`."""

    def __post_init__(self) -> None:
        require_qubit_count(self.ancillas, "the ancilla budget")
        if not isinstance(self.topology, Topology | str):
            given = refused(self.topology, "topology")
            raise InputError(f"a topology is a Topology or its name, not {given}")
        if self.max_depth is not None and not callable(self.max_depth):
            raise InputError(f"max_depth must be a function of n, not {shown(self.max_depth)}")
        if self.sizes is not None and not isinstance(self.sizes, Iterable):
            raise InputError(f"sizes must list numbers of qubits, not {shown(self.sizes)}")
        if self.kind is not None and self.kind not in KINDS:
            raise InputError(f"kind must be one of {', '.join(KINDS)}, not {shown(self.kind)}")
        is_clifford = self.input_kind in ("clifford", "hadamard-free")
        if self.method is None and (self.gate_for_gate or self.options):
            raise InputError("options, and a comparison gate for gate, need a method")
        if self.method is not None:
            entry = method_named(self.method)
            if is_clifford and "clifford" not in entry.targets:
                raise InputError(f"{self.method} makes CNOT circuits, not {self.kind} ones")
            if unknown := [name for name in self.options if name not in entry.options]:
                raise InputError(f"{self.method} has no option {shown(unknown[0])}")
        # Sizes that the method refuses are left out. On two qubits, every device is all-to-all.
        sizes = self._wanted_sizes
        telling = [n for n in sizes if n >= 8] or sizes[-1:]
        if not any(self.case(BitMatrix.identity(n)) for n in telling):
            self.guaranteed_depth(Case(BitMatrix.identity(telling[0]), self.device(telling[0])))

    @staticmethod
    def of_saved(saved: SavedRequest) -> Contract:
        """The contract under which a request was saved, for its size and device alone."""
        case, bound = saved.case, saved.max_depth
        return Contract(
            saved.method,
            case.topology,
            "linear" if isinstance(case.target, BitMatrix) else "clifford",
            ancillas=case.ancillas,
            allow_permutation=saved.allow_permutation,
            max_depth=None if bound is None else lambda _: bound,
            gate_for_gate=saved.gate_for_gate,
            trace=saved.trace,
            options=saved.options,
        )

    def saved(self, case: Case) -> SavedRequest:
        """All that it takes to ask for `case` again, and to judge the answer."""
        bound = self.max_depth(case.n) if self.max_depth else None
        flags = self.trace, self.allow_permutation
        return SavedRequest(case, *flags, self.method, {**self.options}, bound, self.gate_for_gate)

    @cached_property
    def input_kind(self) -> Kind:
        """`kind`, with its default filled in."""
        targets = method_named(self.method).targets if self.method else ("linear",)
        return self.kind or ("linear" if "linear" in targets else "clifford")

    @cached_property
    def _fixed_device(self) -> Topology | None:
        if not isinstance(self.topology, str):
            return self.topology
        device = parse_topology(self.topology, 0)
        return device if device.kind in ("grid", "graph") else None

    @cached_property
    def _wanted_sizes(self) -> list[int]:
        given = SIZES if self.sizes is None else self.sizes
        sizes = sorted({require_qubit_count(n, "a size") for n in given})
        if device := self._fixed_device:
            n = device.num_qubits - self.ancillas
            if n < 0:
                raise InputError(f"{device} has too few qubits for {self.ancillas} ancillas")
            if self.sizes is not None and sizes != [n]:
                raise InputError(f"on {device}, the only size is {n}")
            return [n]
        if not sizes:
            raise InputError("there is no size to test")
        return sizes

    @cached_property
    def tested_sizes(self) -> list[int]:
        """The sizes that the method takes. A default one that it refuses gives way to the next."""
        reach = 1 if self.sizes is not None or self._fixed_device else LARGEST_BLOCK
        taken = (
            next((k for k in range(n, n + reach) if self.case(BitMatrix.identity(k))), None)
            for n in self._wanted_sizes
        )
        return sorted({n for n in taken if n is not None})

    def sizes_to_try(self, default: Sequence[int] = SIZES) -> Sequence[int]:
        """The sizes that were given, the one that the device fixes, or else `default`."""
        return default if self.sizes is None and not self._fixed_device else self._wanted_sizes

    def device(self, n: int) -> Topology:
        """The topology for a target on n qubits."""
        return self._fixed_device or parse_topology(str(self.topology), n + self.ancillas)

    def allows_size(self, n: int) -> bool:
        """Whether the port may be asked for a target on n qubits."""
        return n in self._wanted_sizes or (self.sizes is None and not self._fixed_device)

    def case(self, target: Target) -> Case | None:
        """The case for `target`, or None if the contract does not cover it."""
        fitted = in_kind(target, self.input_kind)
        if fitted is None or not self.allows_size(target.num_qubits):
            return None
        case = Case(fitted, self.device(target.num_qubits))
        try:
            require_connection(*case)
        except InputError:
            return None
        refused = self.method and not applies(method_named(self.method), self.task(case))
        return None if refused else case

    def cases(self, examples: int = 10, seed: int = 0) -> Iterator[Case]:
        """Seeded cases by rising size. Above 17 qubits, a fifth of `examples` are random ones."""
        for n in self.tested_sizes:
            yield from self.cases_of_size(n, examples, seed)

    def cases_of_size(self, n: int, examples: int, seed: int) -> Iterator[Case]:
        """Those of `cases` that are on n qubits."""
        if examples < 0:
            raise InputError(f"the number of examples must be 0 or more, not {examples}")
        count = examples if n <= 17 or self._fixed_device else -(-examples // 5)
        own = self.device(n).induced(range(n))
        targets = sample_targets(self.input_kind, own, count, Random(f"{seed} {n}"))
        return filter(None, map(self.case, targets))

    def guaranteed_depth(self, case: Case) -> int | None:
        """The most depth that is allowed for `case`, or None.

        At less effort a method may choose among fewer layouts, and then promises less.
        """
        bounds = [self.max_depth(case.n)] if self.max_depth else []
        if self.method:
            requests = (replace(self.task(case), effort=each) for each in ("fast", "default"))
            promised = [guarantee_of(method_named(self.method), each) for each in requests]
            known = [depth for depth in promised if depth is not None]
            bounds += [max(known)] if len(known) == len(promised) else []
        return min(bounds, default=None)

    def claims(self, case: Case | None = None) -> list[str]:
        """In words, what `check` checks: for `case`, or else for a typical one of the last size."""
        n = case.n if case else max(self.tested_sizes, default=0)
        own = self.device(n).induced(range(n))
        case = case or self.case(random_target(self.input_kind, own, Random(0)))
        bound = None if case is None else self.guaranteed_depth(case)
        optional = {
            "clean ancillas": self.ancillas,
            f"depth (at most {bound} at n = {n})": bound is not None,
            f"the gates of {self.method}": self.gate_for_gate,
            "the invariants of the trace": self.trace,
        }
        return ["function", "connectivity", *(claim for claim in optional if optional[claim])]

    def reference(self, case: Case, *, trace: bool = False, effort: Effort = "default") -> Result:
        """What refsynth's own `method` gives for `case`."""
        return synthesize(
            *case,
            method=self.method or "auto",
            effort=effort,
            ancillas=case.ancillas,
            allow_permutation=self.allow_permutation,
            options=self.options,
            trace=trace,
        )

    def check(self, case: Case, circuit: Circuit, trace: Trace | None = None) -> None:
        """Raise `CheckError` unless one answer keeps every promise."""
        if circuit.num_qubits > case.topology.num_qubits:
            reason = f"the circuit has {circuit.num_qubits} wires, of {case.topology.num_qubits}"
            raise CheckError(Witness("connectivity", reason))
        if circuit.output_permutation and not self.allow_permutation:
            raise CheckError(Witness("function", "the outputs are permuted, which is not allowed"))
        if self.trace:
            check_trace(trace, circuit)
        audit_circuit(circuit, *case)
        if (bound := self.guaranteed_depth(case)) is not None:
            check_depth(circuit, bound)
        if self.gate_for_gate or (self.trace and self.method):
            reference = self.reference(case, trace=self.trace)
            # The layout of blocks depends on the effort, and each is the method's.
            has_layouts = self.method == "blocks"
            if self.gate_for_gate:
                efforts: tuple[Effort, ...] = ("fast", "best") if has_layouts else ()
                others = (self.reference(case, effort=effort).circuit for effort in efforts)
                check_gates_of_one(circuit, reference.circuit, others)
            if trace is not None and reference.trace is not None:
                check_same_stages(trace, reference.trace, case.topology if has_layouts else None)

    def task(self, case: Case) -> Task:
        """What `method` is asked for `case`."""
        request = make_task(*case, ancillas=case.ancillas, allow_permutation=self.allow_permutation)
        return replace(request, options=self.options)
