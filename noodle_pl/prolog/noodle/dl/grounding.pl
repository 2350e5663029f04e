:- module(noodle_grounding,
          [ new_context/3,              % +Instance, +Place, -Context
            context_instance/2,         % +Context, -Instance
            guarded/2,                  % +Context, -Guarded
            generate/3,                 % +Generators, +Context0, -Context
            ground_expression/3,        % +Context, +Expression, -Ground
            ground_list/3,              % +Context, +List, -Grounds
            ground_elements/5,          % +Context, +Locals, +Ranges, +Expression, -Grounds
            fold/3,                     % +Function, +Arguments, -Ground
            excess/4,                   % +Small, +Large, +Gap, -Excess
            scope/2,                    % +Grounds, -Variables
            owners/3,                   % +Context, +Grounds, -Owners
            direct_use/2                % +Ground, -Variable
          ]).
:- use_module('../io/faults').
:- use_module('../io/limits').
:- use_module(arithmetic).
:- use_module(hooks).
:- use_module(layout).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(solution_sequences), [call_nth/2]).

/** <module> Expressions meet their data

Turns the checked expressions of expressions.pl into the ground ones of arithmetic.pl. Whatever
depends on parameters alone becomes an integer.
*/

%!  new_context(+Instance, +Place, -Context) is det.
%!  context_instance(+Context, -Instance) is det.
%!  guarded(+Context, -Guarded) is det.
%
%   In a guarded context, an element whose variable index is outside its table reads as 0.

new_context(Instance, Place, context(Instance, [], Place, Blank)) :-
    (   Instance:size(Decisions, _)
    ->  compound_name_arity(Blank, values, Decisions)
    ;   true
    ).
context_instance(context(Instance, _, _, _), Instance).
guarded(context(Instance, Locals, _, Blank), context(Instance, Locals, guarded, Blank)).

with_local(Local, context(I, Locals, P, B), context(I, [Local|Locals], P, B)).

%!  generate(+Generators, +Context0, -Context) is nondet.

generate(Generators, Context0, Context) :-
    (   Generators = [_, in(_, _, _)|_]
    ->  check_fixed_ranges(Generators, Context0, 1)
    ;   true
    ),
    foldl(generator, Generators, Context0, Context).

% Refuses at once what counting step by step would take long to reach.
check_fixed_ranges(Generators, Context, Steps0) :-
    (   Steps0 > 0,
        Generators = [in(_, Low0, High0)|Rest],
        \+ sub_term(local(_), Low0-High0)
    ->  ground_expression(Context, Low0, Low),
        ground_expression(Context, High0, High),
        Steps is Steps0 * (High - Low + 1),
        check_fixed_ranges(Rest, Context, Steps)
    ;   check_limit(loops, Steps0)
    ).

generator(in(Name, Low0, High0), Context0, Context) :-
    ground_expression(Context0, Low0, Low),
    ground_expression(Context0, High0, High),
    count_loop(High - Low + 1),
    between(Low, High, Value),
    with_local(Name-Value, Context0, Context).
generator(where(Condition), Context, Context) :-
    ground_expression(Context, Condition, Truth),
    Truth \== 0.

%!  ground_elements(+Context, +Locals, +Ranges, +Expression, -Grounds) is det.
%
%   Expression at each index of a table, row by row.

ground_elements(Context0, Locals, Ranges, Expression0, Grounds) :-
    tabled(Expression0, Expression),
    findall(Ground,
            ( indices_offset(Ranges, Indices, _),
              pairs_keys_values(Pairs, Locals, Indices),
              foldl(with_local, Pairs, Context0, Context),
              ground_expression(Context, Expression, Ground) ),
            Grounds).

% A definition that picks from a long list must not scan it for each element.
tabled(Expression0, Expression) :-
    (   Expression0 = nth(Position, list(Items))
    ->  compound_name_arguments(Row, row, Items),
        Expression = nth(Position, row(Row))
    ;   Expression = Expression0
    ).

%!  ground_list(+Context, +List, -Grounds) is det.

ground_list(Context, list(Items), Grounds) :- !,
    maplist(ground_expression(Context), Items, Grounds).
ground_list(Context0, for(Generators, Item), Grounds) :-
    findall(Ground,
            ( generate(Generators, Context0, Context), ground_expression(Context, Item, Ground) ),
            Grounds).

%!  ground_expression(+Context, +Expression, -Ground) is det.

ground_expression(Context, Expression, Ground) :-
    (   integer(Expression)
    ->  Ground = Expression
    ;   compound_name_arguments(Expression, Function, Arguments),
        form(Function, Arguments, Context, Result),
        Ground = Result
    ).

form(local, [Name], context(_, Locals, _, _), Value) :- !,
    memberchk(Name-Value, Locals).
form(parameter, [Name, Indices], Context, Ground) :- !,
    context_instance(Context, Instance),
    once(Instance:table(Name, First, Ranges)),
    element(cell, Name, First, Ranges, Indices, Context, Ground).
form(variable, [Name, Indices], Context, Ground) :- !,
    context_instance(Context, Instance),
    once(( Instance:decision(Name, First, _, Ranges, _) ; Instance:derived(Name, First, Ranges) )),
    element(variable, Name, First, Ranges, Indices, Context, Ground).
form(if, [Condition0, Then0, Else0], Context, Ground) :- !,
    ground_expression(Context, Condition0, Condition),
    guarded(Context, Guarded),
    (   Condition == 0
    ->  ground_expression(Guarded, Else0, Ground)
    ;   integer(Condition)
    ->  ground_expression(Guarded, Then0, Ground)
    ;   maplist(ground_expression(Guarded), [Then0, Else0], [Then, Else]),
        Ground = if(Condition, Then, Else)
    ).
form(nth, [Position0, List], Context0, Ground) :- !,
    ground_expression(Context0, Position0, Position),
    (   Position >= 1,
        nth_item(List, Position, Context0, Context, Item)
    ->  ground_expression(Context, Item, Ground)
    ;   aggregate_all(count, item(List, Context0, _, _), Length),
        fault(data, "nth asks for item ~d of a list of ~d", [Position, Length])
    ).
form(Function, Arguments, Context, Ground) :-
    noodle_dl:ground_function(Function, Arguments, Context, Ground), !.
form(Function, [Left0, Right0], Context, Ground) :- !,
    ground_expression(Context, Left0, Left),
    (   integer(Left),
        decides(Function, Left, Value)
    ->  Ground = Value
    ;   ( Function == implies -> guarded(Context, RightContext) ; RightContext = Context ),
        ground_expression(RightContext, Right0, Right),
        fold(Function, [Left, Right], Ground)
    ).
form(Function, Arguments, Context, Ground) :-
    (   Arguments = [List], ( List = list(_) ; List = for(_, _) )
    ->  ground_list(Context, List, Items)
    ;   ground_list(Context, list(Arguments), Items)
    ),
    fold(Function, Items, Ground).

nth_item(list(Items), Position, Context, Context, Item) :-
    nth1(Position, Items, Item).
nth_item(row(Row), Position, Context, Context, Item) :-
    arg(Position, Row, Item).
nth_item(for(Generators, Item), Position, Context0, Context, Item) :-
    call_nth(generate(Generators, Context0, Context), Position).

item(list(Items), Context, Context, Item) :-
    member(Item, Items).
item(row(Row), Context, Context, Item) :-
    arg(_, Row, Item).
item(for(Generators, Item), Context0, Context, Item) :-
    generate(Generators, Context0, Context).

decides(and, 0, 0).
decides(or, Left, 1) :- Left \== 0.
decides(implies, 0, 1).

%!  fold(+Function, +Arguments, -Ground) is det.

fold(Function, Arguments, Ground) :-
    (   memberchk(Function, [div, mod]), Arguments = [_, 0]
    ->  fault(data, "the divisor of ~w is 0", [Function])
    ;   memberchk(Function, [min, max]), Arguments == []
    ->  fault(data, "~w needs at least one item, but its list is empty", [Function])
    ;   maplist(integer, Arguments)
    ->  noodle_dl:operate(Function, Arguments, Ground)
    ;   Ground = apply(Function, Arguments)
    ).

%!  excess(+Small, +Large, +Gap, -Excess) is det.
%
%   Excess is the ground expression for how far Small must fall to be at least Gap below Large.

excess(Small, Large, Gap, Excess) :-
    fold(-, [Small, Large], Difference),
    fold(+, [Difference, Gap], Distance),
    fold(max, [0, Distance], Excess).

element(Store, Name, First, Ranges, Indices0, Context, Ground) :-
    maplist(ground_expression(Context), Indices0, Indices),
    axes(Ranges, Indices, Name, First, Base, Axes),
    Context = context(Instance, _, Place, _),
    (   Axes == [], Store == cell
    ->  once(Instance:cell(Base, Ground))
    ;   Axes == []
    ->  Ground = v(Base)
    ;   Place == guarded
    ->  Ground = element(Store, Base, Axes, zero)
    ;   maplist(stays_inside(Context, Name), Axes),
        Ground = element(Store, Base, Axes, fault(Place, Name))
    ).

axes([], [], _, Base, Base, []).
axes([Low-High|Ranges], [Index|Indices], Name, Base0, Base, Axes) :-
    element_count(Ranges, Stride),
    (   \+ integer(Index)
    ->  Axes = [axis(Index, Low, High, Stride)|Rest],
        Base1 = Base0
    ;   between(Low, High, Index)
    ->  Axes = Rest,
        Base1 is Base0 + (Index - Low) * Stride
    ;   fault(data, Name, "the index ~d lies outside ~d..~d", [Index, Low, High])
    ),
    axes(Ranges, Indices, Name, Base1, Base, Rest).

stays_inside(Context, Name, axis(Index, Low, High, _)) :-
    (   possible_value(Context, Index, Value),
        \+ between(Low, High, Value)
    ->  fault(data, Name, "an index that depends on variables can be ~d, outside ~d..~d; \c
                           narrow its domain, or guard it with if or implies", [Value, Low, High])
    ;   true
    ).

% An index with too many cases to try, or with a derived variable, is checked when it is read.
possible_value(context(Instance, _, _, _), v(Variable), Value) :- !,
    Instance:bounds(Variable, Low, High),
    member(Value, [Low, High]).
possible_value(context(Instance, _, _, Blank), Index, Value) :-
    scope([Index], Variables),
    maplist(range_of(Instance), Variables, Ranges),
    element_count(Ranges, Cases),
    Cases =< 4096,
    indices_offset(Ranges, Values, _),
    maplist(assign(Blank), Variables, Values),
    value_of(valuation(Instance, Blank, _), Index, Value).

range_of(Instance, Variable, Low-High) :-
    Instance:bounds(Variable, Low, High).

assign(Values, Variable, Value) :-
    arg(Variable, Values, Value).

%!  scope(+Grounds:list, -Variables:ordset) is det.

scope(Grounds, Variables) :-
    findall(Variable, ( member(Ground, Grounds), direct_use(Ground, Variable) ), Repeated),
    sort(Repeated, Variables).

%!  owners(+Context, +Grounds:list, -Owners:ordset) is det.
%
%   The scope, with each cell replaced by its set.

owners(Context, Grounds, Owners) :-
    scope(Grounds, Variables),
    context_instance(Context, Instance),
    (   Instance:cell_of(_, _)
    ->  maplist(owner(Instance), Variables, Repeated),
        sort(Repeated, Owners)
    ;   Owners = Variables
    ).

owner(Instance, Variable, Owner) :-
    ( Instance:cell_of(Variable, Set) -> Owner = Set ; Owner = Variable ).

%!  direct_use(+Ground, -Variable) is nondet.

direct_use(v(Variable), Variable).
direct_use(apply(_, Arguments), Variable) :-
    member(Argument, Arguments),
    direct_use(Argument, Variable).
direct_use(if(Condition, Then, Else), Variable) :-
    direct_use(apply(if, [Condition, Then, Else]), Variable).
direct_use(element(_, _, Axes, _), Variable) :-
    member(axis(Index, _, _, _), Axes),
    direct_use(Index, Variable).
direct_use(element(variable, Base, Axes, _), Variable) :-
    foldl(along, Axes, Base, Variable).

along(axis(_, Low, High, Stride), Base, Position) :-
    between(Low, High, Index),
    Position is Base + (Index - Low) * Stride.
