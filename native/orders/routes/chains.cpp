#include "orders/routes/chains.hpp"

#include "common/partition.hpp"

namespace noodle {
namespace {

constexpr int kRounds = 4;  // of the links within one stop

class ChainFinder {
 public:
  ChainFinder(RouteModel& model, const std::vector<Arc>& samples, std::vector<ArcTerm>& fixed)
      : model_(model),
        network_(model.network),
        samples_(samples),
        fixed_(fixed),
        reader_(model),
        carried_(model.carried),
        linked_(network_.variables) {
    carried_.resize(network_.variables);
  }

  std::vector<char> run() {
    find_owners();
    link_within_stops();
    number_chains();
    orient();
    find_entries();
    close_within_stops();
    while (!check()) {
    }
    std::vector<char> passes(model_.stops());
    for (size_t number = 0; number < model_.chains.size(); ++number)
      for (int32_t stop = 0; stop < model_.stops() && model_.chains[number].is_sound; ++stop)
        passes[stop] |= sides_[number][stop] == (kIn | kOut);
    drop_unsound();
    return passes;
  }

 private:
  enum : char { kIn = 1, kOut = 2 };
  struct Fixed {
    ArcTerm* term;
    Relation relation;
  };

  template <class Visit>
  void each_relation(Visit visit) {
    for (Arc arc : samples_) {
      reader_.assume(arc);
      for (auto* terms : {&model_.leaving[arc.from], &model_.entering[arc.to]})
        for (ArcTerm& term : *terms) {
          if (term.field != kRelation || !term.is_summarised) continue;
          const Reducer::Verdict verdict = reader_.relate(term);
          term.is_summarised = verdict != Reducer::Unknown;
          if (verdict == Reducer::Holds) visit(term, arc);
        }
    }
  }

  static bool is_link(Difference each) { return std::min(each.plus, each.minus) >= 0; }

  // A symbol belongs to the stop that all the arcs which read it share.
  void find_owners() {
    std::vector<std::array<int32_t, 2>> shared(network_.variables, {-2, -2});
    is_on_arc_.resize(network_.variables);
    each_relation([&](const ArcTerm& term, Arc arc) {
      for (Difference each : reader_.relation.all) {
        if (is_link(each))
          linked_.join(each.plus, each.minus), is_on_arc_[each.plus] = is_on_arc_[each.minus] = 1;
        for (int32_t symbol : {each.plus, each.minus}) {
          if (symbol < 0 || arc.from == arc.to) continue;
          if (shared[symbol][0] == -2) shared[symbol] = {arc.from, arc.to};
          for (int32_t& stop : shared[symbol])
            if (stop != arc.from && stop != arc.to) stop = -1;
        }
      }
      if (term.defined >= 0) is_on_arc_[term.defined] = 1;
    });
    for (int32_t v = 0; v < network_.variables; ++v)
      if (is_on_arc_[v] && std::min(shared[v][0], shared[v][1]) == -1)
        carried_[v].stop = std::max(shared[v][0], shared[v][1]);
    for (int32_t stop = 0; stop < model_.stops(); ++stop)
      for (const auto* terms : {&model_.leaving[stop], &model_.entering[stop]})
        for (const ArcTerm& term : *terms)
          if (term.defined >= 0) carried_[term.defined].stop = stop;
  }

  void link_within_stops() {
    reader_.reducer.begin();
    for (ArcTerm& term : fixed_)
      if ((term.is_summarised = reader_.relate(term) == Reducer::Holds))
        relations_.push_back({&term, reader_.relation});
    for (int round = 0; round < kRounds; ++round)
      for (const auto& [term, relation] : relations_)
        for (Difference each : relation.all) {
          if (!is_link(each)) continue;
          const int32_t other = each.plus + each.minus - term->defined;
          if (term->defined >= 0 && carried_[term->defined].stop < 0)
            carried_[term->defined].stop = carried_[other].stop;
          const int32_t stop = carried_[each.plus].stop;
          if (term->defined >= 0 || (stop >= 0 && stop == carried_[each.minus].stop))
            linked_.join(each.plus, each.minus);
        }
  }

  void number_chains() {
    std::map<int32_t, int32_t> numbers, linkless;
    std::vector<int32_t> sizes(network_.variables);
    for (int32_t v = 0; v < network_.variables; ++v) sizes[linked_.find(v)] += is_on_arc_[v];
    for (int32_t v = 0; v < network_.variables; ++v)
      if (sizes[linked_.find(v)] > 1)
        carried_[v].chain = numbers.try_emplace(linked_.find(v), int32_t(numbers.size())).first->second;
    const Chain blank{.entries = std::vector<int32_t>(model_.stops(), -1),
                      .floors = Values(model_.stops(), kNever),
                      .caps = Values(model_.stops(), kLargest)};
    // So many would be no recurrences, but constraints that happen to read an arc.
    constexpr size_t kMostChains = 12;
    if (numbers.size() > kMostChains) numbers.clear(), carried_.assign(carried_.size(), {});
    model_.chains.assign(numbers.size(), blank);
    sides_.assign(numbers.size(), std::vector<char>(model_.stops()));
    // A variable that nothing links, such as a constant one, goes with the others of its recurrence.
    for (const Recurrence& recurrence : network_.recurrences) {
      int32_t chain = -1;
      for (int32_t v : recurrence.variables) chain = std::max(chain, carried_[v].chain);
      for (int32_t v : recurrence.variables) {
        if (carried_[v].chain < 0) carried_[v].chain = chain;
        if (chain >= 0) model_.chains[carried_[v].chain].is_defined = true;
      }
    }
  }

  // A chain flows from where it is fixed, towards what is defined, and so that its steps are upwards.
  void orient() {
    struct Votes {
      double direction = 0, anchor = 0, sign = 0, rise = 0;
      bool is_equation = false;
    };
    std::vector<Votes> votes(model_.chains.size());
    const auto note_sign = [&](const Relation& relation) {
      if (relation.defined < 0 || relation.all.empty() || carried_[relation.defined].chain < 0) return;
      votes[carried_[relation.defined].chain].sign += relation.all[0].minus == relation.defined ? 1 : -1;
    };
    each_relation([&](const ArcTerm& term, Arc arc) {
      const Relation& relation = reader_.relation;
      if (relation.all.empty() || arc.from == arc.to) return;
      const int32_t defined = std::max(term.defined, relation.defined),
                    some = std::max(relation.all[0].plus, relation.all[0].minus);
      if (carried_[some].chain < 0) return;
      Votes& own = votes[carried_[some].chain];
      const auto side = [&](int32_t symbol) {
        return carried_[symbol].stop == arc.to ? 1 : carried_[symbol].stop == arc.from ? -1 : 0;
      };
      note_sign(relation);
      if (defined >= 0)
        own.anchor += 1000 * side(defined);
      else if (relation.is_equation && !is_link(relation.all[0]))
        own.anchor += side(some);
      for (Difference each : relation.all) {
        if (!is_link(each) || side(each.minus) * side(each.plus) >= 0) continue;
        own.is_equation |= relation.is_equation;
        own.direction += side(each.minus);
        own.rise += side(each.minus) * double(each.offset);
      }
    });
    for (const Fixed& each : relations_) note_sign(each.relation);
    for (size_t number = 0; number < votes.size(); ++number) {
      const Votes& own = votes[number];
      Chain& chain = model_.chains[number];
      chain.forwards = (own.is_equation || own.anchor != 0 ? own.anchor : own.direction) >= 0;
      const bool falls = own.is_equation && own.rise != 0 && (own.rise < 0) == chain.forwards;
      chain.sign = (own.sign != 0 ? own.sign < 0 : falls) ? -1 : 1;
    }
  }

  // As source and raised symbol.
  Difference oriented(Difference each) const {
    const int32_t chain = carried_[std::max(each.plus, each.minus)].chain;
    return chain >= 0 && model_.chains[chain].sign < 0 ? Difference{each.minus, each.plus, each.offset}
                                                       : each;
  }

  void find_entries() {
    each_relation([&](const ArcTerm& term, Arc arc) {
      for (Difference each : reader_.relation.all) {
        const auto [source, raised, offset] = oriented(each);
        const int32_t number = carried_[std::max(source, raised)].chain;
        if (number < 0 || arc.from == arc.to) continue;
        Chain& chain = model_.chains[number];
        const int32_t up = chain.forwards ? arc.from : arc.to, down = arc.from + arc.to - up;
        if (source >= 0 && carried_[source].stop == up) {
          chain.is_limited |= raised < 0;
          sides_[number][up] |= kOut;
        }
        if (raised < 0) chain.is_limited = true;
        if (raised < 0 || carried_[raised].stop != down || (chain.is_defined && term.defined != raised))
          continue;
        if (source >= 0 && carried_[source].stop == up) sides_[number][down] |= kIn;
        chain.is_sound &= chain.entries[down] < 0 || chain.entries[down] == raised;
        chain.entries[down] = raised, carried_[raised].offset = 0;
      }
    });
  }

  bool is_entry(int32_t symbol) const {
    const Carried& own = carried_[symbol];
    return own.stop >= 0 && model_.chains[own.chain].entries[own.stop] == symbol;
  }
  bool may_raise(const Fixed& each, int32_t raised) const {
    return !model_.chains[carried_[raised].chain].is_defined || each.term->defined == raised;
  }

  void close_within_stops() {
    std::vector<std::pair<int32_t, Int>> caps;
    for (int32_t v = 0; v < network_.decisions; ++v) {
      if (carried_[v].chain < 0) continue;
      const Range range = divided(network_.bounds[v], model_.chains[carried_[v].chain].sign);
      carried_[v].floor = range.low, caps.emplace_back(v, range.high);
    }
    for (int round = 0; round < kRounds; ++round)
      for (const Fixed& each : relations_)
        for (Difference difference : each.relation.all) {
          const auto [source, raised, offset] = oriented(difference);
          if (!is_sayable(each, source, raised)) continue;
          if (raised < 0 && round == 0) caps.emplace_back(source, -offset);
          if (raised < 0 || !may_raise(each, raised) || (source >= 0 && is_entry(raised))) continue;
          Carried& own = carried_[raised];
          if (source < 0 || carried_[source].floor > kNever)
            own.floor = std::max(own.floor, (source < 0 ? 0 : carried_[source].floor) + offset);
          if (source >= 0 && carried_[source].offset > kNever)
            own.offset = std::max(own.offset, carried_[source].offset + offset);
        }
    for (int32_t v = 0; v < network_.variables; ++v) {
      Carried& own = carried_[v];
      if (own.chain >= 0 && is_entry(v)) model_.chains[own.chain].floors[own.stop] = own.floor;
      if (own.offset == kNever) own.stop = -1;
    }
    for (const auto& [symbol, cap] : caps)
      if (const Carried& own = carried_[symbol]; own.stop >= 0) {
        Chain& chain = model_.chains[own.chain];
        chain.caps[own.stop] = std::min(chain.caps[own.stop], cap - own.offset), chain.is_limited = true;
      }
  }

  bool is_sayable(const Fixed& each, int32_t source, int32_t raised) const {
    if (carried_[std::max(source, raised)].chain < 0) return false;
    if (raised < 0) return true;
    if (source >= 0 &&
        (carried_[source].chain != carried_[raised].chain || carried_[source].stop != carried_[raised].stop))
      return false;
    return each.relation.is_equation || (may_raise(each, raised) && (source < 0 || !is_entry(raised)));
  }

  // False if it has had to give up a chain.
  bool check() {
    const auto sound = [&] { return std::ranges::count(model_.chains, true, &Chain::is_sound); };
    const auto before = sound();
    Values record(2 * model_.fields());
    each_relation([&](ArcTerm& term, Arc arc) {
      reader_.clear(record.data());
      term.is_summarised = reader_.apply(term, arc, record.data());
    });
    for (Fixed& each : relations_)
      for (Difference difference : each.relation.all) {
        const auto [source, raised, offset] = oriented(difference);
        each.term->is_summarised &= is_sayable(each, source, raised) &&
                                    model_.chains[carried_[std::max(source, raised)].chain].is_sound;
      }
    std::vector<char> is_broken(network_.recurrences.size());
    const auto note = [&](const std::vector<ArcTerm>& terms) {
      for (const ArcTerm& term : terms)
        if (term.defined >= 0 && !term.is_summarised) is_broken[network_.nodes[term.defined].detail] = 1;
    };
    note(fixed_);
    std::ranges::for_each(model_.leaving, note), std::ranges::for_each(model_.entering, note);
    for (size_t i = 0; i < is_broken.size(); ++i)
      for (int32_t v : network_.recurrences[i].variables)
        if (is_broken[i] && carried_[v].chain >= 0) model_.chains[carried_[v].chain].is_sound = false;
    return sound() == before;
  }

  void drop_unsound() {
    std::vector<int32_t> numbers;
    for (int32_t kept = 0; const Chain& chain : model_.chains)
      numbers.push_back(chain.is_sound ? kept++ : -1);
    std::erase_if(model_.chains, [](const Chain& chain) { return !chain.is_sound; });
    for (Carried& each : carried_)
      if (each.chain >= 0) each.chain = numbers[each.chain];
  }

  RouteModel& model_;
  const Network& network_;
  const std::vector<Arc>& samples_;
  std::vector<ArcTerm>& fixed_;
  ArcReader reader_;
  std::vector<Carried>& carried_;
  Partition linked_;
  std::vector<char> is_on_arc_;
  std::vector<Fixed> relations_;
  std::vector<std::vector<char>> sides_;  // for each chain and stop: where it is linked
};

}  // namespace

std::vector<char> find_chains(RouteModel& model, const std::vector<Arc>& samples,
                              std::vector<ArcTerm>& fixed) {
  return ChainFinder(model, samples, fixed).run();
}

}  // namespace noodle
