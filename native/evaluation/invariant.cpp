#include "evaluation/invariant.hpp"

namespace noodle {

Op unnamed_op() {
  static auto next = uint8_t(Op::FirstUnnamed);
  return Op(next++);
}

void Invariant::blame(const Node& node, std::vector<int32_t>& inputs) const {
  for (int32_t input : {node.a, node.b, node.c})
    if (input >= 0) inputs.push_back(input);
  for (const Operand& item : network_.operands_of(node))
    if (item.weight != 0) inputs.push_back(item.node);
}

bool Invariant::aim(const Node& node, Int now, Range wanted, Aimer& aimer) const {
  for (int tries = 0; tries < 4; ++tries) {
    // Blame is for violations, and so only for a value that should fall.
    const int32_t input =
        wanted.high < now ? blame_one(node, aimer.random) : Invariant::blame_one(node, aimer.random);
    if (input >= 0 && aimer.want_other(input)) return true;
  }
  return false;
}

int32_t Invariant::blame_one(const Node& node, Random& random) const {
  if (node.count > 0) {
    const Operand& item = network_.operands[node.first + random.below(node.count)];
    return item.weight == 0 ? -1 : item.node;
  }
  thread_local std::vector<int32_t> inputs;
  inputs.clear();
  blame(node, inputs);
  std::erase_if(inputs, [&](int32_t input) { return network_.nodes[input].op == Op::Constant; });
  return inputs.empty() ? -1 : inputs[random.below(inputs.size())];
}

}  // namespace noodle
