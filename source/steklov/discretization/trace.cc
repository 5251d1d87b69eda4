#include <steklov/discretization/trace.h>

#include <map>
#include <set>

#include "steklov/discretization/integration.h"

namespace steklov {
namespace {

struct Segment {
  std::size_t cell;
  const Element::Face* face;

  /// In two dimensions: whether the face's own parameter runs with the domain on its left.
  bool is_forward() const {
    const ReferenceFace& reference = face->reference;
    return reference.normal[0] * reference.tangents[0][1] > reference.normal[1] * reference.tangents[0][0];
  }

  /// The DoF at the vertex where the walk enters or leaves the face.
  unsigned end_dof(const CellTable& table, bool is_exit) const {
    Index peak = 0;
    const Eigen::VectorXd towards_end = face->values.row(face->values.rows() - 1) - face->values.row(0);
    (towards_end * (is_exit == is_forward() ? 1 : -1)).maxCoeff(&peak);
    return table.dofs(cell)[face->functions[peak]];
  }
};

std::vector<Segment> in_walking_order(const CellTable& table, const std::vector<Segment>& segments) {
  std::multimap<unsigned, Segment> by_entry;
  std::set<unsigned> exits;
  for (const Segment& segment : segments) {
    by_entry.emplace(segment.end_dof(table, false), segment);
    exits.insert(segment.end_dof(table, true));
  }
  std::vector<Segment> ordered;
  while (!by_entry.empty()) {
    // An open arc must be walked from its start; a loop from anywhere.
    auto next = std::find_if(by_entry.begin(), by_entry.end(),
                             [&](const auto& entry) { return exits.count(entry.first) == 0; });
    for (next = next == by_entry.end() ? by_entry.begin() : next; next != by_entry.end();) {
      ordered.push_back(next->second);
      by_entry.erase(next);
      next = by_entry.find(ordered.back().end_dof(table, true));
    }
  }
  return ordered;
}

}  // namespace

Trace sample_trace(const Space& space, const Matrix& dof_values) {
  const CellTable& table = space.table();
  // One more point than the element's own rule, at whose points the error of a trace is unusually small.
  std::map<const Element::Face*, Element::Face> finer;
  std::vector<Segment> segments;
  Index count = 0;
  for_each_steklov_face(table, [&](std::size_t cell, const Element::Face& face) {
    const Element& element = table.element(cell);
    if (finer.count(&face) == 0) {
      finer.emplace(&face, element.make_face(&face - element.faces.data(), element.basis.degree + 2));
    }
    segments.push_back({cell, &finer.at(&face)});
    count += segments.back().face->values.rows();
  });

  Trace trace{{}, {}, {}, Matrix(count, table.components * dof_values.cols())};
  for (const Segment& segment : table.dimension == 2 ? in_walking_order(table, segments) : segments) {
    const std::vector<Sample> samples = face_samples(table, segment.cell, *segment.face);
    const Matrix values = segment.face->values * Matrix(table.nodal_values(segment.cell, dof_values)(
                                                     segment.face->functions, Eigen::all));
    for (Index i = 0; i < values.rows(); ++i) {
      const Index q = segment.is_forward() ? i : values.rows() - 1 - i;
      trace.values.row(static_cast<Index>(trace.points.size())) = values.row(q);
      trace.points.push_back(samples[q].position);
      trace.normals.push_back(samples[q].normal);
      trace.weights.push_back(samples[q].weight);
    }
  }
  return trace;
}

}  // namespace steklov
