// A built-in Lin–Kernighan search for symmetric costs: chains of reversals to variable depth. It runs no
// operator, but makes only moves that 2-opt could.
//
// As in Lin and Kernighan (1973), t1..t8 name the ends of the edges that are cut in turn. Each link
// of a chain looks up to four cuts ahead before it touches the tour, and is then made as reversals.
#include "search/neighbourhoods/chain_neighbourhood.hpp"

namespace noodle::tours {
namespace {

class LinKernighan final : public ChainNeighbourhood {
 public:
  LinKernighan(SearchState& search, const Member& member)
      : ChainNeighbourhood(search),
        account_(search.ledger.open({member.component, ""})),
        distance_(problem_.distance),
        near_(problem_.after),
        stems_(3 * near_.most() * near_.most() + 1) {
    if (!suits_reversals(problem_))
      throw std::invalid_argument("this needs symmetric costs, no routes and five stops");
  }

  void enter() override {
    search_.work_on(account_);
    ChainNeighbourhood::enter();
  }

 private:
  bool improve(int t1) override {
    for (int t2 : {tour_.beside(t1, true), tour_.beside(t1, false)})
      if (chain(t1, t2)) return true;
    return false;
  }

  // A double bridge between cities that lie near each other, made of reversals.
  void kick(int first) override {
    int cuts[4] = {first};
    for (int i = 1; i < 4; ++i) {
      cuts[i] = wander(cuts[0]);
      while (std::find(cuts, cuts + i, cuts[i]) != cuts + i) cuts[i] = tour_.next(cuts[i]);
    }
    const int origin = cuts[0];
    std::ranges::sort(cuts, {}, [&](int city) { return tour_.steps(origin, city); });
    const auto [a, b, c, d] = cuts;
    const int a2 = tour_.next(a), b2 = tour_.next(b), c2 = tour_.next(c), d2 = tour_.next(d);
    exchange(a, a2, d, d2);
    exchange(a, d, c2, c);
    exchange(d, c, b2, b);
    exchange(c, b, a2, d2);
    for (int city : {a, a2, b, b2, c, c2, d, d2}) wake(city);
  }

  static constexpr int kDepth = 10;   // links in a chain
  static constexpr int kWander = 50;  // steps among candidates between the cuts of a kick
  static constexpr int kWorkOfStem = 22, kWorkOfFourthCut = 18;

  enum class Shape { None, Reversal, TwoNested, TwoAdjacent, Transposition };
  // The first three cuts of a link. They reverse the cities of ranks `low` up to `high`, which
  // tells on which side of t7 a fourth cut must fall. A plain reversal repeats t3 and t4.
  struct Stem {
    Shape shape = Shape::None;
    int t3 = 0, t4 = 0, t5 = 0, t6 = 0, low = 0, high = 0;
    Cost gain = 0;
  };
  struct Link {
    Stem stem;
    int t7 = 0, t8 = 0;  // t5 and t6 again if there is no fourth cut
    Cost gain = 0;       // of the whole chain, before the edge back to t1 is paid for
    bool improves = false;
  };
  // Numbers the cities along the tour from t2, so that t1 comes last.
  template <bool ahead>
  struct Ranks {
    const Tour& tour;
    int origin;
    int operator()(const Tour::View& at) const {
      return tour.wrapped(ahead ? at.place - origin : origin - at.place);
    }
  };

  int wander(int city) {
    for (int step = 0; step < kWander; ++step) {
      const auto near = near_[city];
      city = near[search_.random.below(near.size())].city;
    }
    search_.charge(6 * kWander);
    return city;
  }

  bool chain(int t1, int t2) {
    const List::Checkpoint start = list_.checkpoint();
    added_.clear();
    Cost gain = distance_(t1, t2);
    for (int depth = 1; depth <= kDepth; ++depth) {
      const Link link = best_link(t1, t2, gain);
      if (link.stem.shape == Shape::None ||
          (!link.improves && (depth == kDepth || !can_go_on(link.t8, link.gain))))
        break;
      make(t1, t2, link);
      t2 = link.t8;
      gain = link.gain;
      if (link.improves) {
        added_.add(t1, t2);
        wake_added();
        return true;
      }
    }
    list_.rollback(start);
    return false;
  }

  // The first link that shortens the tour, or else the one that leaves most gain.
  Link best_link(int t1, int t2, Cost gain) {
    search_.charge(200);
    return tour_.beside(t1, true) == t2 ? best_link<true>(t1, t2, gain) : best_link<false>(t1, t2, gain);
  }

  template <bool ahead>
  [[gnu::flatten]] Link best_link(int t1, int t2, Cost gain) {
    const Ranks<ahead> rank{tour_, tour_.place(t2)};
    Stem* end = stems_.data();
    if (const Link link = list_stems(t1, t2, gain, rank, end); link.improves) return link;
    for (const Stem* stem = stems_.data(); stem != end; ++stem) {
      search_.count_moves(1, kWorkOfStem);
      if (distance_.is_below(stem->t6, t1, stem->gain)) return {*stem, stem->t5, stem->t6, stem->gain, true};
    }
    return best_fourth_cut(t1, t2, rank, {stems_.data(), end});
  }

  // Returns an improving reversal if it meets one. Stems are written first and kept if valid,
  // since a branch on that would be mispredicted half of the time.
  template <bool ahead>
  Link list_stems(int t1, int t2, Cost gain, Ranks<ahead> rank, Stem*& end) {
    const int after_t2 = tour_.beside(t2, ahead);
    for (const auto& [t3, d23] : near_[t2]) {
      if (d23 >= gain) break;
      if (t3 == t1 || t3 == after_t2) continue;
      const Tour::View at3 = tour_.view(t3);
      const int rank3 = rank(at3);
      if (const int t4 = at3.beside(!ahead); !added_.holds(t3, t4)) {
        const Cost gain4 = gain - d23 + at3.edge(!ahead);
        search_.count_moves(1, kWorkOfStem);
        if (distance_.is_below(t4, t1, gain4))
          return {{Shape::Reversal, t3, t4, t3, t4}, t3, t4, gain4, true};
        for (const auto& [t5, d45] : near_[t4]) {
          if (d45 >= gain4) break;
          const Tour::View at5 = tour_.view(t5);
          const int rank5 = rank(at5);
          const bool within = rank5 < rank3, side = within == ahead;
          const int t6 = at5.beside(side);
          *end = {Shape::TwoNested, t3, t4, t5, t6, rank3 * !within, rank5, gain4 - d45 + at5.edge(side)};
          end += (t5 != t1) & (t6 != t4);
        }
      }
      if (const int t4 = at3.beside(ahead); !added_.holds(t3, t4)) {
        const Cost gain4 = gain - d23 + at3.edge(ahead);
        for (const auto& [t5, d45] : near_[t4]) {
          if (d45 >= gain4) break;
          const Tour::View at5 = tour_.view(t5);
          const bool within = rank(at5) < rank3;
          *end = {Shape::Transposition, t3, t4, t5, at5.beside(ahead), 0, 0, gain4 - d45 + at5.edge(ahead)};
          end += within;
          *end = {Shape::TwoAdjacent, t3, t4,    t5,
                  at5.beside(!ahead), 0,  rank3, gain4 - d45 + at5.edge(!ahead)};
          end += within & (t5 != t2);
        }
      }
    }
    return {};
  }

  template <bool ahead>
  Link best_fourth_cut(int t1, int t2, Ranks<ahead> rank, std::span<const Stem> stems) {
    Link best;
    int64_t evaluations = 0;
    for (const Stem& stem : stems) {
      if (added_.holds(stem.t5, stem.t6)) continue;
      for (const auto& [t7, d67] : near_[stem.t6]) {
        if (d67 >= stem.gain) break;
        const Tour::View at7 = tour_.view(t7);
        const bool side = (unsigned(rank(at7) - stem.low) < unsigned(stem.high - stem.low)) == ahead;
        const int t8 = at7.beside(side);
        const bool valid =
            (t7 != t1) & (t7 != t2) & (t7 != stem.t3) & (t7 != stem.t4) & (t7 != stem.t5) & (t8 != stem.t6);
        evaluations += valid;
        const Cost gain8 = (stem.gain - d67 + at7.edge(side)) & -Cost(valid);
        if (distance_.is_below(t8, t1, gain8) && valid) {
          search_.count_moves(evaluations, kWorkOfFourthCut);
          return {stem, t7, t8, gain8, true};
        }
        if (gain8 > best.gain && !added_.holds(t7, t8)) best = {stem, t7, t8, gain8, false};
      }
    }
    search_.count_moves(evaluations, kWorkOfFourthCut);
    return best;
  }

  bool can_go_on(int city, Cost gain) const { return near_[city][0].distance < gain; }

  void make(int t1, int t2, const Link& link) {
    const int t3 = link.stem.t3, t4 = link.stem.t4, t5 = link.stem.t5, t6 = link.stem.t6;
    added_.add(t2, t3);
    if (t5 != t3) added_.add(t4, t5);
    switch (link.stem.shape) {
      case Shape::None: break;
      case Shape::Reversal: exchange(t1, t2, t4, t3); break;
      case Shape::TwoNested:
        exchange(t1, t2, t4, t3);
        exchange(t1, t4, t6, t5);
        break;
      case Shape::TwoAdjacent:
        exchange(t1, t2, t6, t5);
        exchange(t2, t5, t3, t4);
        break;
      case Shape::Transposition:
        exchange(t1, t2, t3, t4);
        exchange(t1, t3, t6, t5);
        exchange(t3, t5, t2, t4);
        break;
    }
    if (link.t7 == t5) return;
    added_.add(t6, link.t7);
    exchange(t1, t6, link.t8, link.t7);
  }

  // The 2-opt move that turns a b ... c d into a c ... b d, whichever way the tour runs.
  void exchange(int a, int b, int c, int d) {
    if (b == c || a == d) return;
    const Cost delta = distance_(a, c) + distance_(b, d) - distance_(a, b) - distance_(c, d);
    search_.count_moves(1, 50);
    make_move({0, list_.score.length + delta},
              [&] { tour_.next(a) == b ? list_.reverse(b, c) : list_.reverse(c, b); });
  }

  const int account_;
  const Distances& distance_;
  const Candidates& near_;
  std::vector<Stem> stems_;
};

const bool defined = define_neighbourhood<LinKernighan>("lin-kernighan");

}  // namespace
}  // namespace noodle::tours
