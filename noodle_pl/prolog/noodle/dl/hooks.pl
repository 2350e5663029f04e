:- module(noodle_dl, []).

/** <module> What defines a constraint or a function of NoodleDL

Each is one group of clauses for these hooks, in any file of constructs/.

  | A constraint | usage/3, check/4, ground/4, violation/3                 |
  | A function   | usage/3, check/4, and operate/3 or ground_function/4    |

A word reserves no name. The hooks see it only before a parenthesis, where a model's own names never
stand, so `window`, `window[I]` and `window(...)` may all occur in one model. For the same reason a
new word is never an operator of syntax.pl, and check/4 takes no bare word as a keyword.
*/

:- multifile
    usage/3,
    check/4,
    ground/4,
    violation/3,
    operate/3,
    ground_function/4,
    named_array/2,
    conflicts/4,
    pair_count/2,
    violated_pair/4,
    over_sets/1.

%!  usage(?Name, ?Role, ?Text) is nondet.
%
%   Role is `constraint` or `function`. An error shows Text when no check/4 takes the arguments.

%!  check(+Name, +Arguments, +Scope, -Checked) is semidet.
%
%   Checks the arguments with the predicates of expressions.pl. Checked is also the exported form:
%   f(A, B) becomes ["f", A, B].

%!  ground(+Checked, +Context, -Ground, -Reads) is nondet.
%
%   Each constraint that Checked gives on an instance, by the predicates of grounding.pl. The
%   variables of the ground expressions Reads are its scope, and give its arcs. Ground may be
%   violation(Expression), which needs no violation/3 of its own.

%!  violation(+Ground, +Valuation, -Violation) is det.
%
%   Violation is 0 if the constraint holds, and else positive.

%!  operate(+Function, +Integers, -Value) is semidet.
%
%   Function's value on those of its arguments, or of the items of its one list.

%!  ground_function(+Name, +Arguments, +Context, -Ground) is semidet.
%
%   For a function that is more than an operation on its arguments, such as one that takes an array
%   by name. Ground is an expression of arithmetic.pl. Any new operation in it has another name.

%!  named_array(+Checked, ?Array) is semidet.
%
%   Checked reads an array of decision variables that it holds by name, not as an expression.

%!  conflicts(+Ground, +Scope, +Valuation, -Pairs) is semidet.
%
%   Pairs are Variable-Conflict, and add up. Without this, each variable in Scope has the whole
%   violation.

%!  pair_count(+Ground, -Count) is semidet.
%!  violated_pair(+Ground, +Valuation, +From, +To) is semidet.
%
%   Ground stands for Count constraints on pairs, and its violation counts those that are broken.
%   An arc is then violated only if its own pair is.

%!  over_sets(+Ground) is semidet.
%
%   Ground reads no derived variable, only the sets in its scope, so other moves cannot change it.
