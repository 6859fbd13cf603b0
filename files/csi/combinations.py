"""Cases and combinations, multiplied out to factors on patterns."""

from itertools import product
from math import prod

from ...model.errors import InputError
from ...model.objects import Combination, CombinationKind
from ...model.service import Deflection
from ...model.tendon import FINAL, PRESTRESS_PATTERNS, TRANSFER
from .loads import PATTERN, Loads
from .source import Row, Source

Factors = dict[str, float]

_FLAGS: dict[str, CombinationKind] = {
    "dsstrength": "strength",
    "dsservinit": "transfer",
    "dsservnorm": "service",
    "dsservlong": "sustained",
}
_USES: dict[str, CombinationKind] = {
    "strength": "strength",
    "serviceinitial": "transfer",
    "servicenormal": "service",
    "service": "service",
    "servicesustained": "sustained",
    "servicelongterm": "sustained",
}
_MOST_BRANCHES = 256  # of the envelopes in one combination
_DEEPEST = 20


class Combinations:
    def __init__(self, source: Source, loads: Loads, *, prestressed: bool) -> None:
        self._source, self._names = source, loads.names
        self._taken = {*(pattern.name for pattern in loads.patterns), *PRESTRESS_PATTERNS}
        self._known = self._taken - set(() if prestressed else PRESTRESS_PATTERNS)
        self._dead = [pattern.name for pattern in loads.patterns if pattern.kind == "dead"]
        self._terms, self._combos = source.grouped("case term"), source.grouped("combination")
        self._uses = source.grouped("combination use")
        self._expanded: dict[str, list[Factors]] = {}
        self._marks_strength = any("strength" in self._marked(key) for key in self._combos)
        self.combinations: list[Combination] = []
        self.deflections: list[Deflection] = []
        for key, rows in self._combos.items():
            kinds = self._marked(key)
            matters = "strength" in kinds or not self._marks_strength
            with source.attempt("combination", rows[0].name, "unchecked" if matters else "skipped"):
                self._add(rows[0].name, self._combination(key, ()), kinds)
        used = {_term(row).casefold() for rows in self._combos.values() for row in rows}
        for key in dict.fromkeys([*source.named("case"), *self._terms]):
            name = (self._terms.get(key) or [source.about("case", key)])[0].name
            with source.attempt("case", name, "skipped"):
                self._add_case(key, name, is_used=key in used)
        # An envelope mostly repeats combinations that are listed by themselves.
        self.combinations.sort(key=lambda each: each.name.endswith("]"))
        seen, distinct = set(), []
        for each in self.combinations:
            if (each.kind, frozenset(each.factors)) not in seen or not each.name.endswith("]"):
                distinct.append(each)
            seen.add((each.kind, frozenset(each.factors)))
        self.combinations = distinct

    def _marked(self, key: str) -> list[CombinationKind]:
        kinds: list[CombinationKind] = []
        for row in self._combos[key] + self._uses.get(key, []):
            kinds += [kind for flag, kind in _FLAGS.items() if row.yes(flag)]
            design = row.word("design", "slab")
            use = row.word("combotype", "strength" if design == "concrete" else "")
            if use in _USES and design in ("slab", "concrete"):
                kinds.append(_USES[use])
        return list(dict.fromkeys(kinds))

    def _name(self, name: str) -> str:
        while name in self._taken:
            name += "'"
        self._taken.add(name)
        return name

    def _add(self, name: str, branches: list[Factors], kinds: list[CombinationKind]) -> None:
        if len(branches) > 1:
            self._source.note("assumed", "envelopes are split into their combinations", name)
        for number, factors in enumerate(branches, 1):
            terms = tuple((k, round(v, 9)) for k, v in factors.items() if v and k in self._known)
            if not terms:
                raise InputError("holding no load")
            for index, kind in enumerate(kinds or [self._guess(name, dict(terms))]):
                full_name = f"{name} {kind}" if index else name
                if len(branches) > 1:
                    full_name += f" [{number}]"
                self.combinations.append(
                    Combination(name=self._name(full_name), kind=kind, factors=terms)
                )

    def _guess(self, name: str, factors: Factors) -> CombinationKind:
        kind: CombinationKind = "transfer" if TRANSFER in factors else "service"
        lightened = any(factors.get(pattern) == 0.9 for pattern in self._dead)  # against uplift
        if lightened or any(abs(factor) > 1.001 for factor in factors.values()):
            if self._marks_strength:
                raise InputError("factored, but not among those marked for design")
            kind = "strength"
        text = f"combinations with no stated use are taken from their factors as '{kind}'"
        self._source.note("assumed", text, name)
        return kind

    def _add_case(self, key: str, name: str, *, is_used: bool) -> None:
        case = self._source.about("case", key)
        if "cracked" in (analysis := self._analysis(key)):
            lasting = "longterm" in analysis
            factors = {k: v for k, v in self._sum(key).items() if k in self._known}
            terms = [case, *self._terms.get(key, [])]
            creep, shrinkage = (
                next((row.optional(keys) for row in terms if row.text(keys)), None)
                for keys in ("creepcoeff creepcoefficient", "shrinkstrn shrinkagestrain")
            )
            self.deflections.append(
                Deflection(
                    name=self._name(name),
                    factors=tuple(factors.items()),
                    sustained=lasting,
                    creep=creep if lasting else None,
                    shrinkage=shrinkage if lasting else None,
                )
            )
            self._source.note("assumed", "cracked cases use the bars designed here", name)
        elif len(factors := self._case(key)) > 1 and not is_used:
            self._add(name, [factors], [])

    def _analysis(self, key: str) -> str:
        rows = [self._source.about("case", key), *self._terms.get(key, [])]
        return " ".join(
            row.word(keys) for row in rows for keys in ("type", "atype crackedanalysisoption")
        )

    def _case(self, key: str) -> Factors:
        analysis = self._analysis(key)
        if "hyperstatic" in analysis:  # strength design takes the secondary part of this
            return {FINAL: 1.0}
        if "cracked" in analysis:
            raise InputError("adding up cracked cases")
        if key in self._terms and not any(w in analysis for w in ("modal", "history", "buckling")):
            return self._sum(key)
        if key in self._names and ("static" in analysis or not analysis.strip()):
            return {self._names[key]: 1.0}
        raise InputError("not static" if analysis.strip() else f"'{key}' is not defined")

    def _sum(self, key: str) -> Factors:
        factors: Factors = {}
        for row in self._terms.get(key, []):
            if name := row.text(f"{PATTERN} loadname"):
                if (pattern := self._names.get(name.casefold())) is None:
                    raise InputError(f"the pattern '{name}' is not defined")
                factors[pattern] = factors.get(pattern, 0) + row.number("sf loadsf")
        return factors

    def _combination(self, key: str, within: tuple[str, ...]) -> list[Factors]:
        """One set of factors, or one for each branch of its envelopes."""
        if key in within or len(within) > _DEEPEST:
            raise InputError("holding itself, or nested too deeply")
        if key in self._expanded:
            return self._expanded[key]
        rows, terms = self._combos[key], []
        for row in (row for row in rows if _term(row)):
            inner = _term(row).casefold()
            is_case = inner in self._terms or inner in self._names or inner not in self._combos
            if inner in self._combos and (row.text("loadcombo combo") or not is_case):
                branches = self._combination(inner, (*within, key))
            else:
                branches = [self._case(inner)]
            scale = row.number("sf")
            terms.append([{k: scale * v for k, v in each.items()} for each in branches])
        kind = next(filter(None, (row.word("type") for row in rows)), "add")
        is_envelope = kind.startswith("enve")
        if not is_envelope and kind not in ("add", "linearadd"):
            raise InputError("neither a sum nor an envelope")
        if (sum if is_envelope else prod)(len(term) for term in terms) > _MOST_BRANCHES:
            raise InputError(f"with more than {_MOST_BRANCHES} branches")
        if is_envelope:
            self._expanded[key] = [each for term in terms for each in term]
        else:
            self._expanded[key] = [_added(chosen) for chosen in product(*terms)]
        return self._expanded[key]


def _term(row: Row) -> str:
    return row.text("load loadname loadcase loadcombo combo spec")


def _added(terms: tuple[Factors, ...]) -> Factors:
    names = dict.fromkeys(name for term in terms for name in term)
    return {name: sum(term.get(name, 0.0) for term in terms) for name in names}
