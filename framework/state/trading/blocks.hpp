// The maximum over any run of rows, from a few rows that each stand for a block of them.
#pragma once

namespace pathwise {

/// Rows come in levels. The first has one per node, and each further one a row for every kSize
/// rows of the level before.
class Blocks {
 public:
  static constexpr int kSize = 4;

  /// With as many levels as runs of up to `widest` nodes need.
  Blocks(int nodes, int widest) : nodes_(nodes), rows_(nodes) {
    for (int size = nodes / kSize; widest >= 2 * kSize; widest /= kSize, size /= kSize) {
      rows_ += size;
    }
  }

  [[nodiscard]] int rows() const { return rows_; }

  /// Calls join(row, first) for each row beyond the nodes', in order. It stands for the kSize rows
  /// from `first` on.
  template <typename Join>
  void for_each_block(const Join& join) const {
    for (int level = 0, size = nodes_; level + size < rows_; level += size, size /= kSize) {
      for (int block = 0; block < size / kSize; ++block) {
        join(level + size + block, level + kSize * block);
      }
    }
  }

  /// Calls use(row) for rows that together stand for each node from `first` up to `end` once.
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
