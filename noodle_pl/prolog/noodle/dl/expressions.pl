:- module(noodle_expressions,
          [ check_expression/3,         % +Term, +Scope, -Expression
            check_fixed/3,              % +Term, +Scope, -Expression
            check_list/3,               % +Term, +Scope, -List
            check_generators/4,         % +Term, +Scope0, -Scope, -Generators
            fixed_list/3,               % +Term, +Scope, -List
            list_argument/2,            % +Arguments, -Term
            whole_dimension/6,          % +Scope, +Domain, -Generator, -Index, +N, -Next
            check_range/4,              % +Term, +Scope, -Low, -High
            check_local/2,              % +Term, -Name
            check_integer/1,            % +Integer
            range_name/2,               % +Term, -Name
            binary/1,                   % ?Operator
            mentions/2                  % +Expression, ?Part
          ]).
:- use_module('../io/syntax').
:- use_module('../io/faults').
:- use_module(decimals, [float_places/2, held_as/3]).
:- use_module(hooks).
:- use_module(list_expressions).
:- use_module(set_expressions).
:- use_module(library(apply), [maplist/3, foldl/6]).
:- use_module(library(lists), [member/2]).

/** <module> The expressions of NoodleDL

Resolves names and writes out short forms. The results are the forms of docs/exported-model.md as
terms: `["local", "I"]` is local('I'). Scope is scope(Model, Locals).
*/

%!  binary(?Operator) is nondet.

binary(+).  binary(-).  binary(*).  binary(div).  binary(mod).
binary(=).  binary(\=). binary(<).  binary(=<).   binary(>).   binary(>=).
binary(and). binary(or). binary(implies).

%!  mentions(+Expression, ?Part) is nondet.

mentions(Term, Term).
mentions(Term, Part) :-
    compound(Term),
    arg(_, Term, Argument),
    mentions(Argument, Part).

%!  check_expression(+Term, +Scope, -Expression) is det.

check_expression(Term, Scope, Expression) :-
    expression(Scope, Term, Expression).

expression(Scope, Term, Expression) :-
    (   form(Term, Scope, Checked)
    ->  Expression = Checked
    ;   misfit(Term, Kind, Expected),
        fault(Kind, Term, "~w", [Expected])
    ).

form(Number, _, Number) :-
    integer(Number),
    check_integer(Number).
form(Number, _, decimal(Digits, Places)) :-
    float(Number),
    float_places(Number, Places),
    held_as(Places, Number, Digits).
form('$VAR'(Name), scope(_, Locals), local(Name)) :-
    memberchk(Name, Locals).
form(Name, Scope, Element) :-
    atom(Name),
    element(Name, [], Name, Scope, Element).
form(Term, Scope, Element) :-
    Term = [](Indices, Name),
    atom(Name),
    is_list(Indices),
    element(Name, Indices, Term, Scope, Element).
form(Term, Scope, Expression) :-
    list_expression(Term, Scope, Expression).
form(Term, Scope, Expression) :-
    set_expression(Term, Scope, Expression).
form(-A0, Scope, 0 - A) :-
    expression(Scope, A0, A).
form(Term, Scope, Expression) :-
    compound(Term),
    compound_name_arguments(Term, Name, Arguments),
    function(Name, Arguments, Scope, Expression).

function(nth, [Position0, List0], Scope, nth(Position, List)) :- !,
    check_fixed(Position0, Scope, Position),
    check_list(List0, Scope, List).
function(Name, Arguments0, Scope, Expression) :-
    length(Arguments0, Arity),
    (   Arity == 2
    ->  binary(Name)
    ;   memberchk(Name/Arity, [abs/1, (not)/1, if/3])
    ),
    maplist(expression(Scope), Arguments0, Arguments),
    Expression =.. [Name|Arguments].
function(Name, Arguments, Scope, Expression) :-
    noodle_dl:usage(Name, function, _),
    noodle_dl:check(Name, Arguments, Scope, Expression).

%!  list_argument(+Arguments, -Term) is semidet.
%
%   Term is the list that a function's arguments give, perhaps in the short form.

list_argument([List], List).
list_argument([Generators, Item], [Item for Generators]) :-
    is_generator(Generators).

is_generator(_ in _).
is_generator(_ where _).
is_generator((_, _)).

misfit('$VAR'(_), existence, "no generator or index here gives this name a value") :- !.
misfit(Term, type, "expected an integer or a decimal") :-
    number(Term), !.
misfit(Term, type, "expected a number, not a list; a function such as sum makes one of a list") :-
    is_list(Term), !.
misfit(Term, syntax, "a generator cannot stand here; write several as (I in a, J in b)") :-
    is_generator(Term), !.
misfit(Term, syntax, Expected) :-
    compound(Term),
    compound_name_arity(Term, Name, _),
    hint(Name, Expected), !.
misfit(_, syntax, "expected an expression; an element of a table is written table[I, J]").

hint(/, "expected div, which rounds down; or multiply by a decimal, such as 0.5").
hint(//, "expected div").
hint(==, "expected =").
hint(=:=, "expected =").
hint(=\=, "expected \\=").
hint(\==, "expected \\=").
hint(if, "expected if(Condition, Then, Else)").
hint(nth, "expected nth(Position, List)").
hint(Name, "this constraint cannot be part of an expression") :-
    noodle_dl:usage(Name, (constraint), _).
hint(Name, Expected) :-
    noodle_dl:usage(Name, function, Usage),
    string_concat("expected ", Usage, Expected).

%!  check_integer(+Integer) is det.

check_integer(Integer) :-
    (   between(-0x8000000000000000, 0x7fffffffffffffff, Integer)
    ->  true
    ;   fault(type, Integer, "expected an integer that fits in 64 bits", [])
    ).

% A list may have no previous or next element, so such an index may lie outside its table.
element(Name, Indices0, Term, Scope, Element) :-
    array(Name, Scope, Kind, Domains),
    length(Domains, Expected),
    (   length(Indices0, Expected)
    ->  maplist(expression(Scope), Indices0, Indices),
        Plain =.. [Kind, Name, Indices],
        ( may_be_none(Indices, Scope) -> Element = if(1, Plain, 0) ; Element = Plain )
    ;   Domains == []
    ->  fault(type, Term, "expected no index, as ~w is a single number", [Name])
    ;   fault(type, Term, "expected one index for each dimension of ~w", [term([](Domains, Name))])
    ).

array(Name, scope(Model, _), Kind, Domains) :-
    (   memberchk(parameter(Name, Domains, _, _, _), Model)
    ->  Kind = (parameter)
    ;   memberchk(decision(Name, _, subsets(_), _), Model)
    ->  fault(type, Name, "expected a number, not a set; X in Set and size(Set) are numbers", [])
    ;   memberchk(lists(Name, _, _, _), Model)
    ->  fault(type, Name, "expected a number, not a list; X in List, size(List) and \c
                           sum(X in List, ...) are numbers", [])
    ;   (   memberchk(decision(Name, Domains, _, _), Model)
        ;   memberchk(derived(Name, Domains, _, _, _), Model)
        ;   Model = [_, ahead(Heads)|_],
            memberchk(Name-Domains, Heads)
        )
    ->  Kind = (variable)
    ;   memberchk(domain(Name, _, _, _), Model)
    ->  fault(type, Name, "expected a parameter or variable, but this is a domain", [])
    ;   fault(existence, Name, "expected a parameter or variable that is declared above", [])
    ).

%!  check_list(+Term, +Scope, -List) is det.
%
%   Term is a list, a comprehension or the name of an array.

check_list([Item0 for Generators0], Scope0, for(Generators, Item)) :- !,
    phrase(generators(Generators0, Scope0, Scope), Generators),
    expression(Scope, Item0, Item).
check_list(Items0, Scope, list(Items)) :-
    is_list(Items0), !,
    (   member(Item for Generator, Items0)
    ->  fault(syntax, Item for Generator,
              "a comprehension fills its list; write several generators as (I in a, J in b)", [])
    ;   maplist(expression(Scope), Items0, Items)
    ).
check_list(Name, Scope, for(Generators, Element)) :-
    atom(Name),
    array(Name, Scope, Kind, Domains),
    Domains \== [], !,
    foldl(whole_dimension(Scope), Domains, Generators, Indices, 1, _),
    Element =.. [Kind, Name, Indices].
check_list(Term, _, _) :-
    fault(type, Term, "expected a list: [A, B], [X for Generators] or the name of an array", []).

%!  whole_dimension(+Scope, +Domain, -Generator, -Index, +N, -Next) is det.
%
%   Generator runs Index, the Nth that has no name, over Domain.

whole_dimension(Scope, Domain, in(Local, Low, High), local(Local), N, Next) :-
    format(atom(Local), '#index~d', [N]),
    check_range(Domain, Scope, Low, High),
    Next is N + 1.

%!  check_generators(+Term, +Scope0, -Scope, -Generators) is det.

check_generators(Term, Scope0, Scope, Generators) :-
    phrase(generators(Term, Scope0, Scope), Generators).

generators((First, Rest), Scope0, Scope) --> !,
    generators(First, Scope0, Scope1),
    generators(Rest, Scope1, Scope).
generators(Generator where Condition0, Scope0, Scope) --> !,
    generators(Generator, Scope0, Scope),
    { check_fixed(Condition0, Scope, Condition) },
    [where(Condition)].
generators(Name in Range, scope(Model, Locals), scope(Model, [Local|Locals])) --> !,
    { check_local(Name, Local),
      check_range(Range, scope(Model, Locals), Low, High) },
    [in(Local, Low, High)].
generators(Term, _, _) -->
    { fault(syntax, Term, "expected a generator: I in Domain, perhaps with where Condition", []) }.

%!  check_local(+Term, -Name) is det.
%
%   Term names the index of a loop.

check_local('$VAR'(Name), Name) :-
    atom(Name), !.
check_local('$VAR'(anonymous(N)), Name) :- !,
    format(atom(Name), '#~w', [N]).
check_local(Term, _) :-
    fault(syntax, Term, "expected the name of an index, which starts in upper case", []).

%!  check_range(+Term, +Scope, -Low, -High) is det.

check_range(Low0..High0, Scope, Low, High) :- !,
    check_fixed(Low0, Scope, Low),
    check_fixed(High0, Scope, High).
check_range(Name, scope(Model, _), Low, High) :-
    memberchk(domain(Name, Low, High, _), Model), !.
check_range(Term, Scope, _, _) :-
    ( Term = pairs(_) ; Term = pairs(_, _, _) ; is_about_list(Term, Scope) ), !,
    fault(type, Term, "expected a domain; only sum, count, max, forall and exists run over a \c
                       list variable", []).
check_range(Term, _, _, _) :-
    fault(existence, Term, "expected Low..High, or a domain that is declared above", []).

%!  range_name(+Term, -Name) is det.
%
%   A domain's name. One written in place is named by its text.

range_name(Range, Name) :-
    (   Range = _.._
    ->  format(atom(Name), '~W', [Range, [numbervars(true), module(noodle_expressions)]])
    ;   Name = Range
    ).

%!  check_fixed(+Term, +Scope, -Expression) is det.
%
%   As check_expression/3, where only parameters may be used.

check_fixed(Term, Scope, Expression) :-
    expression(Scope, Term, Expression),
    fixed(Term, Expression).

%!  fixed_list(+Term, +Scope, -List) is det.

fixed_list(Term, Scope, List) :-
    check_list(Term, Scope, List),
    fixed(Term, List).

fixed(Term, Expression) :-
    (   mentions(Expression, variable(Name, _))
    ->  fault(type, Term, "expected parameters only, but ~w is a variable", [Name])
    ;   true
    ).
