:- module(noodle_bodies,
          [ check_body/4                % +Term, -Body, +State0, -State
          ]).
:- use_module('../io/faults').
:- use_module(types).
:- use_module(lookups).
:- use_module(arithmetic_atoms).
:- use_module(formula_atoms).
:- use_module(set_atoms).
:- use_module(hooks).
:- use_module('../io/loading').
:- use_folder(atoms).
:- use_module('../dl/expressions', [mentions/2, range_name/2]).
:- use_module(library(apply), [foldl/4, foldl/5, foldl/6, partition/4]).
:- use_module(library(lists), [append/2, append/3, list_to_set/2, member/2, same_length/2]).

/** <module> The atoms and combinators of NoodleQL

Checks each against the model and the bindings before it. A checked body is a list of
atom(Kind, Target, Arguments, Bodies). The grammar rules here thread the state of types.pl.
*/

%   usage(?Name, ?Role, ?Usage)

usage(constraint,        selector,   "constraint(Type, A, B)").
usage(variable,          selector,   "variable(Array, Index, T) or variable(Index, T)").
usage(value,             selector,   "value(T, D)").
usage(constant,          selector,   "constant(Domain, D)").
usage(is_satisfied,      selector,   "is_satisfied(Type, A, B)").
usage(is_violated,       selector,   "is_violated(Type, A, B)").
usage(member,            selector,   "member(U, S)").
usage(decreasing,        selector,   "decreasing(Type, Move)").
usage(preserving,        selector,   "preserving(Type, Move)").
usage(increasing,        selector,   "increasing(Type, Move)").
usage(holds,             selector,   "holds(Expression)").
usage(ensuring,          finish,     "ensuring(Expression) or ensuring(satisfied(Type))").
usage(add,               modifier,   "add(S, V)").
usage(drop,              modifier,   "drop(S, U)").
usage(transfer,          modifier,   "transfer(S, U, T)").
usage(set,               modifier,   "set(T, D)").
usage(swap,              modifier,   "swap(A, B), or swap(S, U, V, T) for sets").
usage(swap_values,       modifier,   "swap_values(A, B)").
usage(flip,              modifier,   "flip(T, D1, D2)").
usage(parallel,          modifier,   "parallel([Move, ...]), of set(T, D) and swap(A, B)").
usage(ascending,         selector,   "ascending(Key, Selector)").
usage(for_each,          combinator, "for_each(Selector, Body)").
usage(bfs_over,          combinator, "bfs_over(Type, Root, From-To, Body)").
usage(bfs_over_inverted, combinator, "bfs_over_inverted(Type, Root, From-To, Body)").
usage(iterate,           combinator, "iterate(Prev-Cur, Start, Body)").
usage(iterate_reversed,  combinator, "iterate_reversed(Prev-Cur, Start, Body)").
usage(;,                 combinator, "A ; B").
usage(Name, Role, Usage) :- noodle_ql:usage(Name, Role, Usage).

%!  check_body(+Term, -Body, +State0, -State) is det.
%
%   Post-conditions go to the end of their conjunction, and so see all that it binds.

check_body(true, []) --> !.
check_body((First, Rest), Body) --> !,
    { phrase(conjuncts((First, Rest)), Terms),
      partition(is_postcondition, Terms, Last, Others),
      append(Others, Last, Ordered) },
    foldl(check_body, Ordered, Bodies),
    { append(Bodies, Body) }.
check_body(Term, Body) -->
    at_atom(Term),
    (   { compound(Term), compound_name_arguments(Term, Name, Arguments) },
        (   noodle_ql:check(Name, Arguments, Body)
        ;   set_atom(Name, Arguments, Body)
        ;   formula_atom(Name, Arguments, Body)
        ;   arithmetic_atom(Name, Arguments, Body)
        ;   atom(Name, Arguments, Body)
        )
    ->  []
    ;   { unknown_atom(Term) }
    ).

conjuncts((First, Rest)) --> !, conjuncts(First), conjuncts(Rest).
conjuncts(Term) --> [Term].

unknown_atom(Term) :-
    (   compound(Term),
        compound_name_arity(Term, Name, _),
        usage(Name, _, Usage)
    ->  fault(syntax, Term, "expected ~w", [Usage])
    ;   compound(Term),
        compound_name_arity(Term, Name, _),
        memberchk(Name, [and, or, not, implies])
    ->  fault(syntax, Term, "expected logic within holds(...), or in parentheses after is", [])
    ;   findall(Name, ( usage(Name, _, _), Name \== (;) ), Names),
        atomic_list_concat(Names, ', ', Known),
        fault(existence, Term, "expected an atom of NoodleQL: ~w, is, =, \\=, <, =<, > or >=",
              [Known])
    ).

atom(constraint, [Type, A0, B0], [atom(constraint, Type, [A, B], [])]) -->
    arc_ends(Type, Ends),
    yields(A0, Ends, A),
    yields(B0, Ends, B).
atom(Test, [Type, A0, B0], [atom(Test, Type, [A, B], [])]) -->
    { memberchk(Test, [is_satisfied, is_violated]) },
    arc_ends(Type, Ends),
    needs(A0, Ends, A),
    needs(B0, Ends, B).
atom(variable, [Index, T], Body) -->
    infer_array(has_element(Index, T), Array),
    atom(variable, [Array, Index, T], Body).
atom(variable, ['$VAR'(anonymous(_)), Index, T], Body) -->
    atom(variable, [Index, T], Body).
atom(variable, [Array, Index, T0], [atom(variable, Array, Arguments, [])]) -->
    declared(decision(Array, Domains, _, _), "an array of decision variables"),
    indices(Index, Domains, Indices),
    yields(T0, variable([Array]), T),
    { append(Indices, [T], Arguments) }.
atom(value, [T0, D0], [atom(value, Target, [T, D], [])]) -->
    (   peek(lookup(T0, T, free))
    ->  infer_array(may_hold(D0), Array),
        bind(T, variable([Array]))
    ;   needs(T0, variable(any), T)
    ),
    peek(type_of(T, variable(Arrays))),
    { Arrays = [Target] -> true ; Target = '' },
    peek(contents(T, Values)),
    yields(D0, Values, D).
atom(constant, [Range, D0], [Atom]) -->
    { range_name(Range, Domain) },
    (   { is_literal_range(Range, Low, High) },
        \+ peek(model_has(domain(Domain, _, _, _)))
    ->  (   { max(abs(Low), abs(High)) > 1 << 61 }
        ->  peek(complain(type, "expected bounds between -2^61 and 2^61", []))
        ;   yields(D0, value(any), D)
        ),
        { Atom = atom(between, '', [Low, High, D], []) }
    ;   declared(domain(Domain, From, To, _), "a domain"),
        (   { is_literal_range(Literal, From, To), range_name(Literal, Domain) }
        ->  waivable(D0, Domain, D)
        ;   yields(D0, value([Domain]), D)
        ),
        { Atom = atom(constant, Domain, [D], []) }
    ).
atom(set, [T0, D0], [atom(set, '', [T, D], [])]) -->
    modified(T0, T, Values),
    needs(D0, Values, D).
atom(flip, [T0, A0, B0], [atom(flip, '', [T, A, B], [])]) -->
    modified(T0, T, Values),
    needs(A0, Values, A),
    needs(B0, Values, B).
atom(swap_values, Arguments, Body) -->
    atom(swap, Arguments, Body).
atom(swap, [A0, B0], [atom(swap, '', [A, B], [])]) -->
    modified(A0, A, These),
    modified(B0, B, Those),
    (   peek(fits(These, Those))
    ->  []
    ;   { These = value([This|_]), Those = value([That|_]) },
        peek(complain(type, "expected variables of one domain, but these hold ~w and ~w",
                      [This, That]))
    ).
atom(parallel, [Moves], [atom(parallel, '', [], [Body])]) -->
    { is_list(Moves),
      forall(member(Move, Moves), memberchk(Move, [set(_, _), swap(_, _), swap_values(_, _)])) },
    foldl(check_body, Moves, Bodies),
    { append(Bodies, Body) }.
atom(;, [Left, Right], [atom(or, '', [], [First|Others])]) -->
    locally(check_body(Left, First), AfterLeft),
    check_body(Right, Second),
    { Right = (_ ; _) -> Second = [atom(or, _, _, Others)] ; Others = [Second] },
    peek(bindings_of(AfterRight)),
    { join(AfterLeft, AfterRight, After) },
    with_bindings(After).
atom(ascending, [Key0, Selector0], [atom(ascending, '', [Key], [Body])]) -->
    { only_selects(Selector0) },
    check_body(Selector0, Selector),
    temporary(Key),
    formula(Key0, [Key], Formula, Arguments),
    { append(Selector, [atom(is, Formula, Arguments, [])], Body) }.
atom(for_each, [Selector0, Body0], [atom(for_each, '', [], [Selector, Body])]) -->
    { only_selects(Selector0), no_postcondition(Body0) },
    locally(( check_body(Selector0, Selector), check_body(Body0, Body) ), _).
atom(Search, [Type, Root0, Pair, Body0], [atom(Search, Type, [Root|Ends], [Body])]) -->
    { memberchk(Search, [bfs_over, bfs_over_inverted]) },
    arc_ends(Type, Vertices),
    needs(Root0, Vertices, Root),
    loop(Pair, Vertices, Body0, Ends, Body).
atom(Loop, [First, Second, Body0], [atom(Loop, Array, [Start|Ends], [Body])]) -->
    { memberchk(Loop, [iterate, iterate_reversed]),
      ( First = _-_ -> Pair-Start0 = First-Second ; Pair-Start0 = Second-First ),
      Pair = _-_ },
    needs(Start0, variable(any), Start),
    peek(successor_array(Start, Array)),
    loop(Pair, variable([Array]), Body0, Ends, Body).

% Bindings are those that Rule ends with. They are forgotten after it.
locally(Rule, Bindings) -->
    peek(bindings_of(Before)),
    in_turn(Rule),
    peek(bindings_of(Bindings)),
    with_bindings(Before).

in_turn((First, Rest)) --> !, call(First), in_turn(Rest).
in_turn(Rule) --> call(Rule).

arc_ends(Type, variable(Arrays)) -->
    declared(constraint(Type, _, Arrays, _), "a constraint type"),
    (   { Arrays == [] }
    ->  peek(complain(type, "expected a constraint type over decision variables, \c
                             but ~w mentions none itself", [Type]))
    ;   []
    ).

modified(Term, T, Values) -->
    needs(Term, variable(any), T),
    peek(contents(T, Values)).

contents(T, value(Domains), State) :-
    type_of(T, variable(Arrays), State),
    model_of(State, Model),
    findall(Domain, ( member(Array, Arrays), member(decision(Array, _, Domain, _), Model) ), All),
    list_to_set(All, Domains),
    (   memberchk(subsets(_), Domains)
    ->  complain(type, "expected a variable that holds an integer, but this may be a set; use \c
                        member and the moves on sets, or narrow it with variable(Array, _, T)", [],
                 State)
    ;   true
    ).

% Arrays and indices

has_element(Index, T, State, decision(Array, Domains, _, _)) :-
    may_be(State, T, variable([Array])),
    (   Index = '$VAR'(anonymous(_))
    ->  true
    ;   index_terms(Index, Domains, Terms),
        maplist(may_index(State), Terms, Domains)
    ).

may_index(State, Term, Domain) :-
    may_be(State, Term, value([Domain])).

may_hold(D, State, decision(_, _, Domain, _)) :-
    Domain \= subsets(_),
    may_index(State, D, Domain).

indices('$VAR'(anonymous(_)), Domains, Indices) --> !,
    { same_length(Domains, Indices) },
    foldl(temporary, Indices).
indices(Index, Domains, Indices) -->
    (   { index_terms(Index, Domains, Terms) }
    ->  foldl(index, Terms, Domains, Indices)
    ;   peek(complain(type, "expected _, or an index for each of ~w", [term(Domains)]))
    ).

index_terms(Index, Domains, Terms) :-
    ( is_list(Index) -> Terms = Index ; Terms = [Index] ),
    same_length(Terms, Domains).

index(Term, Domain, Index) -->
    (   peek(lookup(Term, _, free))
    ->  yields(Term, value([Domain]), Index)
    ;   waivable(Term, Domain, Index)
    ).

waivable(Term, Domain, Argument) -->
    (   peek(model_has(untyped_indices))
    ->  yields(Term, value(any), Argument)
    ;   yields(Term, value([Domain]), Argument)
    ).

is_literal_range('..'(Low, High), Low, High) :-
    integer(Low),
    integer(High).

% Loops

only_selects(Pair) :-
    ( Pair = (First, Rest) ; Pair = (First ; Rest) ), !,
    only_selects(First),
    only_selects(Rest).
only_selects(Term) :-
    (   compound(Term),
        compound_name_arity(Term, Name, _),
        usage(Name, Role, _),
        Role \== selector
    ->  fault(type, Term, "expected only selectors and filters in a selector", [])
    ;   true
    ).

no_postcondition(Body) :-
    (   mentions(Body, Term),
        is_postcondition(Term)
    ->  fault(syntax, Term, "expected a post-condition outside all loops; holds(...) tests a round",
              [])
    ;   true
    ).

loop(From0-To0, Type, Body0, [From, To], Body) -->
    { no_postcondition(Body0) },
    locally(( fresh(From0, Type, From), fresh(To0, Type, To), check_body(Body0, Body) ), _).

fresh(Term, Type, Name) -->
    (   peek(lookup(Term, Name, free))
    ->  bind(Name, Type)
    ;   peek(complain(mode, "expected a new name for the loop, but ~w is bound", [term(Term)]))
    ).

successor_array(Start, Array, State) :-
    type_of(Start, variable(Arrays), State),
    model_of(State, Model),
    (   Arrays \= [_]
    ->  complain(type, "expected a start in one known array; name it in variable(Array, _, ~w)",
                 [Start], State)
    ;   Arrays = [Array],
        memberchk(decision(Array, [Index], Domain, _), Model),
        fits(value([Index]), value([Domain]), State)
    ->  true
    ;   complain(type, "expected an array whose domain is its index set, which ~w is not",
                 Arrays, State)
    ).
