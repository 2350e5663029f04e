:- module(noodle_critical,
          [ critical_variables/2        % +Valuation, -Variables
          ]).
:- use_module(arithmetic).
:- use_module(linear).
:- use_module(library(lists), [append/3, member/2, select/3]).
:- use_module(library(ordsets), [ord_subtract/3, ord_union/3]).

/** <module> What the objective depends on just now

From the objective, each max and min leads to the arguments that attain it. A decision leads to
whatever holds it up, through an inequality or a resource with no slack.
*/

%!  critical_variables(+Valuation, -Variables:ordset) is det.

critical_variables(Valuation, Variables) :-
    arg(1, Valuation, Instance),
    findall(Variable, ( Instance:objective(Objective), attains(Objective, Valuation, Variable) ),
            Found),
    spread(Found, Valuation, [], Variables).

spread(Found, Valuation, Known0, Known) :-
    sort(Found, Sorted),
    ord_subtract(Sorted, Known0, New),
    (   New == []
    ->  Known = Known0
    ;   ord_union(Known0, New, Known1),
        findall(Next,
                ( member(Variable, New),
                  behind(Variable, Valuation, Expression),
                  attains(Expression, Valuation, Next) ),
                Later),
        spread(Later, Valuation, Known1, Known)
    ).

attains(v(Variable), _, Variable).
attains(apply(Function, Arguments), Valuation, Variable) :-
    member(Argument, Arguments),
    (   memberchk(Function, [min, max])
    ->  value_of(Valuation, apply(Function, Arguments), Extreme),
        value_of(Valuation, Argument, Extreme)
    ;   true
    ),
    attains(Argument, Valuation, Variable).
attains(if(Condition, Then, Else), Valuation, Variable) :-
    ( value_of(Valuation, Condition, 0) -> Else \== 0, Branch = Else ; Branch = Then ),
    member(Part, [Condition, Branch]),
    attains(Part, Valuation, Variable).
attains(element(Store, Base, Axes, _), Valuation, Variable) :-
    (   member(axis(Index, _, _, _), Axes),
        attains(Index, Valuation, Variable)
    ;   Store == (variable),
        position(Axes, Valuation, Base, Variable)
    ).

behind(Variable, Valuation, Expression) :-
    arg(1, Valuation, Instance),
    (   Instance:definition(Variable, Definition)
    ->  (   Definition = recurrent(_, Expression)
        ->  \+ is_stuck(Valuation, Variable)
        ;   Expression = Definition
        )
    ;   Instance:constraint(_, _, Constraint, _),
        holds_up(Constraint, Variable, Valuation, Expression)
    ).

holds_up(violation(apply(max, [0, Excess])), Variable, Valuation, Other) :-
    arg(1, Valuation, Instance),
    linear(Instance, Excess, Terms, _),
    length(Terms, Count),
    Count =< 8,
    memberchk(v(Variable)-Weight, Terms),
    Weight < 0,
    value_of(Valuation, Excess, Value),
    Value >= 0,
    member(Other-Pull, Terms),
    Pull > 0.
holds_up(Resource, Variable, Valuation, Part) :-
    ( Resource = cumulative(Tasks, _), Times = none ; Resource = setups(Tasks, Times) ),
    arg(1, Valuation, Instance),
    select([Start, _, Demand|Kind], Tasks, Others),
    linear(Instance, Start, Terms, _),
    memberchk(v(Variable)-Weight, Terms),
    Weight > 0,
    member([Earlier, Duration, Needs|EarlierKind], Others),
    (   append(EarlierKind, Kind, [From, To])
    ->  memberchk(From-To-Setup, Times)
    ;   Setup = 0
    ),
    value_of(Valuation, apply(min, [Demand, Needs]), Least),
    Least > 0,
    value_of(Valuation, apply(sum, [Earlier, Duration, Setup]), Ready),
    value_of(Valuation, Start, Ready),
    member(Part, [Earlier, Duration, Needs]).
