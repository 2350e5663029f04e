#include "model/arcs.hpp"

#include <map>
#include <utility>

namespace noodle {
namespace {

constexpr size_t kMostArcs = 200'000'000;

}  // namespace

void each_offset(const Network& network, const Node& node, const std::function<void(Int)>& visit) {
  const Access& access = network.accesses[node.detail];
  const bool folded = network.nodes[node.b].op == Op::Position;
  for (Int x = 0; x < access.a.range.size(); ++x) {
    const Int offset = x * access.a.stride;
    if (folded)
      each_offset(network, network.nodes[node.b], [&](Int rest) { visit(offset + rest); });
    else
      for (Int y = 0; y < access.b.range.size(); ++y) visit(offset + y * access.b.stride);
  }
}

Int offset_count(const Network& network, const Node& node) {
  const Access& access = network.accesses[node.detail];
  const Node& rest = network.nodes[node.b];
  return access.a.range.size() *
         (rest.op == Op::Position ? offset_count(network, rest) : access.b.range.size());
}

std::vector<int32_t> ScopeFinder::operator()(int32_t root) {
  ++stamp_;
  std::vector<int32_t> scope, stack;
  const auto reach = [&](int32_t node) {
    const int32_t id = network_.owner(node);
    if (std::exchange(seen_[id], stamp_) != stamp_) (id < network_.variables ? scope : stack).push_back(id);
  };
  for (reach(root); !stack.empty();) {
    const Node& node = network_.nodes[stack.back()];
    stack.pop_back();
    if (node.op != Op::Hull) network_.each_input(node, reach);
    if (node.op == Op::Element)
      each_offset(network_, node, [&](Int offset) { reach(int32_t(node.k + offset)); });
  }
  std::ranges::sort(scope);
  return scope;
}

Arcs::Arcs(const Network& network, int type)
    : mentions(network.decisions), network_(network), first_(network.types[type].first) {
  ScopeFinder scope_of(network);
  size_t total = 0;
  for (const Constraint& constraint : network.constraints_of(type)) {
    const int32_t id = first_ + int32_t(shapes_.size());
    const Node& node = network.nodes[constraint.node];
    Shape shape{scope_of(constraint.node)};
    if (node.op != Op::AllDifferent && shape.scope.size() == 1) shape.from = shape.to = shape.scope[0];
    if (constraint.left >= 0 && shape.scope.size() == 2) {
      const auto left = scope_of(constraint.left), right = scope_of(constraint.right);
      if (left.size() == 1 && right.size() == 1) shape.from = left[0], shape.to = right[0];
    }
    std::erase_if(shape.scope, [&](int32_t v) { return v >= network.decisions || network.is_of_list(v); });
    if ((total += shape.scope.size()) > kMostArcs / 4)
      throw ModelError("the scopes of " + network.types[type].name + " hold more than 50 million variables",
                       0);
    if (node.op == Op::AllDifferent) {
      for (int32_t item = 0; item < node.count; ++item)
        for (int32_t v : scope_of(network.operands[node.first + item].node))
          if (v < network.decisions && !network.is_of_list(v)) mentions[v].push_back({id, item});
    } else {
      for (int32_t v : shape.scope) mentions[v].push_back({id, -1});
    }
    shapes_.push_back(std::move(shape));
  }
  link(forward, true);
  link(backward, false);
}

void Arcs::link(std::vector<Ends>& ends, bool forwards) {
  ends.resize(network_.decisions);
  std::map<std::vector<int32_t>, const std::vector<int32_t>*> merged;
  size_t total = 0;
  for (int32_t v = 0; v < network_.decisions; ++v) {
    std::vector<int32_t> sources;
    for (const Mention& mention : mentions[v]) {
      const Shape& shape = shapes_[mention.constraint - first_];
      if (shape.from >= 0 && (forwards ? shape.from : shape.to) != v) continue;
      ends[v].loops |= shape.from >= 0 && shape.from == shape.to;
      if (sources.empty() || sources.back() != mention.constraint) sources.push_back(mention.constraint);
    }
    if (sources.empty()) continue;
    const std::vector<int32_t>*& list = merged[sources];
    if (!list && sources.size() == 1) list = &shapes_[sources[0] - first_].scope;
    if (!list) {
      std::vector<int32_t> all;
      for (int32_t source : sources)
        std::ranges::copy(shapes_[source - first_].scope, std::back_inserter(all));
      std::ranges::sort(all);
      list = &lists_.emplace_back(all.begin(), std::unique(all.begin(), all.end()));
      if ((total += list->size()) > kMostArcs)
        throw ModelError("a constraint type has too many arcs to list", 0);
    }
    ends[v].list = list->data();
    ends[v].size = int32_t(list->size());
    ends[v].dense = list->back() - list->front() + 1 == ends[v].size;
  }
}

bool Arcs::violated(int32_t from, int32_t to, const Int* values) const {
  for (const Mention& here : mentions[from]) {
    const int32_t id = network_.constraints[here.constraint].node;
    if (values[id] == 0) continue;
    const Shape& shape = shapes_[here.constraint - first_];
    if (shape.from >= 0 ? shape.from != from || shape.to != to : from == to) continue;
    const Operand* items = network_.operands.data() + network_.nodes[id].first;
    for (const Mention& there :
         std::ranges::equal_range(mentions[to], here.constraint, {}, &Mention::constraint)) {
      if (here.item < 0) return true;
      if (here.item != there.item && values[items[here.item].node] == values[items[there.item].node])
        return true;
    }
  }
  return false;
}

}  // namespace noodle
