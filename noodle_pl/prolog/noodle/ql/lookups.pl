:- module(noodle_lookups,
          [ peek/3,                     % :Goal, +State0, -State
            model_has/2,                % ?Declaration, +State
            declared/4,                 % ?Declaration, +What, +State0, -State
            infer_array/4,              % :Test, -Array, +State0, -State
            may_lie_in/3,               % +Term, +State, +Decision
            may_be/3                    % +State, +Term, +Type
          ]).
:- use_module(types).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [member/2]).

/** <module> What the checks of atoms ask about the model and the bindings
*/

:- meta_predicate peek(1, +, -), infer_array(2, -, +, -).

%!  peek(:Goal, +State0, -State) is nondet.
%
%   Calls Goal with the state, which stays as it is.

peek(Goal, State, State) :-
    call(Goal, State).

%!  model_has(?Declaration, +State) is semidet.

model_has(Declaration, State) :-
    model_of(State, Model),
    memberchk(Declaration, Model).

%!  declared(?Declaration, +What, +State0, -State) is det.
%
%   The model has Declaration, which an error would call What.

declared(Declaration, What, State, State) :-
    model_of(State, Model),
    (   memberchk(Declaration, Model)
    ->  true
    ;   functor(Declaration, Kind, Arity),
        functor(Other, Kind, Arity),
        findall(Name, ( member(Other, Model), arg(1, Other, Name) ), Names),
        ( Names == [] -> Known = none ; atomic_list_concat(Names, ', ', Known) ),
        arg(1, Declaration, Found),
        complain(existence, "expected ~w (the model has ~w), found ~w", [What, Known, term(Found)],
                 State)
    ).

%!  infer_array(:Test, -Array, +State0, -State) is det.
%
%   Array is the one whose declaration passes Test.

infer_array(Test, Array, State0, State) :-
    model_of(State0, Model),
    findall(decision(A, Is, D, P), member(decision(A, Is, D, P), Model), Decisions),
    include(call(Test, State0), Decisions, Fitting),
    (   Fitting \== []
    ->  maplist(arg(1), Fitting, Arrays),
        choose(Arrays, Array, State0, State)
    ;   Decisions = [decision(Array, _, _, _)]   % whose own check says what is wrong
    ->  State = State0
    ;   complain(type, "expected arguments that fit some array of decision variables", [], State0)
    ).

%!  may_be(+State, +Term, +Type) is semidet.

may_be(State, Term, Expected) :-
    lookup(Term, _, Type, State),
    fits(Type, Expected, State).

%!  may_lie_in(+Term, +State, +Decision) is semidet.
%
%   A test for infer_array/4.

may_lie_in(T, State, decision(Array, _, _, _)) :-
    may_be(State, T, variable([Array])).
