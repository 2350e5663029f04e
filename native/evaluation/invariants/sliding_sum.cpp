// sliding_sum: one constraint for each window. Sums say it all, so it needs no kind of node.
#include "model/grounder.hpp"

namespace noodle {
namespace {

void post(Grounder& grounder, const Term& term) {
  const std::vector<Ground> items = grounder.list(term[0]);
  const Int width = grounder.number(term[1]), least = grounder.number(term[2]),
            most = grounder.number(term[3]);
  if (width < 1) grounder.refuse("the width of a sliding_sum must be at least 1");
  for (Int start = 0; start + width <= Int(items.size()); ++start) {
    const Ground sum = grounder.total(std::vector(items.begin() + start, items.begin() + start + width));
    grounder.post(grounder.total(
        {grounder.binary(Op::Excess, {least}, sum), grounder.binary(Op::Excess, sum, {most})}));
  }
}

const bool defined = define_constraint("sliding_sum", post);

}  // namespace
}  // namespace noodle
