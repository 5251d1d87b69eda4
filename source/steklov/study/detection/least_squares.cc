#include "steklov/study/detection/least_squares.h"

#include <map>

#include "rim/support/linear_algebra.h"
#include "steklov/study/detection/triangular.h"

namespace steklov {
namespace {

/// Errors of calibration and of position vary slowly with the angles. 21 patterns measure them to a tenth.
constexpr int nonreciprocal_order = ReducedData::echo_patterns;

/// A set of samples in which every source has been measured at all of its receivers.
struct Block {
  std::vector<Complex> sources;
  std::vector<Complex> receivers;
  /// The samples' values, source by source.
  std::vector<Complex> values;
};

std::vector<Block> blocks_of(const ScatteringData& data) {
  using Place = std::pair<double, double>;
  const auto place = [](Complex z) { return Place(z.real(), z.imag()); };
  std::vector<ScatteringData::Sample> samples = data.samples;
  std::stable_sort(samples.begin(), samples.end(), [&](const auto& a, const auto& b) {
    return std::pair(place(a.source), place(a.receiver)) < std::pair(place(b.source), place(b.receiver));
  });
  std::map<std::vector<Place>, std::size_t> by_receivers;
  std::vector<Block> blocks;
  for (std::size_t first = 0, last = 0; first < samples.size(); first = last) {
    std::vector<Place> receivers;
    for (; last < samples.size() && samples[last].source == samples[first].source; ++last) {
      receivers.push_back(place(samples[last].receiver));
    }
    const auto [known, is_new] = by_receivers.emplace(std::move(receivers), blocks.size());
    Block& block = is_new ? blocks.emplace_back() : blocks[known->second];
    block.sources.push_back(samples[first].source);
    for (std::size_t i = first; i < last; ++i) {
      block.values.push_back(samples[i].value);
      if (is_new) {
        block.receivers.push_back(samples[i].receiver);
      }
    }
  }
  return blocks;
}

/// With waves = QR, replaces the waves by R and the values by Qᴴ·values. Returns the squared norm that this
/// leaves out.
double reduce_rows(Matrix& waves, Matrix& values) {
  if (waves.rows() <= waves.cols()) {
    return 0;
  }
  Matrix both(waves.rows(), waves.cols() + values.cols());
  both << waves, values;
  const Matrix triangle = triangular_factor(std::move(both));
  const Index size = waves.cols();
  waves = triangle.topLeftCorner(size, size);
  values = triangle.topRightCorner(size, values.cols());
  return triangle.bottomRows(triangle.rows() - size).squaredNorm();
}

/// Takes rows one by one, and keeps their triangular factor.
class GrowingTriangle {
 public:
  // With three new rows to each old one, refactoring the old ones adds little.
  explicit GrowingTriangle(Index columns) : rows_(columns, 4 * columns) {}

  Matrix::ColXpr next_row() {
    if (count_ == rows_.cols()) {
      const Matrix triangle = finish();
      count_ = triangle.rows();
      rows_.leftCols(count_) = triangle.transpose();
    }
    return rows_.col(count_++);
  }
  Matrix finish() const { return triangular_factor(rows_.leftCols(count_).transpose()); }

 private:
  /// The rows, stored as columns so that each is contiguous.
  Matrix rows_;
  Index count_ = 0;
};

}  // namespace

std::vector<TEntry> reciprocal_entries(int order) {
  std::vector<TEntry> entries;
  for (int highest = 0; highest <= order; ++highest) {
    for (int other = -highest; other <= highest; ++other) {
      entries.push_back({highest, other});
      if (other < highest) {
        entries.push_back({other, highest});
      }
    }
  }
  return entries;
}

ReducedData::ReducedData(const ScatteringData& data, const OrderScales& scales)
    : entries(reciprocal_entries(static_cast<int>(scales.size()) - 1)),
      samples(static_cast<double>(data.samples.size())) {
  const int order = static_cast<int>(scales.size()) - 1;
  std::vector<TEntry> odd = reciprocal_entries(nonreciprocal_order);
  odd.erase(std::remove_if(odd.begin(), odd.end(), [](TEntry e) { return e.m + e.n == 0; }), odd.end());
  std::stable_partition(odd.begin(), odd.end(), [](TEntry e) { return e.m == e.n; });
  const auto known = static_cast<Index>(entries.size());
  const auto patterns = static_cast<Index>(odd.size());
  GrowingTriangle system(known + patterns + 1);
  for (const Block& block : blocks_of(data)) {
    Matrix outgoing = outgoing_waves(block.receivers, data.is_near_field, data.wavenumber, scales);
    Matrix incident = incident_waves(block.sources, data.is_near_field, data.wavenumber, scales);
    Matrix measured = Matrix::Map(block.values.data(), outgoing.rows(), incident.rows());
    unexplained += reduce_rows(outgoing, measured);
    measured.transposeInPlace();
    unexplained += reduce_rows(incident, measured);
    for (Index i = 0; i < measured.size(); ++i) {
      const Index source = i % measured.rows();
      const Index receiver = i / measured.rows();
      const auto datum = [&](TEntry e, double parity) {
        const Complex own = outgoing(receiver, order + e.m) * incident(source, order + e.n);
        return e.m + e.n == 0 ? own
                              : own + parity * e.sign() * outgoing(receiver, order - e.n) *
                                          incident(source, order - e.m);
      };
      auto row = system.next_row();
      for (Index j = 0; j < known + patterns; ++j) {
        row[j] = j < known ? datum(entries[j], 1) : datum(odd[j - known], -1);
      }
      row[known + patterns] = measured(source, receiver);
    }
  }
  const Matrix triangle = system.finish();
  design = triangle.leftCols(known);
  nonreciprocal = triangle.middleCols(known, patterns);
  values = triangle.rightCols(1);
}

}  // namespace steklov
