"""The JSON and XML files of deal.II's ParameterHandler."""
import pytest

from harness import errors

SETTINGS = {"Geometry/Model": "rectangle", "Medium/Refractive index": "x < 1 ? 2 : 5+1i",
            "Search/Real range": "-1, 2.5", "Discretization/Global refinements": 1}
JSON = """{
  "Search": {
    "Real_20range": {
      "value": "-1, 2.5",
      "default_value": "-3, 0.5",
      "documentation": "",
      "pattern": "0",
      "pattern_description": "[Anything]"
    }
  },
  "Geometry": {"Model": "rectangle"},
  "Medium": {"Refractive index": "x < 1 ? 2 : 5+1i"},
  "Discretization": {"Global_20refinements": 1},
  "Output": {"Boxes": false}
}
"""
XML = """<?xml version="1.0" encoding="utf-8"?>
<ParameterHandler>
  <Search>
    <Real_20range>
      <value>-1, 2.5</value>
      <default_value>-3, 0.5</default_value>
      <documentation/>
      <pattern>0</pattern>
    </Real_20range>
  </Search>
  <!-- the short form -->
  <Geometry><Model>rectangle</Model></Geometry>
  <Medium><Refractive_20index>x &lt; 1 ? 2 : 5+1i</Refractive_20index><Materials/></Medium>
  <Discretization><Global_20refinements>1</Global_20refinements></Discretization>
</ParameterHandler>
"""


@pytest.mark.parametrize("name,content", [
    ("a.json", JSON), ("a.json", JSON.replace('"-1, 2.5"', "[-1, 2.5]").encode("utf-16")), ("a.xml", XML),
    ("a.xml", XML.replace("\n", "\r\n").encode("utf-8-sig")), ("a.prm", "include other.json\n")],
    ids=["JSON", "array in UTF-16", "XML", "XML from Windows", "included"])
def test_they_set_what_a_prm_file_sets(programs, name, content):
    programs.write("other.json", JSON)
    run = programs.steklov(prm=programs.write(name, content))
    assert errors(run.values, programs.steklov(SETTINGS).values).max() == 0


def test_rim_reads_them_too(programs):
    matrix = programs.write("A.mtx", "%%MatrixMarket matrix array real general\n2 2\n2\n0\n0\n3\n")
    assert programs.rim(matrix, programs.write("a.xml", XML)).values == pytest.approx([2])


@pytest.mark.parametrize("name,content,cause", [
    ("a.json", JSON.replace('"Model"', '"Modle"'), ":11: unknown key 'Modle'"),
    ("a.json", JSON.replace('"-1, 2.5"', '"3, 2"'), ":4: Search/Real range: the range"),
    ("a.json", JSON.replace('"rectangle"}', '"rectangle"'), "not valid JSON"),
    ("a.json", JSON.replace("false", "null"), ":14: null is no value"),
    ("a.xml", XML.replace("rectangle", "rectangel"), ":12: Geometry/Model"),
    ("a.xml", XML.replace("&lt;", "<"), ":13: not valid XML"),
    ("a.xml", XML.replace("<Materials/>", '<Materials value="1"/>'), ":13: the attribute 'value'"),
    ("a.xml", XML.replace("<Geometry>", "<Geometry>disk"), ":12: the text 'disk' belongs to no key"),
    ("a.xml", "<Settings/>", ":1: the outermost tag"),
    ("a.xml", "", ":1: not valid XML"), ("a.json", "", ":1: not valid JSON"), ("a.json", "[1]", "one object"),
    ("a.json", '{"Serch": {}}', ":1: unknown subsection"),
], ids=range(13))
def test_errors_name_the_line(programs, name, content, cause):
    message = programs.refusal(prm=programs.write(name, content))
    assert name in message and cause in message
