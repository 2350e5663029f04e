#include "lists/sequence/sequence.hpp"

#include <numeric>
#include <ranges>

namespace noodle::sequence {

void Sequence::reset(std::vector<Value> values) {
  values_ = std::move(values);
  Lists::List all(values_.size());
  std::iota(all.begin(), all.end(), 0);
  lists_.emplace(int32_t(all.size()), 1).assign(0, all);
  lists_->commit();
  by_value_.clear(), frozen_.reset(), ++resets_;
}

auto Sequence::elements_of(Value value) const {
  for (size_t element = by_value_.size(); element < values_.size(); ++element)
    by_value_.emplace(values_[element], int32_t(element));
  const auto [first, last] = by_value_.equal_range(value);
  return std::ranges::subrange(first, last) | std::views::values;
}

Value Sequence::operator[](Index position) const {
  for (const Lists::Draft& draft : lists_->drafts())
    for (const Lists::Piece& piece : draft.pieces()) {
      if (position < piece.size()) return values_[lists_->nth(piece, position)];
      position -= piece.size();
    }
  return values_[(*lists_)[0][position]];
}

Index Sequence::position_of_element(int32_t element) const {
  const auto [list, at] = lists_->place(element);
  if (list == kOut) return kAbsent;
  for (const Lists::Draft& draft : lists_->drafts())
    for (Index before = 0; const Lists::Piece& piece : draft.pieces()) {
      if (piece.first <= at && at <= piece.last)
        return before + (piece.reversed ? piece.last - at : at - piece.first);
      before += piece.size();
    }
  return at;
}

Index Sequence::position_of(Value value) const {
  Index first = kAbsent;
  for (int32_t element : elements_of(value))
    if (const Index at = position_of_element(element); at != kAbsent && (first == kAbsent || at < first))
      first = at;
  return first;
}

std::vector<Index> Sequence::positions_of(Value value) const {
  std::vector<Index> found;
  for (int32_t element : elements_of(value))
    if (const Index at = position_of_element(element); at != kAbsent) found.push_back(at);
  std::ranges::sort(found);
  return found;
}

std::vector<Value> Sequence::values() const {
  std::vector<Value> all(size());
  for (Index at = 0; at < size(); ++at) all[at] = (*this)[at];
  return all;
}

std::shared_ptr<Sequence> Sequence::frozen() {
  if (std::exchange(frozen_version_, lists_->version()) != lists_->version() || !frozen_)
    frozen_ = std::make_shared<Sequence>(values());
  return frozen_;
}

void Sequence::apply(const Change& change) {
  lay_out();
  if (change.kind == Change::Kind::Remove) return lists_->erase((*lists_)[0][change.first]);
  if (change.kind == Change::Kind::Move)
    return void(lists_->move({0, change.first, change.last, change.flip}, {0, change.after + 1}));
  for (int32_t element : elements_of(change.value))
    if (lists_->place(element).list == kOut) return lists_->insert(element, {0, change.first});
  values_.push_back(change.value);
  lists_->insert(lists_->add_element(), {0, change.first});
}

// Elements that are no longer used are dropped once they are the greater part.
void Sequence::commit() {
  lists_->commit();
  if (lists_->elements() > 2 * Int(size()) + 100) reset(values());
}

}  // namespace noodle::sequence
