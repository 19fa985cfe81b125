// Range maximum queries over rows, by a segment tree in which each parent has kSize children.
#pragma once

namespace pathwise {

/// It only computes row indices; the caller holds the numbers. The first level has a row per node,
/// and each further level has a row for every block of kSize rows of the level before.
class RangeMaxTree {
 public:
  static constexpr int kSize = 4;

  /// Makes as many levels as ranges of up to `widest` nodes need.
  RangeMaxTree(int nodes, int widest) : nodes_(nodes), rows_(nodes) {
    for (int size = nodes / kSize; widest >= 2 * kSize; widest /= kSize, size /= kSize) {
      rows_ += size;
    }
  }

  [[nodiscard]] int rows() const { return rows_; }

  /// Calls join(row, first) for each row above the first level, children before parents. The
  /// children of `row` are the kSize rows from `first` on.
  template <typename Join>
  void for_each_block(const Join& join) const {
    for (int level = 0, size = nodes_; level + size < rows_; level += size, size /= kSize) {
      for (int block = 0; block < size / kSize; ++block) {
        join(level + size + block, level + kSize * block);
      }
    }
  }

  /// Calls use(row) for a few rows that together cover each node of [first, end) exactly once.
  template <typename Use>
  void cover(int first, int end, const Use& use) const {
    int level = 0;
    for (int size = nodes_; end - first >= 2 * kSize; level += size, size /= kSize) {
      for (; first % kSize != 0; ++first) {
        use(level + first);
      }
      for (; end % kSize != 0; --end) {
        use(level + end - 1);
      }
      first /= kSize;
      end /= kSize;
    }
    for (; first < end; ++first) {
      use(level + first);
    }
  }

 private:
  int nodes_;
  int rows_;
};

}  // namespace pathwise
