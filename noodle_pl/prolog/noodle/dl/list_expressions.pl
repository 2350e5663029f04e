:- module(noodle_list_expressions,
          [ list_expression/3,          % +Term, +Scope, -Expression
            list_constraint/3,          % +Term, +Scope, -Constraint
            is_about_list/2,            % +Term, +Scope
            may_be_none/2,              % +Expression, +Scope
            list_part/3                 % ?Array, ?Part, ?Name
          ]).
:- use_module('../io/syntax').
:- use_module('../io/faults').
:- use_module(constraints).
:- use_module(expressions).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).

/** <module> Lists in NoodleDL

An array of lists is held in cells: each element's list, position, previous and next, and each
list's first, last and size. A checked model reads them as arrays, such as `route.previous`. Where
there is no such list or element, a cell holds the number below the first.

Loops over a list become loops over all the elements that it could hold.
*/

%!  list_part(?Array, ?Part, ?Name) is nondet.
%
%   Name is that of the array of these cells. The parts come in the order of a flat configuration.

list_part(Array, Part, Name) :-
    member(Part, [list, position, previous, next, first, last, size]),
    atom_concat('.', Part, Suffix),
    atom_concat(Array, Suffix, Name).

%!  may_be_none(+Expression, +Scope) is semidet.
%
%   Expression may pass on a cell of a list, perhaps through a derived variable.

may_be_none(Expression, scope(Model, _)) :-
    mentions(Expression, variable(Name, _)),
    memberchk(lists(_, _, _, _), Model),
    \+ memberchk(decision(Name, _, _, _), Model),
    !.

%!  is_about_list(+Term, +Scope) is semidet.
%
%   Term is a list variable or an array of them.

is_about_list(Term, Scope) :-
    named(Term, Scope, _, _).

% Which is one(Index), or `any` for a whole array.
named(Term, scope(Model, _), Name, Which) :-
    ( Term = [](Indices, Name) -> true ; Term = Name, Indices = [] ),
    atom(Name),
    memberchk(lists(Name, Domains, _, _), Model),
    (   Indices == []
    ->  ( Domains == [] -> Which = one(1) ; Which = any )
    ;   Indices = [Index], Domains = [_]
    ->  Which = one(Index)
    ;   fault(type, Term, "expected one index for each dimension of ~w",
              [term([](Domains, Name))])
    ).

% Their bounds, checked.
elements(Name, Scope, Low, High) :-
    Scope = scope(Model, _),
    memberchk(lists(Name, _, Universe, _), Model),
    check_range(Universe, Scope, Low, High).

lists(Name, Scope, Low, High) :-
    Scope = scope(Model, _),
    memberchk(lists(Name, Domains, _, _), Model),
    ( Domains = [Domain] -> check_range(Domain, Scope, Low, High) ; Low-High = 1-1 ).

cell(Array, Part, Index, Cell) :-
    once(list_part(Array, Part, Name)),
    (   mentions(Index, variable(_, _))
    ->  Cell = if(1, variable(Name, [Index]), 0)
    ;   Cell = variable(Name, [Index])
    ).

%!  list_expression(+Term, +Scope, -Expression) is semidet.

list_expression('#checked'(Expression), _, Expression) :- !.
list_expression(Term, Scope, Expression) :-
    Scope = scope(Model, _),
    memberchk(lists(_, _, _, _), Model),
    compound(Term),
    compound_name_arguments(Term, Function, Arguments),
    form(Function, Arguments, Scope, Expression),
    !.

form(in, [Element0, List], Scope, Condition) :-
    named(List, Scope, Name, Which),
    check_expression(Element0, Scope, Element),
    cell(Name, list, Element, Cell),
    holder(Name, Which, Scope, Cell, Condition).
form(Function, [List, Element0|Default], Scope, Expression) :-
    memberchk(Function-Part, [list_of-list, position-position, previous-previous, next-next]),
    named(List, Scope, Name, _),
    (   atom(List)
    ->  check_expression(Element0, Scope, Element),
        or_else(Default, Name, Part, Element, Scope, Expression)
    ;   fault(type, List, "expected ~w(~w, Element): an element's list needs no naming",
              [Function, Name])
    ).
form(Part, [List|Default], Scope, Expression) :-
    memberchk(Part, [first, last, size]),
    named(List, Scope, Name, Which),
    (   Which = one(Index0)
    ->  check_expression(Index0, Scope, Index),
        or_else(Default, Name, Part, Index, Scope, Expression)
    ;   fault(type, List, "expected one list, as in ~w(~w[V])", [Part, Name])
    ).
form(Function, Arguments, Scope, Expression) :-
    memberchk(Function, [sum, count, forall, exists, min, max]),
    list_argument(Arguments, [Item for Generators]),
    split(Generators, Scope, Before, Loop, Filters, After),
    (   Before \== []
    ->  append([Loop|Filters], After, Inner),
        nested(Function, Inner, Item, Whole),
        outer(Function, Outer),
        nested(Outer, Before, Whole, Term),
        check_expression(Term, Scope, Expression)
    ;   After \== []
    ->  nested(Function, After, Item, Whole),
        outer(Function, Outer),
        over_list(Outer, Loop, Filters, Whole, Scope, Expression)
    ;   over_list(Function, Loop, Filters, Item, Scope, Expression)
    ).

holder(_, one(Index0), Scope, Cell, Cell = Index) :-
    check_expression(Index0, Scope, Index).
holder(Name, any, Scope, Cell, Cell \= Low - 1) :-
    lists(Name, Scope, Low, _).

or_else([], Name, Part, Index, _, Cell) :-
    cell(Name, Part, Index, Cell).
or_else([Default0], Name, Part, Index, Scope, if(Cell = None, Default, Cell)) :-
    cell(Name, Part, Index, Cell),
    none(Part, Name, Scope, None),
    check_expression(Default0, Scope, Default).

none(Part, Name, Scope, None) :-
    (   memberchk(Part, [position, size])
    ->  None = 0
    ;   ( Part == list -> lists(Name, Scope, Low, _) ; elements(Name, Scope, Low, _) ),
        None = Low - 1
    ).

outer(Function, Outer) :-
    ( Function == count -> Outer = sum ; Outer = Function ).

% Loops

% Round the first generator that runs over a list. A filter is where(Condition).
split(Generators, Scope, Before, Loop, Filters, After) :-
    phrase(flat(Generators), All),
    append(Before, [Loop|Rest], All),
    Loop = (_ in Source),
    ( Source =.. [pairs, List|_] -> true ; List = Source ),
    is_about_list(List, Scope),
    \+ ( atom(Source), arg(1, Scope, Model), memberchk(domain(Source, _, _, _), Model) ),
    append(Filters, After, Rest),
    After \= [where(_)|_],
    !.

flat((First, Rest)) --> !, flat(First), flat(Rest).
flat(Generator where Condition) --> !, flat(Generator), [where(Condition)].
flat(Generator) --> [Generator].

nested(Function, [First|Rest], Item, Term) :-
    foldl(joined, Rest, First, Generators),
    Term =.. [Function, Generators, Item].

joined(where(Condition), Generators, Generators where Condition) :- !.
joined(Generator, Generators, (Generators, Generator)).

filtered(Otherwise, where(Condition), Item, if(Condition, Item, Otherwise)).

over_list(sum, Loop, Filters, Item0, Scope, Expression) :-
    foldl(filtered(0), Filters, Item0, Item),
    cases(Loop, Item, Scope, Cases),
    maplist(case_sum(Scope), Cases, Sums),
    ( Sums = [Expression] -> true ; Expression = sum(list(Sums)) ).
over_list(count, Loop, Filters, Item, Scope, Expression) :-
    over_list(sum, Loop, Filters, Item \= 0, Scope, Expression).
over_list(exists, Loop, Filters, Item, Scope, Count > 0) :-
    over_list(count, Loop, Filters, Item, Scope, Count).
over_list(forall, Loop, Filters, Item, Scope, Count = 0) :-
    over_list(sum, Loop, Filters, not(Item), Scope, Count).
over_list(max, Loop, Filters, Item0, Scope, max(list([0|Greatest]))) :-
    foldl(filtered(0), Filters, Item0, Item),
    cases(Loop, Item, Scope, Cases),
    maplist(case_max(Scope), Cases, Greatest).
over_list(min, Loop, _, _, _, _) :-
    fault(type, Loop, "min has no value on an empty list; write it over the domain, with if", []).

%   cases(+Loop, +Item, +Scope, -Cases) is det.
%
%   Each is case(Generators, Membership, Guards, Item), where Generators are checked. Membership is
%   in(Name, Which, Element) or `none`.

cases(Pair in Source, Item, Scope, Cases) :-
    Source =.. [pairs, List|Ends], !,
    named(List, Scope, Name, Which),
    (   ( Pair = From-To ; Pair = (From, To) ), memberchk(Ends, [[], [_, _]])
    ->  maplist(check_local, [From, To], [_, Local])
    ;   fault(syntax, Pair in Source, "expected A-B in pairs(List) or pairs(List, Start, End)", [])
    ),
    elements(Name, Scope, Low, High),
    Each = [in(Local, Low, High)],
    None = '#checked'(Low - 1),
    (   Ends = [Start, End]
    ->  replaced([From-previous(Name, To, Start)], Item, Inner),
        last_pair(Name, Which, Scope, Generators, Last),
        replaced([From-Last, To-End], Item, Final),
        Cases = [ case(Each, in(Name, Which, Local), [], Inner),
                  case(Generators, none, [Last \= None], Final) ]
    ;   replaced([From-previous(Name, To)], Item, Inner),
        Cases = [case(Each, in(Name, Which, Local), [previous(Name, To) \= None], Inner)]
    ).
cases(Element in List, Item, Scope, [case([in(Local, Low, High)], in(Name, Which, Local), [], Item)]) :-
    named(List, Scope, Name, Which),
    check_local(Element, Local),
    elements(Name, Scope, Low, High).

last_pair(Name, one(Index0), Scope, [], '#checked'(Last)) :-
    check_expression(Index0, Scope, Index),
    cell(Name, last, Index, Last).
last_pair(Name, any, Scope, [in('#list', Low, High)], '#checked'(Last)) :-
    lists(Name, Scope, Low, High),
    cell(Name, last, local('#list'), Last).

replaced(Pairs, Term0, Term) :-
    (   memberchk(Term0-Replacement, Pairs)
    ->  Term = Replacement
    ;   compound(Term0), Term0 \= '$VAR'(_)
    ->  compound_name_arguments(Term0, Functor, Parts0),
        maplist(replaced(Pairs), Parts0, Parts),
        compound_name_arguments(Term, Functor, Parts)
    ;   Term = Term0
    ).

inside([], Scope, Scope).
inside([in(Local, _, _)], scope(Model, Locals), scope(Model, [Local|Locals])).

guard(Condition, Item, if(Condition, Item, 0)).

% The sums of all lists share their items, which sum_by lets an engine see.
case_sum(Scope, case([Each], in(Name, one(Index0), Local), Guards, Item0), Sum) :- !,
    Sum = sum_by(Each, Key, Low, High, Index, Item),
    cell(Name, list, local(Local), Key),
    lists(Name, Scope, Low, High),
    check_expression(Index0, Scope, Index),
    foldl(guard, Guards, Item0, Item1),
    inside([Each], Scope, Inner),
    check_expression(Item1, Inner, Item).
case_sum(Scope, Case, Sum) :-
    case_items(Scope, Case, Generators, Item),
    ( Generators == [] -> Sum = Item ; Sum = sum(for(Generators, Item)) ).

case_max(Scope, Case, Greatest) :-
    case_items(Scope, Case, Generators, Item),
    (   Generators = [in(_, Low, High)]
    ->  Greatest = if(Low =< High, max(for(Generators, Item)), 0)
    ;   Greatest = Item
    ).

case_items(Scope, Case, Generators, Item) :-
    conditions(Scope, Case, Generators, Inner, Conditions, Item0),
    foldl(guard, Conditions, Item0, Item1),
    check_expression(Item1, Inner, Item).

conditions(Scope, case(Generators, Membership, Guards, Item), Generators, Inner, Conditions, Item) :-
    inside(Generators, Scope, Inner),
    (   Membership = in(Name, Which, Local)
    ->  cell(Name, list, local(Local), Cell),
        holder(Name, Which, Scope, Cell, Held),
        append(Guards, ['#checked'(Held)], Conditions)
    ;   Conditions = Guards
    ).

%!  list_constraint(+Term, +Scope, -Constraint) is semidet.
%
%   Term is `partition` of lists, or a comprehension that runs over one.

list_constraint([Item for Generators], Scope, Constraint) :-
    split(Generators, Scope, Before, Loop, Filters, After),
    (   Before \== []
    ->  append([Loop|Filters], After, Rest),
        nested(forall, Rest, Item, Inner),
        nested(forall, Before, Inner, Term),
        check_constraint(Term, Scope, Constraint)
    ;   ( After == [] -> Whole = Item ; nested(forall, After, Item, Whole) ),
        ( is_list(Whole) -> Body = forall(Whole) ; Body = Whole ),
        foldl(implied, Filters, Body, Filtered),
        cases(Loop, Filtered, Scope, Cases),
        maplist(case_constraint(Scope), Cases, Constraints),
        Constraint = all(Constraints)
    ).
list_constraint(Term, Scope, each([in('#element', Low, High)], holds(Condition))) :-
    Term =.. [partition, Name|Whole],
    atom(Name),
    is_about_list(Name, Scope),
    elements(Name, Scope, Low, High),
    cell(Name, list, local('#element'), Cell),
    none(list, Name, Scope, None),
    (   Whole = [Range]
    ->  check_range(Range, Scope, From, To)
    ;   Whole == []
    ->  From-To = Low-High
    ;   fault(syntax, Term, "expected partition(Lists) or partition(Lists, Domain)", [])
    ),
    (   From-To == Low-High
    ->  Condition = (Cell \= None)
    ;   Condition = if(From =< local('#element') and local('#element') =< To,
                       Cell \= None, Cell = None)
    ).

implied(where(Condition), Item, Condition implies Item).

case_constraint(Scope, Case, Constraint) :-
    conditions(Scope, Case, Generators, Inner, Conditions, Item0),
    foldl(given, Conditions, Item0, Item1),
    check_expression(Item1, Inner, Item),
    ( Generators == [] -> Constraint = holds(Item) ; Constraint = each(Generators, holds(Item)) ).

given(Condition, Item, Condition implies Item).
