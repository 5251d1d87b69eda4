#pragma once

#include "steklov/spectrum/batches.h"

// The eigenfunctions of a revolved domain belong to one problem for each azimuthal order. For any other
// domain these functions call the body once, with the problem as it is.
namespace steklov {

/// The problem to which an entry of the spectrum belongs.
Problem problem_of_entry(const Solution& solution, const Problem& problem, std::size_t entry);

/// `own` lists those of the entries that have the order, and `places` their places among all.
using OrderVisitor = std::function<void(const Problem& problem, const std::vector<std::size_t>& own,
                                        const std::vector<Index>& places)>;
void for_each_order(const Solution& solution, const Problem& problem, const std::vector<std::size_t>& entries,
                    const OrderVisitor& body);
std::vector<std::size_t> all_entries(const Solution& solution);

/// Visits the batches of a solution that has its eigenfunctions. They come in order, and each has a single
/// azimuthal order.
void for_each_batch(const Solution& solution, const std::function<void(const EigenfunctionBatch&)>& body);

}  // namespace steklov
