:- module(noodle_ql, []).

/** <module> What defines an atom of NoodleQL

An atom is one group of clauses for these hooks, in any file of atoms/. Only the atoms that the
compiler writes in line, and the loops, are in bodies.pl instead.
*/

:- multifile
    usage/3,
    check//3,
    run/4.

%!  usage(?Name, ?Role, ?Text) is nondet.
%
%   Role is `selector` or `modifier`. An error shows Text when no check//3 takes the arguments.

%!  check(+Name, +Arguments, -Body)// is semidet.
%
%   Checks modes and types with the rules of types.pl and lookups.pl. Body is a list of
%   atom(Kind, Target, Arguments, []), which is also the exported form.

%!  run(+Name, +Target, ?Arguments, +State) is nondet.
%
%   The meaning of a checked atom of the kind Name. State is that of machine.pl.
