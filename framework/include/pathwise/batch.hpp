// Views of numbers on a batch of paths. The path index is always the fastest.
#pragma once

#include <concepts>
#include <cstddef>
#include <span>

namespace pathwise {

/// Every batch holds a multiple of this many paths, so vector loops need no remainder.
inline constexpr int kPathMultiple = 64;

/// A dense row-major matrix that does not own its numbers. On a batch, a column is a path.
template <typename T>
class Rows {
 public:
  Rows() = default;
  Rows(T* data, int rows, int columns) : data_(data), rows_(rows), columns_(columns) {}

  /// A writable view converts to a read-only one.
  template <typename U>
    requires std::same_as<const U, T>
  Rows(const Rows<U>& other) : Rows(other.data(), other.rows(), other.columns()) {}

  [[nodiscard]] T* data() const { return data_; }
  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }

  std::span<T> operator[](int row) const { return {data_ + offset(row), offset(1)}; }
  [[nodiscard]] std::span<T> all() const { return {data_, offset(rows_)}; }
  [[nodiscard]] Rows slice(int first, int count) const {
    return {data_ + offset(first), count, columns_};
  }

 private:
  [[nodiscard]] std::size_t offset(int row) const {
    return static_cast<std::size_t>(row) * static_cast<std::size_t>(columns_);
  }

  T* data_ = nullptr;
  int rows_ = 0;
  int columns_ = 0;
};

/// The forward curves of one stage on a batch of paths (the paper's F_i).
///
/// It holds the contracts that deliver at stage() ... stage() + maturities() - 1. Row
/// `(delivery - stage()) * commodities() + commodity` of prices() is one contract.
template <typename T>
class BasicCurves {
 public:
  BasicCurves() = default;
  BasicCurves(int stage, int commodities, Rows<T> prices)
      : prices_(prices), stage_(stage), commodities_(commodities) {}

  template <typename U>
    requires std::same_as<const U, T>
  BasicCurves(const BasicCurves<U>& other)
      : BasicCurves(other.stage(), other.commodities(), other.prices()) {}

  [[nodiscard]] int stage() const { return stage_; }
  [[nodiscard]] int commodities() const { return commodities_; }
  [[nodiscard]] int maturities() const { return prices_.rows() / commodities_; }
  [[nodiscard]] int paths() const { return prices_.columns(); }
  [[nodiscard]] Rows<T> prices() const { return prices_; }

  /// One contract's price on each path.
  [[nodiscard]] std::span<T> forward(int commodity, int delivery) const {
    return prices_[(delivery - stage_) * commodities_ + commodity];
  }
  /// The contracts that deliver at one stage, a row per commodity.
  [[nodiscard]] Rows<T> forwards(int delivery) const {
    return prices_.slice((delivery - stage_) * commodities_, commodities_);
  }
  [[nodiscard]] Rows<T> spots() const { return forwards(stage_); }

 private:
  Rows<T> prices_;
  int stage_ = 0;
  int commodities_ = 1;
};

using Curves = BasicCurves<const double>;
using WritableCurves = BasicCurves<double>;

}  // namespace pathwise
