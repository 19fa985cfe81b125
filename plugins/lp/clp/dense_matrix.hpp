// CLP's matrix, with a faster product for dense columns.
#pragma once

#include <cblas.h>

#include <ClpPackedMatrix.hpp>
#include <ClpSimplex.hpp>
#include <CoinIndexedVector.hpp>
#include <cmath>
#include <vector>

#include "pathwise/toolkit/lp.hpp"

namespace pathwise {

/// On a dense LP, CLP's dual simplex spends two thirds of its time forming the pivot row, one
/// indexed load at a time. Where a column fills the first rows, this hands them to BLAS instead.
class DenseMatrix final : public ClpPackedMatrix {
 public:
  explicit DenseMatrix(const CoinPackedMatrix& matrix) : ClpPackedMatrix(matrix) {}

  [[nodiscard]] ClpMatrixBase* clone() const override { return new DenseMatrix(*this); }

  /// Finds the dense part of each column. Call it after the matrix has changed.
  void find_dense_parts() {
    leading_.assign(getNumCols(), 0);
    std::vector<double> largest(getNumRows());
    double dense_entries = 0;
    for (int column = 0; column < getNumCols(); ++column) {
      const int* rows = getIndices() + getVectorStarts()[column];
      const double* values = getElements() + getVectorStarts()[column];
      const int length = getVectorLengths()[column];
      int count = 0;
      for (int k = 0; k < length; ++k) {
        count += count == k && rows[k] == k ? 1 : 0;
        largest[rows[k]] = std::max(largest[rows[k]], std::abs(values[k]));
      }
      leading_[column] = count;
      dense_entries += count;
    }
    uses_blas_ = dense_entries > 0.25 * getNumRows() * getNumCols() && is_well_scaled(largest);
  }

  /// The faster product needs a matrix that is mostly dense, and that CLP does not scale.
  [[nodiscard]] bool uses_blas() const { return uses_blas_; }

  using ClpPackedMatrix::transposeTimes;

  /// product = scalar * weights * matrix, on the columns outside the basis.
  void transposeTimes(const ClpSimplex* model, double scalar, const CoinIndexedVector* weights,
                      CoinIndexedVector* spare, CoinIndexedVector* product) const override {
    if (!uses_blas_ || !weights->packedMode() || model->rowScale() != nullptr) {
      ClpPackedMatrix::transposeTimes(model, scalar, weights, spare, product);
      return;
    }
    std::vector<double> by_row(getNumRows());
    for (int k = 0; k < weights->getNumElements(); ++k) {
      by_row[weights->getIndices()[k]] = scalar * weights->denseVector()[k];
    }
    product->clear();
    int count = 0;
    for (int column = 0; column < matrix_->getNumCols(); ++column) {
      const double value =
          model->getColumnStatus(column) == ClpSimplex::basic ? 0 : dot(column, by_row);
      if (std::abs(value) > model->zeroTolerance()) {
        product->denseVector()[count] = value;
        product->getIndices()[count++] = column;
      }
    }
    product->setNumElements(count);
    product->setPackedMode(true);
  }

 private:
  [[nodiscard]] double dot(int column, const std::vector<double>& by_row) const {
    const CoinBigIndex start = matrix_->getVectorStarts()[column];
    const double* values = matrix_->getElements() + start;
    const int* rows = matrix_->getIndices() + start;
    double sum = cblas_ddot(leading_[column], values, 1, by_row.data(), 1);
    for (int k = leading_[column]; k < matrix_->getVectorLengths()[column]; ++k) {
      sum += values[k] * by_row[rows[k]];
    }
    return sum;
  }

  std::vector<int> leading_;  // By column: it has entries in rows 0 ... leading_ - 1, in order.
  bool uses_blas_ = false;
};

}  // namespace pathwise
