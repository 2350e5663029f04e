:- module(noodle_types,
          [ lookup/4,                   % +Term, -Argument, -Type, +State
            bind/4,                     % +Name, +Type, +State0, -State
            temporary/3,                % -Name, +State0, -State
            needs/5,                    % +Term, +Type, -Argument, +State0, -State
            yields/5,                   % +Term, +Type, -Argument, +State0, -State
            type_of/3,                  % +Argument, -Type, +State
            fits/3,                     % +Type, +Type, +State
            join/3,                     % +Bindings, +Bindings, -Bindings
            complain/4,                 % +Kind, +Format, +Arguments, +State
            model_of/2,                 % +State, -Model
            bindings_of/2,              % -Bindings, +State
            with_bindings/3,            % +Bindings, +State0, -State
            at_atom/3,                  % +Atom, +State0, -State
            choose/4,                   % +Arrays, -Array, +State0, -State
            initial_state/3             % +Model, +Choices, -State
          ]).
:- use_module('../io/faults').
:- use_module('../dl/expressions', [check_integer/1]).
:- use_module(library(lists), [member/2, intersection/3, union/3]).

/** <module> The types and modes of NoodleQL's arguments

A type is variable(Arrays) or value(Domains), where either set may be `any`. A name is `free` until
it is bound, and `partial` after a union that binds it in only some branches.

The checker threads state(Model, Atom, Bindings, Choices, Count): the atom to blame, a list of
Name-Type, the arrays chosen for atoms that leave theirs open, and the number of temporaries.
*/

%!  initial_state(+Model, +Choices, -State) is det.
%!  model_of(+State, -Model) is det.
%!  bindings_of(-Bindings, +State) is det.
%!  with_bindings(+Bindings, +State0, -State) is det.
%!  at_atom(+Atom, +State0, -State) is det.

initial_state(Model, Choices, state(Model, true, [], Choices, 0)).
model_of(state(Model, _, _, _, _), Model).
bindings_of(Bindings, state(_, _, Bindings, _, _)).
with_bindings(Bindings, state(M, A, _, C, N), state(M, A, Bindings, C, N)).
at_atom(Atom, state(M, _, B, C, N), state(M, Atom, B, C, N)).

%!  bind(+Name, +Type, +State0, -State) is det.

bind(Name, Type, state(M, A, Bindings, C, N), state(M, A, [Name-Type|Bindings], C, N)).

%!  temporary(-Name, +State0, -State) is det.

temporary(temporary(N), state(M, A, B, C, N), state(M, A, B, C, Next)) :-
    Next is N + 1.

%!  choose(+Arrays, -Array, +State0, -State) is det.
%
%   @throws open_choice(Arrays, Error) where there are several and State holds no choice.

choose([Array], Array, State, State) :- !.
choose(_, Array, state(M, A, B, [Array|Choices], N), state(M, A, B, Choices, N)) :- !.
choose(Arrays, _, State, _) :-
    atomic_list_concat(Arrays, ' or ', Names),
    catch(complain(type, "cannot tell whether the array is ~w; name it in variable(Array, I, T)",
                   [Names], State),
          Ambiguity,
          throw(open_choice(Arrays, Ambiguity))).

%!  complain(+Kind, +Format, +Arguments, +State) is det.

complain(Kind, Format, Arguments, state(_, Atom, _, _, _)) :-
    fault(Kind, Atom, Format, Arguments).

%!  lookup(+Term, -Argument, -Type, +State) is det.

lookup(Integer, Integer, Type, _) :-
    integer(Integer), !,
    check_integer(Integer),
    Type = value(any).
lookup('$VAR'(Name), Name, Type, State) :-
    ( atom(Name) ; Name = anonymous(_) ; Name = temporary(_) ), !,
    type_of(Name, Type, State),
    (   Type == partial
    ->  complain(mode, "expected ~w to be bound alike in every branch of the ; before this",
                 [Name], State)
    ;   true
    ).
lookup(Term, _, _, State) :-
    complain(type, "expected a name in upper case or an integer, found ~w", [term(Term)], State).

%!  type_of(+Argument, -Type, +State) is det.

type_of(Argument, Type, state(_, _, Bindings, _, _)) :-
    (   integer(Argument)
    ->  Type = value(any)
    ;   memberchk(Argument-Known, Bindings)
    ->  Type = Known
    ;   Type = free
    ).

%!  needs(+Term, +Type, -Argument, +State0, -State) is det.
%
%   Term is bound already, to something that fits Type.

needs(Term, Expected, Argument, State, State) :-
    lookup(Term, Argument, Type, State),
    (   Type == free
    ->  describe(Expected, Text),
        complain(mode, "expected ~w to be bound to ~w by an earlier atom", [term(Term), Text],
                 State)
    ;   must_fit(Term, Type, Expected, State)
    ).

%!  yields(+Term, +Type, -Argument, +State0, -State) is det.
%
%   A selector binds Term, or tests it. A variable that passes is known to be in Type's arrays.

yields(Term, Expected, Argument, State0, State) :-
    lookup(Term, Argument, Type, State0),
    (   Type == free
    ->  bind(Argument, Expected, State0, State)
    ;   must_fit(Term, Type, Expected, State0),
        (   Type = variable(Known)
        ->  Expected = variable(Allowed),
            intersection(Known, Allowed, Arrays),
            bind(Argument, variable(Arrays), State0, State)
        ;   State = State0
        )
    ).

must_fit(Term, Type, Expected, State) :-
    (   fits(Type, Expected, State)
    ->  true
    ;   describe(Expected, Wanted),
        describe(Type, Found),
        complain(type, "expected ~w, but ~w is ~w", [Wanted, term(Term), Found], State)
    ).

%!  fits(+Type, +Expected, +State) is semidet.

fits(free, _, _) :- !.
fits(Type, Expected, State) :-
    Type =.. [Kind, These],
    Expected =.. [Kind, Those],
    (   ( These == any ; Those == any )
    ;   member(This, These),
        member(That, Those),
        alike(Kind, This, That, State)
    ),
    !.

alike(variable, Array, Array, _).
alike(value, This, That, State) :-
    model_of(State, Model),
    memberchk(domain(This, Low, High, _), Model),
    memberchk(domain(That, Low, High, _), Model).

describe(Type, Text) :-
    Type =.. [Kind, Names],
    (   Names == any
    ->  format(string(Text), "a ~w", [Kind])
    ;   atomic_list_concat(Names, ' or ', Alternatives),
        format(string(Text), "a ~w of ~w", [Kind, Alternatives])
    ).

%!  join(+Left, +Right, -Bindings) is det.
%
%   What is known after a union of two branches.

join(Left, Right, Bindings) :-
    findall(Name, ( member(Name-_, Left) ; member(Name-_, Right) ), Repeated),
    sort(Repeated, Names),
    findall(Name-Type, ( member(Name, Names), joint_type(Name, Left, Right, Type) ), Bindings).

joint_type(Name, Left, Right, Type) :-
    memberchk(Name-LeftType, Left),
    memberchk(Name-RightType, Right),
    LeftType =.. [Kind, These],
    RightType =.. [Kind, Those],
    !,
    (   ( These == any ; Those == any )
    ->  Names = any
    ;   union(These, Those, Names)
    ),
    Type =.. [Kind, Names].
joint_type(_, _, _, partial).
