:- module(noodle_instance,
          [ create_instance/3,          % +Model, +Data, -Instance
            create_instance/4,          % +Model, +Given, +Data, -Instance
            instance_places/3,          % +Instance, +Subject, -Places
            destroy_instance/1          % +Instance
          ]).
:- use_module('../io/faults').
:- use_module('../io/limits').
:- use_module(decimals).
:- use_module(grounding).
:- use_module(constraint_grounding).
:- use_module(layout).
:- use_module(list_cells).
:- use_module(list_expressions, [list_part/3]).
:- use_module(network, [add_arcs/3]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2]).
:- use_module(library(lists), [append/3, max_list/2, member/2]).

/** <module> A model with its data

An instance is a module of its own that holds the facts below. Variables are numbered from 1:
first the decision variables in flat order, then the derived ones. A set takes a number for each
element of its universe, which is the last of its array's ranges, and goes by the first of them.
An array of lists is one row of cells, whose parts are named like derived arrays.
*/

fact(domain(_Name, _Low, _High)).
fact(places(_Term)).
fact(table(_Name, _FirstCell, _Ranges)).
fact(cell(_Number, _Value)).
fact(decision(_Name, _First, _Last, _Ranges, _Domain)).
fact(lists(_Name, _Elements, _Numbers)).
fact(list_cell(_Variable)).
fact(derived(_Name, _First, _Ranges)).
fact(size(_Decisions, _Variables)).
fact(bounds(_Variable, _Low, _High)).
fact(set_variable(_FirstCell, _Low, _High)).
fact(cell_of(_Variable, _FirstCell)).
fact(definition(_Variable, _Expression)).
fact(constraint_type(_Type)).
fact(constraint(_Id, _Type, _Constraint, _Scope)).
fact(objective(_Expression)).
fact(link(_From, _Type, _To, _Ids)).
fact(clique(_Id, _Members)).
fact(in_clique(_Variable, _Type, _Id)).

%!  create_instance(+Model, +Data:list, -Instance) is det.
%
%   Data is a list of Name=Value, where a table is nested lists. Names that Model lacks are ignored.

create_instance(Model0, Written, Instance) :-
    given_places(Written, Given),
    integer_model(Model0, Given, Model, Places),
    findall(Name = Held,
            ( member(Name = Value, Written),
              ( memberchk(name(Name, P), Places) -> held_as(P, Value, Held) ; Held = Value ) ),
            Data),
    create_scaled(Model, Places, Data, Instance).

%!  create_instance(+Model, +Given, +Data:list, -Instance) is det.
%
%   For Data that are held already at the places that integer_model/4 finds from Given.

create_instance(Model0, Given, Data, Instance) :-
    integer_model(Model0, Given, Model, Places),
    create_scaled(Model, Places, Data, Instance).

%!  instance_places(+Instance, +Subject, -Places) is det.
%
%   The decimal places of name(Name), domain(Name), type(Name) or `objective`.

instance_places(Instance, Subject, Places) :-
    findall(P, ( P = 0 ; Instance:places(Term), places_term(Subject, P, Term) ), Found),
    max_list(Found, Places).

places_term(name(Name), P, name(Name, P)).
places_term(domain(Name), P, domain(Name, P)).
places_term(type(Name), P, leaf(Name, P, _)).
places_term(objective, P, objective(P)).

create_scaled(Model, Places, Data, Instance) :-
    flag(noodle_instance, Serial, Serial + 1),
    atom_concat(noodle_instance_, Serial, Instance),
    forall(( fact(Fact), functor(Fact, Name, Arity) ), dynamic(Instance:Name/Arity)),
    forall(member(Term, Places), assertz(Instance:places(Term))),
    catch(build(Model, Data, Instance), Error, ( destroy_instance(Instance), throw(Error) )).

%!  destroy_instance(+Instance) is det.

destroy_instance(Instance) :-
    forall(fact(Fact), retractall(Instance:Fact)).

build(Model, Data, Instance) :-
    start_loops,
    stage(add_fixed(Data), Model, Instance, 0, _),
    stage(add_decision, Model, Instance, 0, Decisions),
    stage(add_derived, Model, Instance, Decisions, Variables),
    assertz(Instance:size(Decisions, Variables)),
    stage(add_definitions(Model), Model, Instance, 0, _),
    functor(Marks, marks, Variables),
    stage(check_acyclic(Marks), Model, Instance, 0, _),
    stage(add_constraints, Model, Instance, 0, _),
    stage(add_objective, Model, Instance, 0, _).

% A stage visits the declarations of its kind, and counts what it adds.
stage(Add, Model, Instance, Count0, Count) :-
    foldl(visit(Add, Instance), Model, Count0, Count).

visit(Add, Instance, Declaration, Count0, Count) :-
    functor(Declaration, _, Arity),
    arg(Arity, Declaration, Place),
    new_context(Instance, Place, Context),
    (   within(Place, call(Add, Declaration, Instance, Context, Count0, Added))
    ->  Count = Added
    ;   Count = Count0
    ).

add_fixed(_, domain(Name, Low0, High0, _), Instance, Context, Cells, Cells) :-
    ground_expression(Context, Low0, Low),
    ground_expression(Context, High0, High),
    assertz(Instance:domain(Name, Low, High)).
add_fixed(Data, parameter(Name, Domains, Locals, Default, _), Instance, Context, First, Next) :-
    ranges(Instance, Domains, Ranges),
    element_count(Ranges, Count),
    Total is First + Count,
    check_limit(cells, Total),
    (   memberchk(Name = Value, Data)
    ->  flatten_table(Name, Ranges, Value, Cells)
    ;   Default == none
    ->  fault(data, Name, "the data gives no value for this parameter", [])
    ;   ground_elements(Context, Locals, Ranges, Default, Cells)
    ),
    assertz(Instance:table(Name, First, Ranges)),
    foldl(add_cell(Instance), Cells, First, Next).

add_cell(Instance, Value, Number, Next) :-
    assertz(Instance:cell(Number, Value)),
    Next is Number + 1.

add_decision(lists(Name, Domains, Universe, _), Instance, _, Before, Last) :-
    ranges(Instance, [Universe|Domains], [Elements|Ranges]),
    ( Ranges = [Numbers] -> true ; Numbers = 1-1 ),
    (   element_count([Numbers], 0)
    ->  fault(data, "~w needs at least one list", [Name])
    ;   list_parts(Elements, Numbers, Parts)
    ),
    foldl(add_list_part(Instance, Name), Parts, Before, Last),
    First is Before + 1,
    Size is Last - Before,
    assertz(Instance:lists(Name, Elements, Numbers)),
    assertz(Instance:decision(Name, First, Last, [1-Size], lists(Domains))).
add_decision(decision(Name, Domains, subsets(Universe), _), Instance, _, Before, Last) :- !,
    append(Domains, [Universe], Dimensions),
    ranges(Instance, Dimensions, Ranges),
    span(Ranges, Before, First, Last),
    Instance:domain(Universe, Low, High),
    (   Low > High
    ->  fault(data, Name, "its universe ~w is empty: ~d..~d", [Universe, Low, High])
    ;   assertz(Instance:decision(Name, First, Last, Ranges, subsets(Universe)))
    ),
    forall(between(First, Last, Cell),
           ( Set is Cell - (Cell - First) mod (High - Low + 1),
             assertz(Instance:bounds(Cell, 0, 1)),
             assertz(Instance:cell_of(Cell, Set)),
             ( Set == Cell -> assertz(Instance:set_variable(Set, Low, High)) ; true ) )).
add_decision(decision(Name, Domains, Domain, _), Instance, _, Before, Last) :-
    ranges(Instance, Domains, Ranges),
    span(Ranges, Before, First, Last),
    Instance:domain(Domain, Low, High),
    (   Low > High, First =< Last
    ->  fault(data, Name, "its domain ~w is empty: ~d..~d", [Domain, Low, High])
    ;   assertz(Instance:decision(Name, First, Last, Ranges, Domain)),
        forall(between(First, Last, Variable), assertz(Instance:bounds(Variable, Low, High)))
    ).

add_list_part(Instance, Array, part(Part, Indices, Low-High), Before, Last) :-
    span([Indices], Before, First, Last),
    once(list_part(Array, Part, Name)),
    assertz(Instance:derived(Name, First, [Indices])),
    forall(between(First, Last, Cell),
           ( assertz(Instance:bounds(Cell, Low, High)), assertz(Instance:list_cell(Cell)) )).

add_derived(derived(Name, Domains, _, _, _), Instance, _, Before, Last) :-
    ranges(Instance, Domains, Ranges),
    span(Ranges, Before, First, Last),
    assertz(Instance:derived(Name, First, Ranges)).

span(Ranges, Before, First, Last) :-
    element_count(Ranges, Count),
    First is Before + 1,
    Last is Before + Count,
    check_limit(variables, Last).

ranges(Instance, Domains, Ranges) :-
    findall(Low-High, ( member(Domain, Domains), Instance:domain(Domain, Low, High) ), Ranges).

add_definitions(Model, derived(Name, _, Locals, Definition, _), Instance, Context, Count, Count) :-
    Instance:derived(Name, First, Ranges),
    ground_elements(Context, Locals, Ranges, Definition, Expressions),
    (   member(constraint(_, Body, _, _), Model),
        Body =.. [acyclic, Group|Others],
        memberchk(Name, [Group|Others])
    ->  findall(recurrent(Group, Expression), member(Expression, Expressions), Definitions)
    ;   Definitions = Expressions
    ),
    foldl(add_definition(Instance), Definitions, First, _).

add_definition(Instance, Expression, Variable, Next) :-
    assertz(Instance:definition(Variable, Expression)),
    Next is Variable + 1.

check_acyclic(Marks, derived(Name, _, _, _, _), Instance, _, Count, Count) :-
    Instance:derived(Name, First, Ranges),
    element_count(Ranges, Size),
    Last is First + Size - 1,
    findall(Variable, between(First, Last, Variable), Variables),
    maplist(acyclic(Instance, Marks), Variables).

% Depth first. A variable's mark is visited(Done), and Done is unbound while it is on the path.
acyclic(Instance, Marks, Variable) :-
    arg(Variable, Marks, Mark),
    (   var(Mark)
    ->  Mark = visited(Done),
        findall(Used, ( Instance:definition(Variable, Expression), direct_use(Expression, Used) ),
                Uses),
        maplist(acyclic(Instance, Marks), Uses),
        Done = true
    ;   Mark == visited(true)
    ->  true
    ;   once(( Instance:derived(Name, First, Ranges),
               Offset is Variable - First,
               element_count(Ranges, Size),
               Offset >= 0, Offset < Size )),
        offset_indices(Ranges, Offset, Indices),
        element_term(Name, Indices, Element),
        fault(data, Element, "this derived variable depends on itself", [])
    ).

add_constraints(constraint(Type, Body, _, _), Instance, Context, Id0, Id) :-
    assertz(Instance:constraint_type(Type)),
    findall(Member, ground_constraint(Context, Body, Member), Members),
    foldl(add_constraint(Instance, Type), Members, Shapes, Id0, Id),
    add_arcs(Instance, Type, Shapes).

add_constraint(Instance, Type, member(Constraint, Scope, Shape), Id-Shape, Id, Next) :-
    assertz(Instance:constraint(Id, Type, Constraint, Scope)),
    Next is Id + 1.

add_objective(objective(_, Expression0, _), Instance, Context, Count, Count) :-
    ground_expression(Context, Expression0, Expression),
    assertz(Instance:objective(Expression)).
