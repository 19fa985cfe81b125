#include "block.hpp"

namespace pathwise {

std::vector<Block> partition(const PathwiseProblem& problem, int block_stages) {
  const Graph& graph = problem.graph();
  std::vector<Block> blocks;
  std::vector<int> owner(graph.nodes().size(), -1);
  for (const int node : problem.movable_nodes()) {
    const int stage = graph.nodes()[node].stage;
    if (blocks.empty() || block_stages == 0 ||
        stage / block_stages != blocks.back().last_stage / block_stages) {
      blocks.push_back({.offset = problem.offset(node)});
    }
    Block& block = blocks.back();
    block.nodes.push_back(node);
    block.size += problem.rank(node);
    block.depth += stage > block.last_stage ? 1 : 0;
    block.last_stage = stage;
    owner[node] = count_of(blocks) - 1;
  }
  for (int landing = 0; landing < graph.landing_count(); ++landing) {
    if (const int block = owner[graph.landings()[landing].node]; block >= 0) {
      blocks[block].landings.push_back(landing);
    }
  }
  return blocks;
}

}  // namespace pathwise
