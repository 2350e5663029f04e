#include "lists/lists.hpp"

namespace noodle {

// Drafts the list of `old`, which may be empty, with another piece or nothing in its place.
void Lists::replace(Piece old, const Piece* by) {
  if (old.list == kOut) return;
  Draft& draft = begin_draft(old.list);
  add(draft, {old.list, 0, old.first - 1});
  if (by) add(draft, *by);
  add(draft, {old.list, old.last + 1, size(old.list) - 1});
}

bool Lists::move(Piece piece, Place gap) {
  const int32_t list = piece.list, at = gap.position;
  if (list == gap.list && list != kOut && at > piece.first && at <= piece.last) return false;
  const bool stays = list == gap.list && (list == kOut || at == piece.first || at == piece.last + 1);
  if (stays && (!piece.reversed || piece.size() == 1)) return true;
  ++clock_;
  if (stays) return replace(piece, &piece), true;
  if (list != gap.list) return replace(piece, nullptr), replace({gap.list, at, at - 1}, &piece), true;
  Draft& draft = begin_draft(list);
  add(draft, {list, 0, std::min(at, piece.first) - 1});
  add(draft, {list, piece.last + 1, at - 1});
  add(draft, piece);
  add(draft, {list, at, piece.first - 1});
  add(draft, {list, std::max(at, piece.last + 1), size(list) - 1});
  return true;
}

bool Lists::exchange(Piece one, Piece other) {
  if (one.list != other.list) return ++clock_, replace(one, &other), replace(other, &one), true;
  if (one.first > other.first) std::swap(one, other);
  if (one.last >= other.first) return false;
  if (one.list == kOut) return true;
  ++clock_;
  Draft& draft = begin_draft(one.list);
  add(draft, {one.list, 0, one.first - 1});
  add(draft, other);
  add(draft, {one.list, one.last + 1, other.first - 1});
  add(draft, one);
  add(draft, {one.list, other.last + 1, size(one.list) - 1});
  return true;
}

void Lists::redraft(std::span<const Draft> drafts) {
  ++clock_;
  drafted_ = std::ranges::copy(drafts, drafts_.begin()).out - drafts_.begin();
}

void Lists::lay_out_drafts() {
  const size_t count = std::exchange(drafted_, 0);
  const Int shown = clock_;
  for (size_t i = 0; i < count; ++i) {
    scratch_[i].clear();
    for (const Piece& piece : drafts_[i].pieces())
      for (int32_t n = 0; n < piece.size(); ++n) scratch_[i].push_back(nth(piece, n));
  }
  for (size_t i = 0; i < count; ++i)
    save(drafts_[i].list), fill(drafts_[i].list, scratch_[i]), versions_[drafts_[i].list] = shown;
  clock_ = shown;  // the order is the same as before
}

void Lists::save(int32_t list) {
  if (saved_at_[list] < Int(floor_)) {
    journal_.push_back(
        {list, std::exchange(saved_at_[list], int32_t(journal_.size())), versions_[list], saved_.size()});
    saved_.insert(saved_.end(), lists_[list].begin(), lists_[list].end());
  }
  versions_[list] = ++clock_;
  tell(list);
}

void Lists::fill(int32_t list, std::span<const int32_t> elements) {
  List& own = lists_[list];
  const auto same = int32_t(std::ranges::mismatch(own, elements).in1 - own.begin());
  const std::span<const int32_t> gone = std::span(own).subspan(same), come = elements.subspan(same);
  for (int32_t element : gone)
    if (places_[element].list == list) places_[element].position = -1;
  for (int32_t at = same; int32_t element : come) {
    if (places_[element].list == kOut) tell(count() + element);
    places_[element] = {list, at++};
  }
  for (int32_t element : gone)
    if (places_[element].position < 0) places_[element] = {}, tell(count() + element);
  own.resize(same);
  own.insert(own.end(), come.begin(), come.end());
}

void Lists::renumber(int32_t list, int32_t from) {
  for (int32_t at = from; at < size(list); ++at) places_[lists_[list][at]] = {list, at};
}

void Lists::insert(int32_t element, Place gap) {
  lay_out();
  save(gap.list);
  lists_[gap.list].insert(lists_[gap.list].begin() + gap.position, element);
  renumber(gap.list, gap.position);
  tell(count() + element);
}

void Lists::erase(int32_t element) {
  lay_out();
  const Place old = std::exchange(places_[element], {});
  if (old.list == kOut) return;
  save(old.list);
  lists_[old.list].erase(lists_[old.list].begin() + old.position);
  renumber(old.list, old.position);
  tell(count() + element);
}

void Lists::assign(int32_t list, std::span<const int32_t> elements) {
  lay_out();
  if (!std::ranges::equal(lists_[list], elements)) save(list), fill(list, elements);
}

void Lists::assign_all(const std::vector<List>& lists) {
  for (int32_t list = 0; list < count(); ++list) assign(list, lists[list]);
}

void Lists::restore_saved() {
  for (; journal_.size() > floor_; journal_.pop_back()) {
    const Saved& saved = journal_.back();
    fill(saved.list, std::span(saved_).subspan(saved.begin));
    versions_[saved.list] = saved.version, saved_at_[saved.list] = saved.earlier;
    saved_.resize(saved.begin);
    tell(saved.list);
  }
}

void Lists::commit() {
  if (!has_edits()) return;
  lay_out();
  for (const Saved& saved : journal_) saved_at_[saved.list] = -1;
  journal_.clear(), saved_.clear();
  floor_ = 0;
  committed_ = clock_;
}

void Lists::watch(Changed& changed) {
  if (!std::ranges::count(watchers_, &changed)) watchers_.push_back(&changed);
  for (int32_t item = 0; item < count() + elements(); ++item) changed.mark(item);
}

}  // namespace noodle
