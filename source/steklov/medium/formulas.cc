
#include "steklov/base/text.h"
#include "steklov/medium/formula_medium.h"
#include "steklov/mesh/by_material.h"

namespace steklov {
namespace {

/// A scalar, or the rows of a matrix.
class CoefficientFormula {
 public:
  explicit CoefficientFormula(const std::string& formula) : is_identity_(rim::parse_real(formula) == 1.0) {
    const std::vector<std::string> rows = split(formula, ';');
    size_ = rows.size();
    for (const std::string& row : rows) {
      for (const std::string& entry : split(row, ',')) {
        entries_.emplace_back(entry, std::vector<std::string>{"x", "y", "z"});
      }
      if (split(row, ',').size() != size_) {
        throw InputError(quote(formula) +
                         " is neither a scalar nor a matrix 'a11, a12; a21, a22'; if it has a " +
                         "decimal comma, write a point");
      }
    }
    if (size_ < 1 || size_ > 3) {
      throw InputError(quote(formula) + " must have 1, 2 or 3 rows");
    }
  }

  Tensor operator()(const Point& p) const {
    const Arguments arguments{p[0], p[1], p[2]};
    const double scalar = size_ == 1 ? entries_[0](arguments) : 1;
    Tensor result{{{scalar, 0, 0}, {0, scalar, 0}, {0, 0, scalar}}};
    for (std::size_t i = 0; size_ > 1 && i < entries_.size(); ++i) {
      result[i / size_][i % size_] = entries_[i](arguments);
    }
    return result;
  }
  std::vector<Enclosure> enclosures() const {
    std::vector<Enclosure> all;
    for (const Expression& entry : entries_) {
      if (!entry.program().is_constant()) {
        all.push_back(enclosure_of(entry.program()));
      }
    }
    return all;
  }
  bool is_identity() const { return is_identity_; }
  bool fits(unsigned dimension) const { return size_ == 1 || size_ == dimension; }

 private:
  bool is_identity_;
  std::size_t size_;
  std::vector<Expression> entries_;
};

class Formulas : public FormulaMedium {
 public:
  bool has_own_subsection() const override { return false; }

  void declare(const Section& section) override {
    index_.declare(section, "4+4i",
                   "n: a complex number or formula in x, y, z and k, or `real part; imaginary part`. "
                   "`4; 4/k` is n1 + i n2/k. Zero and negative values are allowed.",
                   "n for single materials, by name or id, as in `core: 5+2i | coating: 2+x; 0.1`.");
    coefficient_.declare(
        section, "1",
        "a in div(a grad u): a formula in x, y and z, or a symmetric positive definite matrix "
        "of them, as in `2, 0.5; 0.5, 1`.",
        "a for single materials, as in `core: 2, 0; 0, 1 | coating: 3`.");
  }

  void prepare(const Mesh& mesh) override {
    index_.prepare(mesh);
    coefficient_.prepare(mesh);
    for (const unsigned material : mesh.materials()) {
      if (!coefficient_.of(material).fits(mesh.dimension())) {
        throw ParameterError(coefficient_.key_of(material),
                             text("the matrix must have ", mesh.dimension(), " rows"));
      }
    }
  }

  Complex refractive_index(const Point& point, unsigned material, double wavenumber) const override {
    return index_.of(material)(point, wavenumber);
  }

  std::optional<Complex> constant_index(unsigned material, double wavenumber) const override {
    const SpatialFormula& formula = index_.of(material);
    return formula.varies() ? std::nullopt : std::optional(formula({}, wavenumber));
  }

  bool has_coefficient() const override {
    return coefficient_.has_named() || !coefficient_.general().is_identity();
  }

  Tensor coefficient(const Point& point, unsigned material) const override {
    return coefficient_.of(material)(point);
  }

  std::vector<Enclosure> index_enclosures(unsigned material, double wavenumber) const override {
    return index_.of(material).enclosures(wavenumber);
  }

  std::vector<Enclosure> coefficient_enclosures(unsigned material) const override {
    return coefficient_.of(material).enclosures();
  }

  std::string index_key(unsigned material) const override { return index_.key_of(material); }
  std::string coefficient_key(unsigned material) const override { return coefficient_.key_of(material); }

 private:
  ByMaterial<SpatialFormula> index_{"Refractive index", "Materials"};
  ByMaterial<CoefficientFormula> coefficient_{"Coefficient", "Material coefficients"};
};

const Registration<Medium, Formulas> formulas_plugin("formulas", "the numbers and formulas of this section.");

}  // namespace
}  // namespace steklov
