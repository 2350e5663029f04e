// Grounding of ["sum_by", Generator, Key, Low, High, Wanted, Item]: the sum of the items whose key is the
// wanted one. The sums for all keys share their items, so a sum over each of many lists costs no more than
// one.
#include <set>

#include "model/grounder.hpp"

namespace noodle {
namespace {

enum { kGenerator, kKey, kLow, kHigh, kWanted, kItem };

void find_locals(const Term& term, std::set<std::string>& names) {
  if (term.text == "local" && !term.items.empty()) names.insert(term[0].text);
  for (const Term& part : term.items) find_locals(part, names);
}

}  // namespace

// Gives the first bucket. Within the items, `key_local` stands for their own key.
int32_t Grounder::scatter(const Term& term, const std::string* key_local) {
  std::set<std::string> read;
  find_locals(term[kItem], read);
  Values context{key_local != nullptr};
  for (const auto& [name, value] : locals_)
    if (read.contains(*name) && !(key_local && *name == *key_local))
      context.insert(context.end(), {value.value, value.node});
  if (const auto known = first_buckets_.find({&term, context}); known != first_buckets_.end())
    return known->second;

  std::vector<std::pair<int32_t, int32_t>> pairs;
  generate({.items = {term[kGenerator]}}, 0, [&] {
    const Ground key = expression(term[kKey]);
    if (key_local) locals_.emplace_back(key_local, key);
    const int32_t value = node_of(guarded(term[kItem], &Grounder::expression));
    if (key_local) locals_.pop_back();
    pairs.emplace_back(node_of(key), value);
  });
  const Range keys{number(term[kLow]), number(term[kHigh])};
  const auto first = int32_t(network_.nodes.size() + pairs.size()) + 1;
  const int32_t detail = network_.add_detail(Buckets{keys, first});
  std::vector<Operand> items;
  for (const auto& [key, value] : pairs)
    items.push_back({make({.op = Op::Item, .a = key, .b = value, .detail = detail}), first});
  const int32_t all = make({.op = Op::Scatter, .detail = detail}, items);
  for (Int key = keys.low; key <= keys.high; ++key)
    make({.op = Op::Bucket, .c = all, .detail = detail, .k = key});
  return first_buckets_[{&term, context}] = first;
}

Ground Grounder::sum_by(const Term& term) {
  const Ground wanted = expression(term[kWanted]);
  const Range keys{number(term[kLow]), number(term[kHigh])};
  if (wanted.known() && !keys.holds(wanted.value))
    refuse("there is no list " + std::to_string(wanted.value) + " among " + std::to_string(keys.low) + ".." +
           std::to_string(keys.high));
  // A definition that a recurrence runs through needs only the items that count.
  if (!wanted.known() || is_defining_recurrence_ || keys.size() >= Int(1) << (kBucketBits - 1)) {
    std::vector<Ground> items;
    generate({.items = {term[kGenerator]}}, 0, [&] {
      const Ground counts = binary(Op::Equal, expression(term[kKey]), wanted);
      items.push_back(choice(counts, guarded(term[kItem], &Grounder::expression), {}));
    });
    return total(items);
  }
  const auto bucket = [&](int32_t first) { return Ground{0, int32_t(first + wanted.value - keys.low)}; };
  if (term[kWanted].text == "local" && !needs_fixed_key_.contains(&term)) {
    const size_t locals = locals_.size();
    const Origin origin = origin_;
    try {
      return bucket(scatter(term, &term[kWanted][0].text));
    } catch (const ModelError&) {
      // The items use the key where only parameters may stand. A true fault shows again below.
      needs_fixed_key_.insert(&term);
      locals_.resize(locals), origin_ = origin;
    }
  }
  return bucket(scatter(term, nullptr));
}

}  // namespace noodle
