"""From a file's rows to a model, and the account of whatever was not used."""

import re
from dataclasses import replace

from ...design.design_basis import design_basis
from ...model.model import Model
from ...model.settings import AnalysisSettings
from ...model.tables.serialise import read_model, write_model
from ...model.units import show
from ..imported import Imported
from .combinations import Combinations
from .design import read_code, read_design, read_grids, read_rebar, read_strips
from .floor import Floor
from .loads import PATTERN, Loads
from .source import LENGTH, Level, Row, Source, bare
from .supports import Supports
from .tendons import read_tendons

_COARSEST = 500.0  # mm; a larger element would blunt the peaks that design reads
# Keys that restate others, or that concern display, meshing, mass or other programs' work.
_IDLE = re.compile(
    "guid|.*color|notes|.*name|kind|auto|isauto.*|autodesign|specialpt|isspecial|userjoint|length"
    "|perimeter|area|totalarea|.*mesh.*|merge.*|localize.*|bubble.*|.*visible|grid(type|hide)|hideall"
    "|proglevel|licensenum|modeldatum|stht.*|story.*|compbmcode|ptcgs.*|slabtype|phicomp.*"
    "|barsizes|(init|fin|sus)(top|bot|ex).*|llfraction|ignorepu|notional.*"
    "|.*mass.*|mmod|propmodm|diaph.*|pier|spandrel|.*numsta|maxstaspc|.*constraint|addrestraint"
    "|lengthoff.*|rigidzone|.*rigid.*|.*transform.*|cardinal.*|mirror.|sectiontype|proptype|type"
    "|shape|fromfile|autoselectlist|designtype|designopt|design|exclude.*"
    "|loadtype|relforcetol|basecase|supporttype|relativesf|hyperstatic.*|dist(ance)?type"
    "|number(points|segments)|numsegs|autowiden|point|check|flngw.*|flange.*|slabdepth|tf"
    "|covertype|coverspecificationtype|(transfer|final)loadpat.*|(f11|f22|f12)mod(ifier)?"
    "|coverbeam.*|barsizebeam.*|sf"
    "|patternliveloadfactor|platetype|modelingtype|layer|ignorebeneficial.*"
)
_IDLE_TOPICS = ("material", "bar", "storey", "project", "grid", "grid system", "tendon", "point")
_IDLE_IN_SECTIONS = re.compile("pattern|transreinf|designcheck|cover|rebar|.*bar.*|a[tb][ij]")
_NEUTRAL = (
    "",
    "no",
    "none",
    "auto",
    "default",
    "nonelinear",
    "programdetermined",
    "na",
    "straight",
)
_UNSTRESSED = ("zero", "unstressed", "preset")  # a case that continues no other
_FACTOR = re.compile("mod|rllf|llrf")
_WEIGHTY = re.compile(
    "release|weight|wmod|propmodw|curve|offset|nonlin|stiff|^r[xy]$|cap|drop|init"
)


def build(source: Source) -> Imported:
    floor = Floor(source)
    held = Supports(floor)
    loads, tendons = Loads(floor, held), read_tendons(floor)
    cases = Combinations(source, loads, prestressed=bool(tendons))
    code, strips = read_code(source), read_strips(source)
    concretes = list(floor.concretes.values())
    if (ratio := source.about("settings").optional("initconcrat")) and tendons:
        concretes = [replace(each, fci=ratio * each.fc) for each in concretes]
    model = Model(
        units=source.notation.system,
        code=code.name,
        title=_title(source),
        concretes=tuple(concretes),
        rebar=read_rebar(floor),
        design=read_design(floor, code, strips),
        analysis=_analysis(floor),
        grids=tuple(read_grids(floor)),
        slabs=tuple(floor.slabs),
        openings=tuple(floor.openings),
        beams=tuple(floor.beams),
        columns=tuple(held.columns),
        walls=tuple(held.walls),
        supports=tuple(held.supports),
        soils=tuple(held.soils),
        patterns=tuple(loads.patterns),
        loads=tuple(loads.loads),
        combinations=tuple(cases.combinations),
        punching_overrides=tuple(held.overrides),
        strips=tuple(strips),
        tendons=tuple(tendons),
        deflections=tuple(cases.deflections),
    )
    model = _with_strength_combinations(model, source, code.title)
    if not strips:
        source.note("assumed", "the file has no design strips, so they are generated")
    _note_unread_keys(source)
    unchecked = source.lines("unchecked")
    return Imported(
        read_model(write_model(model)),  # as it will be once saved, to the last digit
        read=(source.origin, f"design to {code.title}", _contents(model)),
        assumed=source.lines("assumed"),
        skipped=unchecked + source.lines("skipped"),
        unchecked=unchecked,
    )


def _project_name(row: Row) -> str:
    data = row.text("data")  # asked for in any case, so that it is not reported as unread
    return data if row.word("item") == "projectname" else ""


def _title(source: Source) -> str:
    names = (row.text("modelname") or _project_name(row) for row in source.rows["project"])
    storey = source.origin.partition(", storey ")[2]
    return " ".join(", ".join(filter(None, [next(filter(None, names), ""), storey])).split())[:200]


def _analysis(floor: Floor) -> AnalysisSettings:
    source = floor.source
    settings = source.about("settings")
    size = settings.optional("maxsize maximummeshsize floormeshmaxsize", LENGTH)
    if size and not 10 <= size <= _COARSEST:
        stated, size = show(size, "length", source.notation.system), None
        source.note("assumed", f"the mesh size is chosen here, in place of the file's {stated}")
    areas = [floor.areas[slab.name.casefold()] for slab in floor.slabs]
    sections = [source.about("slab section", area.section) for area in areas]
    thin = ["thin" in each.word("modelingtype platetype") for each in sections]
    if any(thin) and not all(thin):
        source.note("assumed", "all slabs deform in shear, though some are thin plates in the file")
    if source.level is None:
        offsets = not settings.yes("nooffsets ignoreverticaloffsets")
    else:
        offsets = all(
            area.data.word("cardinalpoint") == "top"
            and area.data.yes("transformstiffnessforoffsets")
            for area in areas
        )
    if not offsets and (floor.beams or len({slab.thickness for slab in floor.slabs}) > 1):
        source.note("assumed", "slabs and beams have their centroids on one plane")
    return AnalysisSettings(
        mesh_size=size or None, plate="thin" if all(thin) else "thick", offsets=offsets
    )


def _with_strength_combinations(model: Model, source: Source, code: str) -> Model:
    if any(each.kind == "strength" for each in model.combinations):
        return model
    source.note("assumed", f"the file has no strength combination, so those of {code} are used")
    if not model.combinations:
        return model
    taken = model.names_in("pattern or combination")
    generated = design_basis(replace(model, combinations=())).strength
    added = tuple(replace(each, name="") if each.name in taken else each for each in generated)
    return replace(model, combinations=model.combinations + added)


def _contents(model: Model) -> str:
    kinds = (
        "slabs openings beams columns walls supports soils patterns loads combinations "
        "deflections strips tendons grids"
    )
    counts = ((len(getattr(model, kind)), kind) for kind in kinds.split())
    return ", ".join(f"{n} {kind if n > 1 else kind[:-1]}" for n, kind in counts if n)


def _note_unread_keys(source: Source) -> None:
    """Any key of an object in use that nothing asked for, unless its value changes nothing."""
    for topic, row in list(source.all_rows()):
        if topic in _IDLE_TOPICS or (not row.asked and topic.endswith(("section", "spring"))):
            continue
        if topic.endswith("load") and source.was_left_out(f"{row.text(PATTERN)} on {row.name}"):
            continue
        if topic in ("beam settings", "beam design") and not row.asked:
            continue
        for key, value in row.values.items():
            if key in row.asked or _IDLE.fullmatch(key) or bare(value) in _NEUTRAL + _UNSTRESSED:
                continue
            if topic == "frame section" and _IDLE_IN_SECTIONS.fullmatch(key):
                continue
            is_factor = bool(_FACTOR.search(key))
            if not re.fullmatch(r"1([.,]0*)?" if is_factor else r"-?0([.,]0*)?", value):
                level: Level = "unchecked" if _WEIGHTY.search(key) else "skipped"
                text = f"'{key.upper()[:40]}' in the {topic} is not read"
                source.note(level, text, row.name)
