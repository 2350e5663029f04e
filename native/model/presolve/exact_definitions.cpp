#include <map>
#include <set>

#include "model/presolve/definitions.hpp"
#include "model/tuples.hpp"

namespace noodle {
namespace {

constexpr Int kLongestInverse = 20'000;

bool is_equation(const Network& network, const Implied& implied, int32_t id) {
  const Op op = network.nodes[id].op;
  return (op == Op::Gap || op == Op::Equal || op == Op::NotEqual) &&
         implied.ranges[id] == exactly(op == Op::Equal);
}

// Equations that give an array distinct values at indices that vary, as in back[forth[I]] = I. If they
// cover every cell that is not fixed, each cell holds the value of the one that points at it.
void propose_inverses(Rewriter& rewriter, const Implied& implied, const std::vector<int32_t>& equations,
                      const Protection& protection) {
  const Network& network = rewriter.network;
  struct Pointer {
    int32_t equation, element, value;
  };
  std::map<std::pair<Int, int32_t>, std::vector<Pointer>> by_array;
  for (int32_t id : equations)
    for (const auto& [own, other] :
         {std::pair{network.nodes[id].a, network.nodes[id].b}, {network.nodes[id].b, network.nodes[id].a}})
      if (const Node& node = network.nodes[own];
          node.op == Op::Element && network.bounds[other].fixed() && network.bounds[node.b].fixed())
        by_array[{node.k, node.detail}].push_back({id, own, other});
  for (const auto& [array, pointers] : by_array) {
    const Access access = network.accesses[array.second];
    Range keys;
    std::set<Int> values;
    std::vector<std::pair<int32_t, int32_t>> items;
    for (const Pointer& each : pointers) {
      items.emplace_back(network.nodes[each.element].a, each.value);
      keys = hull(keys, implied.ranges[items.back().first]);
      values.insert(network.bounds[each.value].low);
    }
    if (access.b.stride != 0 || !access.a.range.covers(keys) || keys.size() > kLongestInverse ||
        values.size() != items.size())
      continue;
    const auto cell = [&](Int key) {
      return rewriter.original(int32_t(array.first + (key - access.a.range.low) * access.a.stride));
    };
    size_t open = 0;
    for (Int key = keys.low; key <= keys.high; ++key)
      open += !network.bounds[cell(key)].fixed() || values.contains(network.bounds[cell(key)].low);
    if (open != items.size()) continue;
    int32_t first = -1;
    for (Int key = keys.low; key <= keys.high; ++key) {
      if (!rewriter.is_open(cell(key)) || !protection.allows(cell(key), pointers[0].equation)) continue;
      if (first < 0 && (first = rewriter.buckets(keys, items)) < 0) break;
      rewriter.propose(cell(key), int32_t(first + key - keys.low));
    }
  }
}

// The widest decision of weight ±1, if no other is as wide, unless it merely copies that other.
void propose_by_equation(Rewriter& rewriter, int32_t id, const Protection& protection) {
  const Network& network = rewriter.network;
  std::optional<LinearForm> form = rewriter.difference(network.nodes[id].a, network.nodes[id].b);
  if (!form) return;
  const Operand* subject = nullptr;
  const auto width = [&](const Operand& term) { return network.bounds[term.node].size(); };
  for (const Operand& term : form->terms)
    if (rewriter.is_open(term.node) && std::abs(term.weight) == 1 && protection.allows(term.node, id) &&
        (!subject || width(term) >= width(*subject)))
      subject = &term;
  const auto is_rival = [&](const Operand& term) {
    return &term != subject && network.is_free(term.node) && width(term) >= width(*subject);
  };
  if (!subject || (form->terms.size() > 2 && std::ranges::any_of(form->terms, is_rival))) return;
  const auto [decision, sign] = *subject;
  form->terms.erase(form->terms.begin() + (subject - form->terms.data()));
  form->constant *= -sign;
  for (Operand& term : form->terms) term.weight *= -sign;
  rewriter.propose(decision, rewriter.sum(*form),
                   network.constraint_at[id] >= 0 ? std::vector{id} : std::vector<int32_t>{});
}

// Columns that the others determine, the last first, unless their decision is in some other table too.
void propose_table_columns(Rewriter& rewriter, const Protection& protection) {
  Network& network = rewriter.network;
  std::vector<int32_t> tables, uses(network.decisions);
  for (const Constraint& constraint : network.constraints)
    if (network.nodes[constraint.node].op == Op::Tuples) tables.push_back(constraint.node);
  for (int32_t id : tables)
    for (const Operand& item : network.operands_of(network.nodes[id]))
      if (item.node < network.decisions) ++uses[item.node];
  std::map<std::pair<int32_t, int32_t>, int32_t> details;
  for (int32_t id : tables) {
    const Node node = network.nodes[id];
    for (int32_t column = node.count; column-- > 0 && node.count > 1;) {
      std::vector<Operand> keys(network.operands_of(node).begin(), network.operands_of(node).end());
      const int32_t decision = keys[column].node;
      if (!rewriter.is_open(decision) || uses[decision] > 1 || !protection.allows(decision, id)) continue;
      const auto [slot, fresh] = details.try_emplace({node.detail, column});
      if (fresh) slot->second = network.add_detail(network.detail<Tuples>(node).without(column));
      const Node lookup{.op = Op::TupleColumn, .detail = slot->second};
      const auto& table = network.detail<Tuples>(lookup);
      if (!table.is_function) continue;
      keys.erase(keys.begin() + column);
      // Where every choice of keys has its row, the constraint says nothing more.
      double choices = 1;
      bool is_total = true;
      for (int32_t key = 0; key < table.keys(); ++key) {
        choices *= double(network.bounds[keys[key].node].size());
        is_total &=
            std::ssize(table.rows_with(table.column_of(key), network.bounds[keys[key].node])) == table.rows;
      }
      rewriter.propose(decision, rewriter.add(lookup, keys),
                       is_total && choices == table.distinct ? std::vector{id} : std::vector<int32_t>{});
      break;
    }
  }
}

}  // namespace

void propose_exact_definitions(Rewriter& rewriter, const Implied& implied, const Protection& protection) {
  std::vector<int32_t> equations;
  for (int32_t id : rewriter.network.order)
    if (is_equation(rewriter.network, implied, id)) equations.push_back(id);
  propose_inverses(rewriter, implied, equations, protection);
  for (int32_t id : equations) propose_by_equation(rewriter, id, protection);
  propose_table_columns(rewriter, protection);
}

}  // namespace noodle
