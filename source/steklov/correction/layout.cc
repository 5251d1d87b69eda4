#include "steklov/correction/layout.h"

#include <random>

#include "steklov/base/sorted.h"

namespace steklov {

Layout::Layout(const Communicator& communicator, const CellMatrices& cells, std::vector<unsigned> order,
               const std::vector<unsigned>& boundary, std::size_t first_global)
    : communicator(communicator), order(std::move(order)), row_of_unknown(cells.n_unknowns(), none) {
  find_supervariables(cells, boundary, first_global);
  find_patches(first_global);
  number_rows();
}

void Layout::find_supervariables(const CellMatrices& cells, const std::vector<unsigned>& boundary,
                                 std::size_t first_global) {
  // Each cell adds a random number to its unknowns' keys, so equal keys mean equal sets of cells.
  std::vector<std::uint64_t> keys(cells.n_unknowns());
  std::vector<bool> is_kept(cells.n_unknowns());
  std::mt19937_64 random;  // all processes need the same numbers
  for (const unsigned cell : order) {
    const std::uint64_t key = random();
    for (const unsigned unknown : cells.unknowns(cell)) {
      is_kept[unknown] = keys[unknown] != 0;
      keys[unknown] += key;
    }
  }
  for (const unsigned unknown : boundary) {
    is_kept[unknown] = true;
  }
  for (std::size_t unknown = first_global; unknown < keys.size(); ++unknown) {
    is_kept[unknown] = true;
    keys[unknown] = 0;
  }

  std::vector<unsigned> supervariable_of(cells.n_unknowns(), none);
  std::vector<std::pair<std::uint64_t, unsigned>> fresh;
  for (const unsigned cell : order) {
    fresh.clear();
    for (const unsigned unknown : cells.unknowns(cell)) {
      if (const unsigned known = supervariable_of[unknown]; known == none && is_kept[unknown]) {
        fresh.emplace_back(keys[unknown], unknown);
      } else if (known != none && unknowns[known][0] == unknown) {
        supervariables_of_cell.add(known);
      }
    }
    std::sort(fresh.begin(), fresh.end());
    for (std::size_t i = 0; i < fresh.size(); ++i) {
      supervariable_of[fresh[i].second] = unknowns.size();
      unknowns.add(fresh[i].second);
      if (i + 1 == fresh.size() || fresh[i + 1].first != fresh[i].first) {
        supervariables_of_cell.add(unknowns.size());
        unknowns.close();
      }
    }
    supervariables_of_cell.close();
  }
  cells_of_supervariable = supervariables_of_cell.transposed(unknowns.size());
}

void Layout::find_patches(std::size_t first_global) {
  const auto is_global = [&](unsigned supervariable) { return unknowns[supervariable][0] >= first_global; };
  std::vector<unsigned> visits(unknowns.size());
  const auto for_each_member = [&](unsigned centre, const auto& body) {
    if (is_global(centre)) {
      return body(centre);
    }
    for (const bool is_counting : {true, false}) {
      for (const unsigned cell : cells_of_supervariable[centre]) {
        for (const unsigned other : supervariables_of_cell[cell]) {
          visits[other] = is_counting ? visits[other] + 1 : 0;
          if (visits[other] == cells_of_supervariable[other].size() && !is_global(other)) {
            body(other);
          }
        }
      }
    }
  };
  // A vertex has more cells than anything in its patch. Where a Dirichlet part has taken it, an edge is next.
  std::vector<unsigned> by_cells(unknowns.size());
  std::iota(by_cells.begin(), by_cells.end(), 0);
  std::stable_sort(by_cells.begin(), by_cells.end(), [&](unsigned a, unsigned b) {
    return cells_of_supervariable[a].size() > cells_of_supervariable[b].size();
  });
  std::vector<bool> is_covered(unknowns.size());
  for (const unsigned supervariable : by_cells) {
    if (!is_covered[supervariable]) {
      centres_.push_back(supervariable);
      for_each_member(supervariable, [&](unsigned member) { is_covered[member] = true; });
    }
  }
  std::sort(centres_.begin(), centres_.end());
  std::vector<double> work;
  for (const unsigned centre : centres_) {
    for_each_member(centre, [&](unsigned member) { patches.add(member); });
    patches.close();
    work.push_back(std::pow(size_of_patch(work.size()), 2));
  }
  patch_colours = Colouring(
      work, [&](unsigned patch) { return cells_of_supervariable[centres_[patch]]; }, order.size());
  own_patches = patch_colours.share_of(communicator.rank(), communicator.size());
}

void Layout::number_rows() {
  enum Standing : char { foreign, in_cells, in_patches, owned };
  std::vector<Standing> standings(unknowns.size(), foreign);
  std::vector<bool> is_held(order.size());
  for (unsigned patch = own_patches.first; patch < own_patches.last; ++patch) {
    for (const unsigned cell : cells_of_supervariable[centres_[patch]]) {
      is_held[cell] = true;
    }
    for (const unsigned member : patches[patch]) {
      standings[member] = owned;
    }
  }
  // The first patch that has a supervariable decides who owns it.
  for (unsigned patch = 0; patch < own_patches.first; ++patch) {
    for (const unsigned member : patches[patch]) {
      standings[member] = std::min(standings[member], in_patches);
    }
  }
  for (unsigned cell = 0; cell < order.size(); ++cell) {
    if (is_held[cell]) {
      held_cells.push_back(cell);
      for (const unsigned supervariable : supervariables_of_cell[cell]) {
        standings[supervariable] = std::max(standings[supervariable], in_cells);
      }
    }
  }
  first_rows_.assign(unknowns.size(), none);
  const auto number = [&](Standing standing) {
    for (unsigned supervariable = 0; supervariable < standings.size(); ++supervariable) {
      if (standings[supervariable] != standing) {
        continue;
      }
      if (standing != in_cells) {
        complete.push_back(supervariable);
      }
      first_rows_[supervariable] = unknown_of_row.size();
      for (const unsigned unknown : unknowns[supervariable]) {
        row_of_unknown[unknown] = unknown_of_row.size();
        unknown_of_row.push_back(unknown);
      }
    }
    return n_rows();
  };
  n_owned_rows = number(owned);
  n_owned = complete.size();
  n_complete_rows = number(in_patches);
  number(in_cells);

  const std::vector<unsigned> shared = sorted_set(communicator.gather(
      std::vector<unsigned>(unknown_of_row.begin() + n_owned_rows, unknown_of_row.end())));
  n_shared_ = static_cast<Index>(shared.size());
  for (unsigned place = 0; place < shared.size(); ++place) {
    if (row_of_unknown[shared[place]] != none) {
      shared_rows_.push_back(row_of_unknown[shared[place]]);
      shared_places_.push_back(place);
    }
  }
}

Index Layout::size_of_patch(unsigned patch) const {
  return std::accumulate(patches[patch].begin(), patches[patch].end(), Index{0},
                         [&](Index sum, unsigned member) { return sum + size_of(member); });
}

void Layout::change_together(Block& block, const std::function<void()>& change) const {
  if (n_shared_ == 0) {
    return change();
  }
  const RowMajorMatrix before = block(shared_rows_, Eigen::all);
  change();
  Block changes(n_shared_, block.cols());
  changes(shared_places_, Eigen::all) = block(shared_rows_, Eigen::all) - before;
  communicator.add_up(changes.data(), changes.size());
  block(shared_rows_, Eigen::all) = before + changes(shared_places_, Eigen::all);
}

}  // namespace steklov
