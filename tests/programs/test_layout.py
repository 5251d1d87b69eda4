"""The layers of doc/development.md, from the #include lines."""
import re

from harness import ROOT

STEKLOV = ["", "base", "input", "mesh", "meshing", "mesh_files", "geometry medium", "discretization", "equation",
           "families", "condensation correction", "spectrum", "refinement", "plan", "study", "output", "driver"]
RIM = ["support", "algebra", "pencils", "search", "verification", "files", ""]
READER = ["gmsh", "surfaces", "cad", "formats", ""]


def includes(*folders):
    """(file, its path within the folder, an included path, whether that is a private header)"""
    for folder in folders:
        for file in sorted((ROOT / folder).rglob("*")):
            if file.suffix in (".h", ".cc"):
                for mark, path in re.findall(r'^\s*#\s*include\s*([<"])(.*?)[>"]', file.read_text(), re.M):
                    yield file, file.relative_to(ROOT / folder).as_posix(), path, mark == '"'


def folder_of(path):
    return path.split("/")[0] if "/" in path else ""


def is_allowed(layers, own, included):
    rank = {name: place for place, layer in enumerate(layers) for name in layer.split(" ")}
    return folder_of(own) == folder_of(included) or rank[folder_of(included)] < rank[folder_of(own)]


def test_no_folder_includes_one_below_it():
    found = [(own, path) for _, own, path, _ in includes("source/steklov", "include/steklov")
             if path.startswith("steklov/")]
    assert len(found) > 300
    assert [(own, path) for own, path in found if not is_allowed(STEKLOV, own, path[len("steklov/"):])] == []
    assert [(own, path) for _, own, path, is_private in includes("source/rim")
            if is_private and not is_allowed(RIM, own, path[len("rim/"):])] == []
    assert [(own, path) for own, path in found if "/frontal/" in own and "/pencils/" in path] == []


def test_the_reader_is_a_program_of_its_own():
    found = [(own, path) for _, own, path, _ in includes("source/reader")]
    assert [(own, path) for own, path in found
            if path.startswith("reader/") and not is_allowed(READER, own, path[len("reader/"):])] == []
    used = {folder_of(path[len("steklov/"):]) for _, path in found if path.startswith("steklov/")}
    assert used - {""} == {"base", "mesh", "mesh_files"}
    assert [own for own, path in found if path.startswith("deal.II/")] == []
    assert [own for _, own, path, _ in includes("source/steklov", "source/rim", "source/programs", "include")
            if re.match("reader/|gmsh", path)] == []


def test_steklov_uses_only_the_public_headers_and_the_support_of_rim():
    found = {path for _, _, path, _ in includes("source/steklov", "source/reader", "source/programs", "include/steklov")
             if path.startswith("rim/") and not path.startswith("rim/support/")}

    assert found and [path for path in found if not (ROOT / "include" / path).is_file()] == []
    assert [file for file, _, path, _ in includes("source/rim", "include/rim") if re.match("steklov|deal", path)] == []


def test_private_headers_are_named_by_their_whole_path_and_stay_private():
    assert [(file, path) for file, _, path, is_private in includes("source")
            if is_private and (".." in path or not re.match("rim/|steklov/|reader/|python/", path))] == []
    assert [(file, path) for file, _, path, is_private in includes("include")
            if is_private or re.match("rim/|steklov/", path) and not (ROOT / "include" / path).is_file()] == []


def test_nothing_outside_equation_asks_which_it_has():
    assert [(own, path) for _, own, path, _ in includes("source/steklov")
            if re.search("helmholtz|elasticity", path) and not own.startswith("equation/")] == []


def lines_that_match(pattern, *folders):
    """(file, line) in the code of source/steklov, without comments and strings."""
    source = ROOT / "source/steklov"
    return [(file.relative_to(source).as_posix(), line.strip())
            for folder in folders for file in sorted((source / folder).rglob("*")) if file.suffix in (".h", ".cc")
            for line in re.sub(r'"(?:\\.|[^"\\\n])*"|//.*', "", file.read_text()).splitlines()
            if re.search(pattern, line)]


def test_nothing_outside_the_families_asks_which_element_it_has():
    asking = (r"(?i:edge_?(element|space|form|table)|has_edges|nedelec|lagrange_family)|\bFamily::"
              r"|(\.|->)(family|elements)\s*[=!]=|dynamic_cast<[^>]*Family")
    found = lines_that_match(asking, "")
    assert {own.split("/")[0] for own, _ in found} == {"families", "equation"}, found
    assert [own for own, _ in found if own.startswith("equation/")] == ["equation/maxwell/maxwell.cc"]
    assert [(own, path) for _, own, path, _ in includes("source/steklov")
            if "/families/" in path and not own.startswith("families/")] == []


def test_refinement_and_studies_use_only_collective_reductions():
    asking = (r"\brank\(\)|is_first\(|broadcast|[Cc]ommunicator(_|_of\(\w+\))?\.(size|handle)\(|"
              r"Communicator::world|solve_communicator_of|MPI_|is_replicated")

    assert lines_that_match(asking, "condensation")
    assert lines_that_match(asking, "refinement", "study") == []


def test_nothing_below_the_driver_reads_a_key():
    asking = r"\b(is_set|has_default_value|set_keys|parse_override)\("
    assert {own.split("/")[0] for own, _ in lines_that_match(asking, "")} == {"input", "driver"}
