:- module(noodle_faults,
          [ fault/4,                    % +Kind, +Subject, +Format, +Arguments
            fault/3,                    % +Kind, +Format, +Arguments
            within/2                    % +Place, :Goal
          ]).
:- use_module(syntax).
:- use_module(library(lists), [nth1/3]).

/** <module> Errors that name their place

Every fault in a model, operator or instance is thrown as

    error(noodle_error(Kind, Subject, Message), file(File, Line, -1, 0))

Kind is `syntax`, `existence`, `type`, `mode` or `data`. Subject is the text of the offending term,
or "". The context is unbound where no file is concerned.
*/

:- meta_predicate within(+, 0).
:- multifile prolog:error_message//1.

prolog:error_message(noodle_error(_, Subject, Message)) -->
    (   { Subject == "" }
    ->  [ '~w'-[Message] ]
    ;   [ '~w: ~w'-[Subject, Message] ]
    ).

%!  within(+Place, :Goal) is semidet.
%
%   Run Goal once, and blame its faults on Place: line(File, Line), or clause(Term, Layout, Origin)
%   where Layout is Term's subterm positions and Origin is origin(File, Line, Text). Text is the
%   whole file's, or `on_disk`.

within(Place, Goal) :-
    current_place(Outer),
    b_setval(noodle_place, Place),
    once(Goal),
    b_setval(noodle_place, Outer).

current_place(Place) :-
    (   nb_current(noodle_place, Current)
    ->  Place = Current
    ;   Place = []
    ).

%!  fault(+Kind, +Subject, +Format, +Arguments) is det.
%!  fault(+Kind, +Format, +Arguments) is det.
%
%   Throw an error. An argument term(T) is written as its author would write it.

fault(Kind, Subject, Format, Arguments) :-
    term_text(Subject, Text),
    throw_fault(Kind, Subject, Text, Format, Arguments).

fault(Kind, Format, Arguments) :-
    throw_fault(Kind, _, "", Format, Arguments).

throw_fault(Kind, Subject, Text, Format, Arguments) :-
    argument_texts(Arguments, Texts),
    format(string(Message), Format, Texts),
    current_place(Place),
    context(Place, Subject, Context),
    throw(error(noodle_error(Kind, Text, Message), Context)).

argument_texts([], []).
argument_texts([Argument|Arguments], [Text|Texts]) :-
    (   nonvar(Argument), Argument = term(Term)
    ->  term_text(Term, Text)
    ;   Text = Argument
    ),
    argument_texts(Arguments, Texts).

% Term in Noodle's syntax, cut short where it is long.
term_text(Term, Text) :-
    format(string(Whole), '~W',
           [ Term,
             [ quoted(true), numbervars(true), spacing(next_argument), max_depth(20),
               module(noodle_faults), portray_goal(noodle_faults:write_name) ] ]),
    (   sub_string(Whole, 0, 100, After, Start), After > 0
    ->  string_concat(Start, "...", Text)
    ;   Text = Whole
    ).

write_name('$VAR'(Name), _) :-
    (   atom(Name)
    ->  write(Name)
    ;   Name = anonymous(_),
        write('_')
    ).

context(line(File, Line), _, file(File, Line, -1, 0)) :- !.
context(clause(Term, Layout, origin(File, First, Text)), Subject, file(File, Line, -1, 0)) :- !,
    (   offset(Term, Layout, Subject, Offset),
        line_at(Text, File, Offset, Found)
    ->  Line = Found
    ;   Line = First
    ).
context(_, _, _).

% Identity, not equality, tells apart two atoms of a body that are written alike.
offset(Term, Layout, Subject, Offset) :-
    nonvar(Layout),
    (   same_term(Term, Subject)
    ->  arg(1, Layout, Offset)
    ;   part(Layout, Term, Part, PartLayout),
        offset(Part, PartLayout, Subject, Offset)
    ).

part(parentheses_term_position(_, _, Layout), Term, Term, Layout).
part(term_position(_, _, _, _, Layouts), Term, Part, Layout) :-
    nth1(N, Layouts, Layout),
    arg(N, Term, Part).
part(list_position(_, _, Layouts, _), Term, Part, Layout) :-
    is_list(Term),
    nth1(N, Layouts, Layout),
    nth1(N, Term, Part).

line_at(on_disk, File, Offset, Line) :- !,
    exists_file(File),
    setup_call_cleanup(open(File, read, In, [encoding(text)]),
                       ( skip_to(In, Offset), line_count(In, Line) ),
                       close(In)).
line_at(Text, _, Offset, Line) :-
    sub_string(Text, 0, Offset, _, Before),
    split_string(Before, "\n", "", Lines),
    length(Lines, Line).

skip_to(In, Offset) :-
    repeat,
    (   character_count(In, Count), Count >= Offset
    ;   get_code(In, -1)
    ),
    !.
