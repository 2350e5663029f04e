:- module(noodle_relax, []).
:- use_module('../types').

/** <module> relax: a variable may take any value

machine.pl lists the choices once the rest of the operator has run.
*/

noodle_ql:usage(relax, modifier, "relax(T) or relax(Order, E)").
noodle_ql:check(relax, [T0], [atom(relax, '', [T], [])]) -->
    needs(T0, variable(any), T).
noodle_ql:run(relax, _, [Variable], State) :-
    arg(4, State, Waiting),
    (   memberchk(relaxed(Variable), Waiting)
    ->  true
    ;   setarg(4, State, [relaxed(Variable)|Waiting])
    ).
