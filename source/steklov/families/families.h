#pragma once

#include "steklov/discretization/element_family.h"

namespace steklov {

const ElementFamily& lagrange_family();
const ElementFamily& nedelec_family();

}  // namespace steklov
