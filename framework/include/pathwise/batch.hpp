// Views of numbers on a batch of paths. The values of one quantity on all paths are contiguous.
#pragma once

#include <concepts>
#include <cstddef>
#include <span>
#include <stdexcept>
#include <string>

#include "pathwise/component.hpp"

namespace pathwise {

/// Every batch holds a multiple of this many paths, so vector loops need no remainder.
inline constexpr int kPathMultiple = 64;

/// Thrown when a contract is read that the curves do not hold. This stops a policy from looking
/// ahead.
class PATHWISE_API OutsideCurves : public std::out_of_range {
 public:
  OutsideCurves(int stage, int maturities, int delivery)
      : std::out_of_range("a plugin reads prices outside the curves that it asked for: at stage " +
                          std::to_string(stage) + " it reads the delivery at stage " +
                          std::to_string(delivery) + ", but they hold stages " +
                          std::to_string(stage) + " to " + std::to_string(stage + maturities - 1) +
                          ". Curves end at its maturities(), or at the horizon"),
        delivery_(delivery) {}

  /// The stage of delivery that was asked for.
  [[nodiscard]] int delivery() const { return delivery_; }

 private:
  int delivery_;
};

namespace detail {

// These two are never inlined, so that a check costs its caller only a comparison.
[[noreturn, gnu::cold, gnu::noinline]] inline void throw_outside_rows(int row, int rows) {
  throw std::out_of_range("a plugin asks for row " + std::to_string(row) + " of a view that has " +
                          std::to_string(rows) + " rows, counted from 0");
}

[[noreturn, gnu::cold, gnu::noinline]] inline void throw_outside_curves(int stage, int maturities,
                                                                        int delivery) {
  throw OutsideCurves(stage, maturities, delivery);
}

}  // namespace detail

/// A dense row-major matrix that does not own its numbers. On a batch, a column is a path. Asking
/// for a row that it lacks throws std::out_of_range.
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

  std::span<T> operator[](int row) const {
    if (static_cast<unsigned>(row) >= static_cast<unsigned>(rows_)) {
      detail::throw_outside_rows(row, rows_);
    }
    return {data_ + offset(row), offset(1)};
  }
  [[nodiscard]] std::span<T> all() const { return {data_, offset(rows_)}; }
  [[nodiscard]] Rows slice(int first, int count) const {
    if (count > 0 && (first < 0 || first > rows_ - count)) {
      detail::throw_outside_rows(first < 0 ? first : first + count - 1, rows_);
    }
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

  /// Returns one contract's price on each path. Throws OutsideCurves if that delivery is not held.
  [[nodiscard]] std::span<T> forward(int commodity, int delivery) const {
    return forwards(delivery)[commodity];
  }
  /// The contracts that deliver at one stage, a row per commodity. Throws as forward() does.
  [[nodiscard]] Rows<T> forwards(int delivery) const {
    const long first_row = (long{delivery} - stage_) * commodities_;
    if (first_row < 0 || first_row >= prices_.rows()) {
      detail::throw_outside_curves(stage_, maturities(), delivery);
    }
    return prices_.slice(static_cast<int>(first_row), commodities_);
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
