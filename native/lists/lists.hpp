// Lists that share no element, with symbolic edits and checkpoints that nest.
//
// The latest edit is a draft: it names the pieces of the old lists that make up the new ones, in O(1), and
// can be priced from summaries of those. It is laid out in arrays only when something reads it.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "common/integers.hpp"

namespace noodle {

constexpr int32_t kOut = -1;  // the list of an element that is in none

// Of an element; or else the gap before that position.
struct Place {
  int32_t list = kOut, position = 0;
};

// What has changed since its owner last looked: lists by number, and then the elements that are in none.
class Changed {
 public:
  void mark(int32_t item) {
    if (size_t(item) >= marked_.size()) marked_.resize(2 * item + 1);
    if (!std::exchange(marked_[item], 1)) items.push_back(item);
  }
  void clear() {
    for (int32_t item : items) marked_[item] = 0;
    items.clear();
  }
  std::vector<int32_t> items;

 private:
  std::vector<char> marked_;
};

class Lists {
 public:
  using List = std::vector<int32_t>;
  // Positions of one list; or, from no list, the one element `first`.
  struct Piece {
    int32_t list, first, last;
    int32_t reversed = false;  // as wide as the others, so that a piece is copied in whole words
    int32_t size() const { return last - first + 1; }
  };
  struct Draft {
    int32_t list, count = 0;
    std::array<Piece, 5> held;
    std::span<const Piece> pieces() const { return {held.data(), size_t(count)}; }
  };

  Lists(int32_t elements, int32_t lists)
      : lists_(lists), places_(elements), versions_(lists), saved_at_(lists, -1) {}
  Lists(const Lists&) = delete;

  int32_t count() const { return int32_t(lists_.size()); }
  int32_t elements() const { return int32_t(places_.size()); }
  // An element that is new, and in no list.
  int32_t add_element() { return places_.emplace_back(), elements() - 1; }

  // These see all edits but the drafts.
  const List& operator[](int32_t list) const { return lists_[list]; }
  int32_t size(int32_t list) const { return int32_t(lists_[list].size()); }
  Place place(int32_t element) const { return places_[element]; }
  // The nth of a piece, as it will stand.
  int32_t nth(const Piece& piece, int32_t n) const {
    return piece.list == kOut ? piece.first
                              : lists_[piece.list][piece.reversed ? piece.last - n : piece.first + n];
  }
  std::span<const Draft> drafts() const { return {drafts_.data(), drafted_}; }
  void lay_out() {
    if (drafted_ > 0) lay_out_drafts();
  }

  // From one element to a later one of its list; or one element that is in none.
  std::optional<Piece> segment(int32_t first, int32_t last) {
    lay_out();
    const Place from = places_[first], to = places_[last];
    if (from.list == kOut && first == last) return Piece{kOut, first, first};
    if (from.list == kOut || from.list != to.list || from.position > to.position) return {};
    return Piece{from.list, from.position, to.position};
  }
  // Each leaves a draft. False if the gap is inside the piece, or the pieces overlap.
  bool move(Piece piece, Place gap);
  bool exchange(Piece one, Piece other);
  void redraft(std::span<const Draft> drafts);

  // These are laid out at once.
  void insert(int32_t element, Place gap);
  void erase(int32_t element);
  // Its elements must be in no other list.
  void assign(int32_t list, std::span<const int32_t> elements);
  void assign_all(const std::vector<List>& lists);
  const std::vector<List>& all() { return lay_out(), lists_; }

  size_t checkpoint() { return lay_out(), floor_ = journal_.size(); }
  void rollback(size_t checkpoint) {
    clock_ += has_edits();
    drafted_ = 0, floor_ = checkpoint;
    if (journal_.size() > checkpoint) restore_saved();
  }
  void commit();
  bool has_laid_out_edits() const { return !journal_.empty(); }
  bool has_edits() const { return drafted_ > 0 || has_laid_out_edits(); }

  // Each is equal at two moments only if the order is.
  Int version() const { return has_edits() ? clock_ : committed_; }
  Int version(int32_t list) const { return versions_[list]; }
  // It is told of all that is laid out from now on, and first of everything.
  void watch(Changed& changed);

 private:
  struct Saved {
    int32_t list, earlier;
    Int version;
    size_t begin;
  };
  // Clearing the old pieces would take as long as drafting the new.
  Draft& begin_draft(int32_t list) {
    Draft& draft = drafts_[drafted_++];
    return draft.list = list, draft.count = 0, draft;
  }
  static void add(Draft& draft, Piece piece) {
    draft.held[draft.count] = piece;
    draft.count += piece.size() > 0;
  }
  void replace(Piece old, const Piece* by);
  void lay_out_drafts();
  void save(int32_t list);
  void restore_saved();
  void fill(int32_t list, std::span<const int32_t> elements);
  void renumber(int32_t list, int32_t from);
  void tell(int32_t item) {
    for (Changed* each : watchers_) each->mark(item);
  }

  std::vector<List> lists_;
  std::vector<Place> places_;
  Values versions_;
  Int clock_ = 0, committed_ = 0;
  std::array<Draft, 2> drafts_{};
  size_t drafted_ = 0;
  std::array<List, 2> scratch_;

  // A list is saved whole, once for each checkpoint.
  std::vector<Saved> journal_;
  List saved_;
  std::vector<int32_t> saved_at_;
  size_t floor_ = 0;
  std::vector<Changed*> watchers_;
};

}  // namespace noodle
