#pragma once

#include "steklov/geometry/domain.h"
#include "steklov/plan/domain_kind.h"
#include "steklov/study/tanks/tank.h"

namespace steklov {

using DomainKinds = std::vector<std::shared_ptr<const DomainKind>>;

/// The kinds that the parameters ask for, in the order in which a run applies them.
DomainKinds kinds_of(const Domain& domain, const Tank& tank);
/// Adds the kind that a mesh brings by itself, as one of axisymmetric elements does.
void add_kind_of(const Mesh& mesh, DomainKinds& kinds);

}  // namespace steklov
