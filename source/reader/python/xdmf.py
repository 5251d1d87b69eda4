"""XDMF 2 and 3. The XML lists grids, each with a topology, a geometry and attributes; their numbers stand in the XML,
in HDF5 files or in binary ones.

DOLFINx writes the mesh as one grid, each set of tags as another on the same geometry, and results as a temporal
collection. meshio reads one grid only.
"""
import re
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from read_mesh import Array, BadInput, Grid


class Kind(NamedTuple):
    names: str
    code: int  # in a mixed topology
    vtk_type: int
    dimension: int
    size: int  # 0 if the topology or the cell states it


KINDS = [Kind("polyvertex", 1, 2, 0, 0), Kind("polyline", 2, 4, 1, 0), Kind("polygon", 3, 7, 2, 0),
         Kind("triangle", 4, 5, 2, 3), Kind("quadrilateral", 5, 9, 2, 4), Kind("tetrahedron", 6, 10, 3, 4),
         Kind("pyramid", 7, 14, 3, 5), Kind("wedge", 8, 13, 3, 6), Kind("hexahedron", 9, 12, 3, 8),
         Kind("edge_3", 34, 21, 1, 3), Kind("quadrilateral_9 quad_9", 35, 28, 2, 9),
         Kind("triangle_6 tri_6", 36, 22, 2, 6), Kind("quadrilateral_8 quad_8", 37, 23, 2, 8),
         Kind("tetrahedron_10 tet_10", 38, 24, 3, 10), Kind("hexahedron_20 hex_20", 48, 25, 3, 20),
         Kind("hexahedron_27 hex_27", 50, 29, 3, 27)]


class Cells(NamedTuple):
    """The cells of one grid, with its attributes."""
    dimension: int
    types: Array
    sizes: Array
    connectivity: Array
    arrays: dict[str, Array]


def type_of(element: Element, default: str) -> str:
    """Version 2 says TopologyType, and version 3 may say Type."""
    return element.get(f"{element.tag}Type", element.get("Type", default))


def split_mixed(data: Array) -> tuple[list[Kind], list[Array]]:
    by_code = {kind.code: kind for kind in KINDS}
    kinds, cells, place = [], [], 0
    while place < len(data):
        if data[place] not in by_code:
            raise BadInput(f"its mixed topology has cells of XDMF's type {data[place]}, which cannot be used")
        kind = by_code[data[place]]
        start = place + (1 if kind.size else 2)
        size = kind.size or (int(data[place + 1]) if start < len(data) else 0)
        if size <= 0 or start + size > len(data):
            raise BadInput("its mixed topology is truncated")
        kinds.append(kind)
        cells.append(data[start:start + size])
        place = start + size
    return kinds, cells


class Document:
    def __init__(self, content: str, folder: Path):
        self.folder = folder
        self.top = Element("document")
        try:  # the text is decoded already, whatever its declaration says
            self.top.append(ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", content)))
        except ElementTree.ParseError as error:
            raise BadInput(f"it is truncated or damaged: its XML has {error}") from None
        if self.top[0].tag != "Xdmf":
            raise BadInput(f"it is no XDMF file: its XML begins with <{self.top[0].tag}>")

    def cited(self, path: str) -> list[Element]:
        """Finds elements by an XPath, which may end in a choice of tags, as in /*[self::Topology or self::Geometry]."""
        choice = re.search(r"\[\s*self::[^\]]*\]$", path)
        try:
            found = self.top.findall("." + path[:choice.start() if choice else None].replace('"', "'"))
        except (SyntaxError, KeyError, TypeError):
            found = []
        found = [element for element in found if not choice or element.tag in re.findall(r"self::(\w+)", choice[0])]
        if not found:
            raise BadInput(f"the XPath {path} leads to nothing that can be followed")
        return found

    def children(self, parent: Element, tag: str) -> list[Element]:
        """The element that results when includes and references are followed."""
        found = []
        for child in parent:
            is_include = child.tag.endswith("XInclude}include")  # DOLFINx spells the namespace in two ways
            pointer = re.fullmatch(r"\s*xpointer\((.*)\)\s*", child.get("xpointer", ""), re.DOTALL)
            if is_include and (child.get("href") or not pointer):
                raise BadInput("it includes XML from another file, or by no XPath; put that part in its place")
            if is_include and pointer:
                found += self.cited(pointer[1].strip())
            elif (reference := child.get("Reference")) is not None and child.tag == tag:
                found += self.cited((child.text or "").strip() if reference == "XML" else reference)[:1]
            else:
                found.append(child)
        return [element for element in found if element.tag == tag]

    def data_file(self, name: str) -> Path:
        if len(name) > 1000 or not (self.folder / name).is_file():
            raise BadInput(f"its data are in {name}, which does not exist")
        return self.folder / name

    def numbers(self, item: Element) -> Array:
        form, content = item.get("Format", "XML").upper(), (item.text or "").strip()
        if item.get("ItemType", "Uniform").lower() != "uniform" or item.get("Compression", "Raw") != "Raw":
            raise BadInput(f"it has a data item of the kind {item.get('ItemType') or item.get('Compression')}, "
                           "and only plain ones are read")
        try:
            if form == "HDF":
                import h5py

                name, _, dataset = content.rpartition(":")
                with h5py.File(self.data_file(name), "r") as file:
                    data = np.array(file[dataset][()]).ravel()
            elif form == "BINARY":
                kind = item.get("DataType", item.get("NumberType", "Float")).lower()
                order = {"Big": ">", "Little": "<"}.get(item.get("Endian", ""), "=")
                size = "1" if "char" in kind else item.get("Precision", "4")
                data = np.fromfile(self.data_file(content), order + kind[:1].replace("c", "i") + size,
                                   offset=int(item.get("Seek", 0)))
            elif form == "XML":
                data = np.array(content.split(), dtype=float)
            else:
                raise BadInput(f"it has data in the format {form}; XML, HDF and Binary are read")
            count = int(np.prod([float(word) for word in item.get("Dimensions", str(len(data))).split()]))
        except (OSError, KeyError, TypeError, ValueError, OverflowError) as error:
            raise BadInput(f"the data item '{content[:60]}' cannot be read: {error}") from None
        if len(data) < count or (len(data) > count and form == "XML"):
            raise BadInput(f"a data item has {len(data)} numbers, and its dimensions ask for {count}")
        return data[:count] if form == "BINARY" else data

    def data_of(self, grid: Element, tag: str) -> tuple[Element, list[Array]]:
        """The grid's topology or geometry, and its data items."""
        parts = self.children(grid, tag)
        if not parts:
            raise BadInput(f"the grid '{grid.get('Name', '')}' has no {tag}")
        return parts[0], [self.numbers(item) for item in self.children(parts[0], "DataItem")]

    def points(self, grid: Element) -> Array:
        geometry, items = self.data_of(grid, "Geometry")
        layout = type_of(geometry, "XYZ").upper()
        axes = len(layout.replace("_", ""))
        if layout not in ("XY", "XYZ", "X_Y", "X_Y_Z"):
            raise BadInput(f"its geometry is of the type {layout}; only lists of points are read")
        is_split = "_" in layout
        if len(items) != (axes if is_split else 1) or len({len(item) for item in items}) != 1 or (
                not is_split and len(items[0]) % axes):
            raise BadInput(f"its geometry has no whole points of the type {layout}")
        points = np.column_stack(items) if is_split else items[0].reshape(-1, axes)
        return np.pad(points, ((0, 0), (0, 3 - axes)))

    def cells(self, grid: Element) -> Cells:
        topology, items = self.data_of(grid, "Topology")
        name = type_of(topology, "")
        kinds = [kind for kind in KINDS if name.lower() in kind.names.split()]
        if (not kinds and name.lower() != "mixed") or "Order" in topology.attrib:
            raise BadInput(f"its topology is of the type '{name}'{' in an order of its own' * bool(kinds)}; only "
                           "lists of triangles, quadrilaterals, tetrahedra and hexahedra of order 1 or 2 are read")
        offset, stated = topology.get("BaseOffset", "0"), topology.get("NodesPerElement", "2")
        if len(items) != 1 or not (abs(items[0]) < 2 ** 31).all() or (items[0] % 1).any() or not re.fullmatch(
                r"[0-9]{1,9} [1-9][0-9]?", f"{offset} {stated}"):
            raise BadInput("a topology must have one list of whole numbers")
        data = items[0].astype(int)
        if kinds:
            size = kinds[0].size or (int(stated) if kinds[0].dimension else 1)
            if len(data) % size:
                raise BadInput(f"its {len(data)} nodes make no whole cells of the type {name}")
            types, sizes = np.full(len(data) // size, kinds[0].vtk_type), np.full(len(data) // size, size)
        else:
            kinds, rows = split_mixed(data)
            types, sizes = np.array([kind.vtk_type for kind in kinds]), np.array([len(row) for row in rows])
            data = np.concatenate([data[:0], *rows])
        arrays = {attribute.get("Name", ""): self.numbers(item) for attribute in self.children(grid, "Attribute")
                  if attribute.get("Center", "").lower() == "cell"
                  for item in self.children(attribute, "DataItem")[:1]}
        return Cells(max([kind.dimension for kind in kinds], default=0), types, sizes, data - int(offset),
                     {name: array for name, array in arrays.items() if len(array) == len(types)})

    def names(self, grid: Element) -> dict[tuple[int, int], str]:
        """meshio's way to name groups: <map key="lid" dim="1">3</map>, as the text of an Information."""
        names = {}
        for information in grid.findall("Information"):
            try:
                for entry in ElementTree.fromstring(information.text or "").iter("map"):
                    names[int(entry.attrib["dim"]), int(entry.text or "")] = entry.attrib["key"]
            except (ElementTree.ParseError, KeyError, ValueError):
                continue  # any other text is a writer's own note
        return names


def sort_grids(parent: Element) -> tuple[list[Element], list[Element]]:
    """The plain grids below an element, and the temporal collections."""
    plain: list[Element] = []
    series: list[Element] = []
    for grid in parent.findall("Grid"):
        if grid.get("CollectionType", "").lower() == "temporal":
            series.append(grid)
        elif grid.get("GridType", "Uniform").lower() in ("collection", "tree"):
            inner = sort_grids(grid)
            plain, series = plain + inner[0], series + inner[1]
        elif grid.get("GridType", "Uniform").lower() == "uniform":
            plain.append(grid)
        else:
            raise BadInput(f"it has a grid of the type {grid.get('GridType')}, which is not read")
    return plain, series


def joined(parts: list[Cells], points: Array, names: dict[tuple[int, int], str]) -> Grid:
    """A cell that a grid of tags repeats is merged later, with the groups of both. −1 is no group."""
    arrays = {name: np.concatenate([part.arrays.get(name, np.full(len(part.types), -1)) for part in parts])
              for part in parts for name in part.arrays}
    return Grid(points, np.concatenate([part.types for part in parts]),
                np.cumsum(np.concatenate([[0], *(part.sizes for part in parts)])).astype(int),
                np.concatenate([part.connectivity for part in parts]), arrays, names)


def read_xdmf(content: str, folder: Path) -> tuple[list[Grid], str]:
    """A grid for each dimension of cells, and a remark on what was passed over."""
    document = Document(content, folder)
    domains = document.top[0].findall("Domain")
    if len(domains) != 1:
        raise BadInput(f"it has {len(domains)} domains; one is read")
    grids, series = sort_grids(domains[0])
    remarks = [f"the time series '{collection.get('Name', '')}' is passed over" for collection in series]
    if not grids and series:  # then each step has the mesh
        grids = sort_grids(series[0])[0][:1]
        remarks[0] += " but for its first step"
    if not grids:
        raise BadInput("it has no grid")
    points = document.points(grids[0])
    if any(not np.array_equal(document.points(grid), points, equal_nan=True) for grid in grids[1:]):
        raise BadInput("it has several meshes, with points of their own; save them as one, or one alone")
    remarks += [f"the set '{part.get('Name', '')}' is passed over" for grid in grids for part in grid.findall("Set")]
    parts = [part for part in map(document.cells, grids) if len(part.types) > 0]
    if not parts:
        raise BadInput("it has no cells")
    names = {group: name for grid in grids for group, name in document.names(grid).items()}
    dimensions = sorted({part.dimension for part in parts}, reverse=True)
    return [joined([part for part in parts if part.dimension == dimension], points, names)
            for dimension in dimensions], "; ".join(remarks)
