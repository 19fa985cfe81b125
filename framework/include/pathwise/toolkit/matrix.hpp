// Toolkit: a matrix that owns its numbers, and small dense linear algebra.
//
// - A Matrix converts to the Rows that every interface takes. It must outlive those views.
// - The index of a row is checked. Nothing checks a column or a shape.
// - These functions suit small sizes. On batches of paths, use kernels.hpp.
#pragma once

#include <cstddef>
#include <new>
#include <span>
#include <vector>

#include "pathwise/batch.hpp"

namespace pathwise {

/// The number of paths in a batch. At this width, a stage of monthly curves fits in the L1 cache.
inline constexpr int kBatch = kPathMultiple;

inline constexpr double kRowBytes = kBatch * sizeof(double);

inline int batches_for(int paths) { return (paths - 1) / kBatch + 1; }

namespace detail {

template <typename T>
struct CacheAligned {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  CacheAligned() = default;
  template <typename U>
  CacheAligned(const CacheAligned<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new(count * sizeof(T), kAlignment));
  }
  void deallocate(T* data, std::size_t /*count*/) { ::operator delete(data, kAlignment); }
  bool operator==(const CacheAligned&) const = default;
};

}  // namespace detail

/// A row-major matrix, aligned for vector loads. A new one is all zero.
template <typename T>
class BasicMatrix {
 public:
  BasicMatrix() = default;
  BasicMatrix(int rows, int columns) { reshape(rows, columns); }

  /// Keeps the memory and leaves the contents unspecified, which suits scratch space.
  Rows<T> reshape(int rows, int columns) {
    rows_ = rows;
    columns_ = columns;
    const std::size_t size = static_cast<std::size_t>(rows) * columns;
    if (size > data_.size()) {
      data_ = decltype(data_)();  // Free the old block first, so that both are never held at once.
      data_.resize(size);
    }
    return view();
  }

  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }
  Rows<T> view() { return {data_.data(), rows_, columns_}; }
  [[nodiscard]] Rows<const T> view() const { return {data_.data(), rows_, columns_}; }
  operator Rows<T>() { return view(); }
  operator Rows<const T>() const { return view(); }
  std::span<T> operator[](int row) { return view()[row]; }
  std::span<const T> operator[](int row) const { return view()[row]; }
  std::span<T> all() { return view().all(); }
  [[nodiscard]] std::span<const T> all() const { return view().all(); }

 private:
  std::vector<T, detail::CacheAligned<T>> data_;
  int rows_ = 0;
  int columns_ = 0;
};

using Matrix = BasicMatrix<double>;

template <typename Container>
int count_of(const Container& container) {
  return static_cast<int>(container.size());
}

/// One vector as a matrix of one row.
template <typename T>
Rows<T> as_row(std::span<T> values) {
  return {values.data(), 1, count_of(values)};
}

inline double dot(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) {
    sum += a[k] * b[k];
  }
  return sum;
}

/// y += factor * x
inline void add_scaled(std::span<double> y, double factor, std::span<const double> x) {
  for (std::size_t k = 0; k < x.size(); ++k) {
    y[k] += factor * x[k];
  }
}

inline void scale_by(std::span<double> x, double factor) {
  for (double& value : x) {
    value *= factor;
  }
}

struct Eigensystem {
  std::vector<double> values;  ///< The eigenvalues, largest first.
  Matrix vectors;              ///< The eigenvectors, a row for each eigenvalue.
};

Eigensystem symmetric_eigensystem(Rows<const double> matrix);

/// Solves matrix x = b for each row b of `right`, damping the directions whose eigenvalue is below
/// `ridge`. The matrix is positive semidefinite; the ridge grows if rounding has spoilt that.
Matrix solve_ridge(Rows<const double> matrix, double ridge, Rows<const double> right);

/// Chooses linearly independent columns by pivoted Cholesky on `gram`, scaled to a unit diagonal.
/// No other column has more than `tolerance` of its squared length outside their span. Returns
/// their indices in rising order.
std::vector<int> independent_columns(Rows<const double> gram, double tolerance);

/// The matrix product a * b.
Matrix product(Rows<const double> a, Rows<const double> b);
Matrix transposed(Rows<const double> a);
Matrix side_by_side(Rows<const double> left, Rows<const double> right);

}  // namespace pathwise
