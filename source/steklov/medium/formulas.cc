#include <cmath>
#include <map>

#include "steklov/base/text.h"
#include "steklov/medium/formula_medium.h"

namespace steklov {
namespace {

class IndexFormula {
 public:
  explicit IndexFormula(const std::string& formula)
      : expression_(formula, {"x", "y", "z", "k"}),
        varies_(expression_.uses("x") || expression_.uses("y") || expression_.uses("z")) {
    if (!varies_ && !expression_.uses("k") && !std::isfinite(std::abs((*this)({}, 1)))) {
      throw InputError(quote(formula) + " is not finite");
    }
  }

  Complex operator()(const Point& p, double wavenumber) const {
    return expression_({p[0], p[1], p[2], wavenumber});
  }
  bool varies() const { return varies_; }
  std::vector<Enclosure> enclosures(double wavenumber) const {
    std::vector<Enclosure> all;
    for (const Program& part : expression_.programs()) {
      if (varies_ && !part.is_constant()) {
        all.push_back(enclosure_of(part, wavenumber));
      }
    }
    return all;
  }

 private:
  ComplexExpression expression_;
  bool varies_;
};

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

/// One formula for the whole domain, and others for named materials.
template <typename Formula>
class ByMaterial {
 public:
  ByMaterial(std::string general_key, std::string named_key)
      : general_key_(std::move(general_key)), named_key_(std::move(named_key)) {}

  void declare(const Section& section, const std::string& default_text,
               const std::string& general_documentation, const std::string& named_documentation) {
    section.add_custom(general_key_, default_text, general_documentation,
                       [this](const std::string& formula) { general_.emplace(formula); });
    section.add_custom(named_key_, "", named_documentation, [this](const std::string& list) {
      named_.clear();
      for (const auto& [name, formula] : named_entries(list, "material: value")) {
        named_.emplace_back(name, Formula(formula));
      }
    });
  }

  void prepare(const Mesh& mesh) {
    by_id_.clear();
    try {
      for (const auto& [name, formula] : named_) {
        for (const unsigned id : mesh.find_material(name)) {
          if (!by_id_.emplace(id, &formula).second) {
            throw InputError(quote(name) + " has cells that an earlier entry covers");
          }
        }
      }
    } catch (const InputError& error) {
      throw ParameterError("Medium/" + named_key_, error.what());
    }
  }

  const Formula& of(unsigned material) const {
    const auto entry = by_id_.find(material);
    return entry == by_id_.end() ? *general_ : *entry->second;
  }
  std::string key_of(unsigned material) const {
    return "Medium/" + (by_id_.count(material) > 0 ? named_key_ : general_key_);
  }
  bool has_named() const { return !named_.empty(); }
  const Formula& general() const { return *general_; }

 private:
  std::string general_key_;
  std::string named_key_;
  std::optional<Formula> general_;
  std::vector<std::pair<std::string, Formula>> named_;
  std::map<unsigned, const Formula*> by_id_;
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
    const IndexFormula& formula = index_.of(material);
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
  ByMaterial<IndexFormula> index_{"Refractive index", "Materials"};
  ByMaterial<CoefficientFormula> coefficient_{"Coefficient", "Material coefficients"};
};

const Registration<Medium, Formulas> formulas_plugin("formulas", "the numbers and formulas of this section.");

}  // namespace
}  // namespace steklov
