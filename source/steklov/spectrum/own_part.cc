#include "steklov/spectrum/own_part.h"

#include <numeric>

#include "steklov/base/sorted.h"
#include "steklov/condensation/frontal/restriction.h"
#include "steklov/condensation/frontal/subtree_of.h"
#include "steklov/equation/forms/assembly.h"
#include "steklov/mesh/team.h"

namespace steklov {
namespace {

NamedMatrix gathered(const RealSparseMatrix& own, const CellTable& table) {
  std::vector<Eigen::Triplet<double>> entries;
  std::vector<unsigned> names;
  for (Index j = 0; j < own.cols(); ++j) {
    for (RealSparseMatrix::InnerIterator entry(own, j); entry; ++entry) {
      entries.emplace_back(table.names[entry.row()], table.names[j], entry.value());
      names.push_back(table.names[j]);
    }
  }
  NamedMatrix whole{sorted_set(table.team.gather(sorted_set(std::move(names)))), {}};
  entries = table.team.gather(entries);
  for (Eigen::Triplet<double>& entry : entries) {
    entry = Eigen::Triplet<double>(static_cast<int>(place_in(whole.names, entry.row())),
                                   static_cast<int>(place_in(whole.names, entry.col())), entry.value());
  }
  const auto size = static_cast<Index>(whole.names.size());
  whole.matrix.resize(size, size);
  whole.matrix.setFromTriplets(entries.begin(), entries.end());
  support(whole.matrix);  // throws if there is none
  return whole;
}

}  // namespace

OwnPart::OwnPart(const Mesh& mesh, const DiscreteProblem& discrete)
    : discrete_(discrete), is_replicated_(mesh.is_replicated()) {
  if (is_replicated_) {
    take_stretch(solvers_of(mesh), make_cell_tree(mesh));
  } else {
    take_own_cells(solvers_of(mesh), make_cell_tree(mesh));
  }
}

void OwnPart::take_own_cells(const Team& team, CellTree tree) {
  const CellTable& table = discrete_.space().table();
  cells_.resize(table.cells.size());
  std::iota(cells_.begin(), cells_.end(), 0);
  const CellMatrices& own = *this;
  part_.emplace(team, own, std::move(tree), table.names, table.is_shared,
                gathered(assemble_boundary_matrix(discrete_.space(), discrete_.problem()), table));
}

void OwnPart::take_stretch(const Team& team, const CellTree& tree) {
  const auto fingerprint =
      static_cast<double>(discrete_.n_unknowns()) + 1.0 / static_cast<double>(tree.order.size());
  if (team.max(fingerprint) != -team.max(-fingerprint)) {
    throw std::runtime_error(
        "the processes have come to different meshes; give them the same processor type and number of "
        "threads");
  }
  std::vector<int> numbers(tree.order.size(), -1);
  std::vector<unsigned> names;
  std::vector<bool> is_elsewhere(discrete_.n_unknowns());
  for (std::size_t position = 0; position < tree.order.size(); ++position) {
    const unsigned cell = tree.order[position];
    const IndexView own = discrete_.unknowns(cell);
    if (static_cast<int>(position * team.size() / tree.order.size()) == team.rank()) {
      numbers[cell] = static_cast<int>(cells_.size());
      cells_.push_back(cell);
      names.insert(names.end(), own.begin(), own.end());
    } else {
      std::for_each(own.begin(), own.end(), [&](unsigned name) { is_elsewhere[name] = true; });
    }
  }
  names = sorted_set(std::move(names));
  for (const unsigned cell : cells_) {
    const IndexView own = discrete_.unknowns(cell);
    std::transform(own.begin(), own.end(), std::back_inserter(unknowns_.emplace_back()),
                   [&](unsigned name) { return place_in(names, name); });
  }
  std::vector<bool> is_shared(names.size());
  std::transform(names.begin(), names.end(), is_shared.begin(),
                 [&](unsigned name) -> bool { return is_elsewhere[name]; });
  const RealSparseMatrix b = discrete_.boundary_matrix();
  const std::vector<unsigned> boundary = support(b);
  const CellMatrices& own = *this;
  part_.emplace(team, own, subtree_of(tree, numbers), std::move(names), is_shared,
                NamedMatrix{boundary, restricted(b, boundary)});
}

IndexView OwnPart::unknowns(std::size_t cell) const {
  return is_replicated_ ? IndexView(unknowns_[cell].data(), unknowns_[cell].data() + unknowns_[cell].size())
                        : discrete_.space().table().unknowns(cell);
}

Matrix OwnPart::to_dofs(Matrix values) const {
  if (!is_replicated_) {
    return discrete_.space().to_dofs(values);
  }
  values(part_->repeated, Eigen::all).setZero();
  Matrix all = Matrix::Zero(static_cast<Index>(discrete_.n_unknowns()), values.cols());
  all(part_->names, Eigen::all) = values;
  part_->team.add_up(all);
  return discrete_.space().to_dofs(all);
}

}  // namespace steklov
