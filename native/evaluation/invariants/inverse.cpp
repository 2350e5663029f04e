// inverse: the first array's values differ, and the second leads back from each. Presolve then defines
// the second, as it does wherever a model spells this out.
#include "model/grounder.hpp"

namespace noodle {
namespace {

void post(Grounder& grounder, const Term& term) {
  const Array &forth = grounder.array(term[0].text), &back = grounder.array(term[1].text);
  const auto& domains = grounder.network().domains;
  if (domains[forth.domain].range != back.axes[0].range ||
      domains[back.domain].range != forth.axes[0].range || forth.size != back.size)
    grounder.refuse("inverse needs two arrays of one length, each with the other's indices as its domain");
  std::vector<Ground> images;
  for (int32_t i = 0; i < forth.size; ++i) images.push_back({0, forth.first + i});
  grounder.post(
      grounder.over({.op = Op::AllDifferent, .detail = grounder.network().add_detail(Quotas{})}, images));
  for (int32_t i = 0; i < forth.size; ++i)
    grounder.post(
        grounder.binary(Op::NotEqual, grounder.element_at(back, images[i]), {forth.axes[0].range.low + i}));
}

const bool defined = define_constraint("inverse", post);

}  // namespace
}  // namespace noodle
