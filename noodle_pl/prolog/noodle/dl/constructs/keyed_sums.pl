:- module(noodle_keyed_sums, []).
:- use_module('../../io/faults').
:- use_module('../../io/loading').
:- use_with_engine('../grounding').

/** <module> The sum of the items whose key is the wanted one, which a sum over a list becomes
*/

noodle_dl:ground_function(sum_by, [Generator, Key, Low0, High0, Wanted0, Item], Context, Ground) :-
    ground_list(Context, list([Low0, High0, Wanted0]), [Low, High, Wanted]),
    (   integer(Wanted), \+ between(Low, High, Wanted)
    ->  fault(data, "there is no list ~d among ~d..~d", [Wanted, Low, High])
    ;   findall(if(apply(=, [Held, Wanted]), Value, 0),
                ( generate([Generator], Context, Inner),
                  ground_expression(Inner, Key, Held),
                  guarded(Inner, Guarded),
                  ground_expression(Guarded, Item, Value) ),
                Items),
        fold(sum, Items, Ground)
    ).
