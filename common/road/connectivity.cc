#include "common/road/connectivity.h"

namespace fourway {
namespace {

using Graph = std::vector<std::vector<std::size_t>>;

/// Marks and lists what `start` leads to and is not yet marked, each after all that it leads to.
std::vector<std::size_t> explore(const Graph& graph, std::size_t start, std::vector<bool>& seen) {
  std::vector<std::size_t> finished;
  if (seen[start]) return finished;
  seen[start] = true;
  std::vector<std::pair<std::size_t, std::size_t>> open{{start, 0}};
  while (!open.empty()) {
    const auto [node, edge] = open.back();
    ++open.back().second;
    if (edge == graph[node].size()) {
      finished.push_back(node);
      open.pop_back();
    } else if (const std::size_t next = graph[node][edge]; !seen[next]) {
      seen[next] = true;
      open.emplace_back(next, 0);
    }
  }
  return finished;
}

/// Kosaraju's algorithm.
std::vector<std::size_t> largest_component(const Graph& forward, const Graph& backward) {
  std::vector<bool> seen(forward.size());
  std::vector<std::size_t> order;
  for (std::size_t node = 0; node < forward.size(); ++node) {
    for (const std::size_t done : explore(forward, node, seen)) order.push_back(done);
  }
  seen.assign(forward.size(), false);
  std::vector<std::size_t> largest;
  for (std::size_t i = order.size(); i-- > 0;) {
    std::vector<std::size_t> component = explore(backward, order[i], seen);
    if (component.size() > largest.size()) largest = std::move(component);
  }
  return largest;
}

/// Its edges forward, and backward.
std::pair<Graph, Graph> graphs_of(const RoadMap& map) {
  Graph forward(map.nodes.size());
  Graph backward(map.nodes.size());
  for (std::size_t from = 0; from < map.nodes.size(); ++from) {
    for (const Edge& edge : map.nodes[static_cast<NodeId>(from)].edges) {
      if (map.is_closed(edge)) continue;
      forward[from].push_back(index_of(edge.to));
      backward[index_of(edge.to)].push_back(from);
    }
  }
  return {std::move(forward), std::move(backward)};
}

}  // namespace

std::vector<bool> leading_to_main_network(const RoadMap& map) {
  const auto [forward, backward] = graphs_of(map);
  const std::vector<std::size_t> main = largest_component(forward, backward);
  std::vector<bool> leads_there(forward.size());
  if (main.size() > 1) explore(backward, main.front(), leads_there);
  return leads_there;
}

CutOffCheckpoints find_cut_off_checkpoints(const RoadMap& map) {
  const auto [forward, backward] = graphs_of(map);
  const std::vector<std::size_t> main = largest_component(forward, backward);
  const bool has_loop = main.size() > 1;
  std::vector<bool> is_reached(forward.size());
  std::vector<bool> leads_back(forward.size());
  explore(forward, main.front(), is_reached);
  explore(backward, main.front(), leads_back);
  CutOffCheckpoints found;
  for (const auto& [number, node] : map.checkpoints) {
    if (has_loop ? !is_reached[index_of(node)] : backward[index_of(node)].empty()) {
      found.unreachable.push_back(node);
    } else if (has_loop && !leads_back[index_of(node)]) {
      found.dead_ends.push_back(node);
    }
  }
  return found;
}

}  // namespace fourway
