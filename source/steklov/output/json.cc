#include "steklov/output/json.h"

#include <ostream>

#include "steklov/output/tank_results.h"
#include "steklov/refinement/report_rows.h"

namespace steklov {
namespace {

using steklov::to_json;

Json to_json(const rim::Region& region) {
  return {{"re", {region.re_min, region.re_max}}, {"im", {region.im_min, region.im_max}}};
}

Json to_json(double number) {
  return number;
}

template <typename Value>
Json to_json(const std::optional<Value>& value) {
  return value ? to_json(*value) : Json();
}

/// Leaves out a field that does not apply.
void put(Json& object, const char* key, const Json& value) {
  if (!value.empty() && value != 0) {
    object[key] = value;
  }
}

template <typename Value>
void put(Json& object, const char* key, const std::optional<Value>& value) {
  if (value) {
    object[key] = to_json(*value);
  }
}

Json to_json(const Seconds& seconds) {
  Json object = Json::object();
  put(object, "mesh", seconds.mesh);
  put(object, "condensation", seconds.condensation);
  put(object, "search", seconds.search);
  put(object, "estimate", seconds.estimate);
  object["total"] = seconds.total;
  return object;
}

Json to_json(const ReportedEigenvalue& eigenvalue) {
  Json object = to_json(eigenvalue.value);
  object["multiplicity"] = eigenvalue.multiplicity;
  object["residual"] = eigenvalue.residual;
  object["condition"] = eigenvalue.condition;
  object["error_bound"] = eigenvalue.error_bound;
  object["on_edge"] = eigenvalue.on_edge;
  put(object, "branches", Json(eigenvalue.branches));
  put(object, "azimuthal_orders", Json(eigenvalue.azimuthal_orders));
  put(object, "full_residual", eigenvalue.full_residual);
  put(object, "error_estimate", eigenvalue.error_estimate);
  put(object, "order", eigenvalue.order);
  put(object, "error", eigenvalue.error);
  put(object, "error_order", eigenvalue.error_order);
  put(object, "k", eigenvalue.wavenumber);
  if (eigenvalue.uncertainty) {
    object["uncertainty"] = *eigenvalue.uncertainty;
    object["empty_disk"] = eigenvalue.is_empty_disk;
  }
  for (const auto& [name, branches] : eigenvalue.by_constants) {
    Json& derivative = object["d_dconstants"][name] = to_json(mean_of(branches));
    for (std::size_t i = 0; i < branches.size() && branches.size() > 1; ++i) {
      derivative["branches"].push_back(to_json(branches[i]));
    }
  }
  put(object, "d_dk", eigenvalue.wavenumber_derivative());
  for (const auto& [material, part] : eigenvalue.derivatives) {
    object["materials"][material] = {{"d_dn", to_json(part.by_index)}, {"d_dk", to_json(part.by_wavenumber)}};
  }
  return object;
}

Json to_json(const Cycle& cycle) {
  Json object{{"dofs", cycle.dofs}};
  put(object, "boundary_dofs", cycle.boundary_dofs);
  put(object, "dimension", cycle.dimension);
  if (cycle.is_revolved) {
    object["revolved"] = true;
  }
  if (cycle.is_exterior) {
    object["exterior"] = true;
  }
  if (cycle.liquid) {
    add_liquid_fields(*cycle.liquid, object);
  }
  put(object, "cells", cycle.cells);
  put(object, "h", cycle.mesh_size);
  put(object, "scale", cycle.scale);
  put(object, "max_degree", cycle.max_degree);
  if (cycle.pencil_kind != PencilKind::automatic) {
    object["pencil"] = name_of(cycle.pencil_kind);
  }
  object["eigenvalues"] = Json::array();
  for (const ReportedEigenvalue& eigenvalue : cycle.eigenvalues) {
    object["eigenvalues"].push_back(to_json(eigenvalue));
    if (cycle.liquid) {
      add_sloshing_fields(eigenvalue.sloshing.value(), *cycle.liquid, object["eigenvalues"].back());
    }
  }
  put(object, "indicator_sum", cycle.indicator_sum);
  put(object, "condensation_flops", cycle.condensation_flops);
  object["seconds"] = to_json(cycle.seconds);
  return object;
}

Json to_json(const Series& series) {
  Json object{
      {"limit", to_json(series.limit)}, {"multiplicity", series.multiplicity}, {"exact", series.is_exact}};
  for (std::size_t cycle = 0; cycle < series.values.size(); ++cycle) {
    object["values"].push_back(to_json(series.values[cycle]));
    object["errors"].push_back(to_json(series.errors[cycle]));
    object["orders"].push_back(to_json(series.orders[cycle]));
  }
  return object;
}

template <typename Value>
Json to_array(const std::vector<Value>& values) {
  Json array = Json::array();
  for (const Value& value : values) {
    array.push_back(to_json(value));
  }
  return array;
}

}  // namespace

Json to_json(Complex z) {
  return {{"re", z.real()}, {"im", z.imag()}};
}

Json to_json(const NamedParts& parts) {
  Json object;
  for (const NamedParts::Part& part : parts.materials) {
    object["materials"].push_back({{"name", part.name}, {"ids", part.ids}});
  }
  for (const NamedParts::Part& part : parts.boundary) {
    object["boundary"].push_back({{"name", part.name}, {"condition", part.condition}, {"ids", part.ids}});
  }
  return object;
}

Json to_json(const Report& report) {
  const rim::Result& search = report.search;
  Json object{{"complete", search.complete}};
  if (report.goal_reached) {
    object["goal_reached"] = *report.goal_reached;
  }
  put(object, "digits_reached", report.digits_reached);
  if (report.classical_sign) {
    object["sign"] = "classical";
  }
  object["region"] = to_json(search.region);
  object.update(to_json(report.cycles.back()));
  object["seconds"] = to_json(report.seconds);
  object["warnings"] = search.warnings;
  put(object, "unresolved", to_array(search.unresolved));
  put(object, "nearest", search.nearest);
  put(object, "seen_beyond", to_array(search.seen_to_the_right));
  if (search.determinant_count) {
    object["determinant_count"] = *search.determinant_count;
  }
  object["statistics"] = {{"factorizations", search.statistics.factorizations},
                          {"solves", search.statistics.solves},
                          {"boxes", search.statistics.boxes},
                          {"found_by_probe", search.statistics.found_by_probe}};
  if (report.cycles.back().cells > 0) {
    object["cycles"] = to_array(report.cycles);
  }
  put(object, "parts", to_json(report.parts));
  if (report.reference) {
    object["reference"] = *report.reference;
  }
  put(object, "study", to_array(report.study));
  return object;
}

std::string name_of(PencilKind pencil_kind) {
  return std::array{"automatic", "dense", "sparse", "full", "tree", "two-level"}.at(
      static_cast<std::size_t>(pencil_kind));
}

}  // namespace steklov
