:- module(noodle_reader,
          [ read_clauses/3,             % +Text, +File, -Clauses
            name_variables/2,           % ?Term, +Bindings
            clause_text/2               % +Clause, -Text
          ]).
:- use_module(keywords).
:- use_module(faults).
:- use_module(limits).
:- use_module(source_limits).
:- use_module(library(apply), [maplist/2, foldl/4]).
:- use_module(library(lists), [last/2, member/2]).

/** <module> Reading models and operators as data

Nothing that is read here is ever called.
*/

% Files are read in a module of their own. It ignores the user's operators and flags, and frees
% words such as `table` for use as names.
:- set_module(noodle_reading:base(system)).
:- noodle_reading:use_module(syntax).
:- op(990, xfx, noodle_reading:(:)).
:- forall(member(Word, [ (table), (dynamic), (public), (volatile), (initialization), (multifile),
                         (discontiguous), (tnot) ]),
          op(0, fx, noodle_reading:Word)).

%!  read_clauses(+Text, +File, -Clauses:list) is det.
%
%   Each of Clauses is a place for within/2, whose term has been through name_variables/2.

read_clauses(Source, File, Clauses) :-
    check_source(Source, File),
    lower_leading_keywords(Source, Text),
    setup_call_cleanup(open_string(Text, In), clauses(In, Text, File, 1, Clauses), close(In)).

clauses(In, Text, File, Count, Clauses) :-
    skip_layout(In),
    line_count(In, Reached),
    character_count(In, From),
    catch(read_term(In, Term,
                    [ module(noodle_reading), variable_names(Bindings), term_position(Start),
                      subterm_positions(Layout), quasi_quotations(Quotations),
                      double_quotes(string) ]),
          error(Error, Context),
          ( miscased_keyword(In, Text, From, File),
            missing_operator(Error, Context, Text, File),
            unreadable(Error, Context, File, Reached) )),
    (   Term == end_of_file,
        at_end_of_stream(In)
    ->  Clauses = []
    ;   stream_position_data(line_count, Start, Line),
        within(line(File, Line), ( check_limit(clauses, Count), plain_data(Term, Quotations) )),
        name_variables(Term, Bindings),
        Clauses = [clause(Term, Layout, origin(File, Line, Text))|Rest],
        Next is Count + 1,
        clauses(In, Text, File, Next, Rest)
    ).

% So that an error with no line of its own is blamed on the start of its term.
skip_layout(In) :-
    peek_char(In, Char),
    (   Char == '%'
    ->  skip(In, 0'\n),
        skip_layout(In)
    ;   memberchk(Char, [' ', '\t', '\n'])
    ->  get_char(In, _),
        skip_layout(In)
    ;   true
    ).

plain_data(_, [_|_]) :- !,
    fault(syntax, "quasi-quotations are not allowed: Noodle runs no code from a file", []).
plain_data(Term, _) :-
    nonvar(Term),
    ( Term = (:- _) ; Term = (?- _) ),
    !,
    fault(syntax, "directives are not allowed: Noodle runs no code from a file", []).
plain_data(Term, _) :-
    (   deeper_than(300, Term)
    ->  fault(syntax, "this term is nested too deeply; write a long sum as sum([A, B, C])", [])
    ;   true
    ).

% Whoever takes the exported form recurses on it. Lists and conjunctions are exported flat.
deeper_than(Depth, Term) :-
    compound(Term),
    (   Depth == 0
    ->  true
    ;   arg(N, Term, Argument),
        ( N == 2, ( Term = [_|_] ; Term = (_, _) ) -> Left = Depth ; Left is Depth - 1 ),
        deeper_than(Left, Argument)
    ).

% Prolog says the same of many slips, so the text around its place has to show which it is.
missing_operator(syntax_error(operator_expected), stream(_, Line, _, Offset), Text, File) :-
    Line > 0,
    excerpt(Text, Offset, Excerpt),
    !,
    (   member(Mark, ["#", "//"]), string_concat(Mark, _, Excerpt)
    ->  Hint = "a comment starts with %"
    ;   Hint = "is a comma, bracket or full stop missing, or a keyword, =< or \\= misspelt?"
    ),
    within(line(File, Line),
           fault(syntax, "syntax error: operator expected near ~q; ~w", [Excerpt, Hint])).
missing_operator(_, _, _, _).

excerpt(Text, Offset, Excerpt) :-
    string_length(Text, Length),
    Offset =< Length,
    Back is min(Offset, 16),
    Forth is min(Length - Offset, 12),
    Start is Offset - Back,
    sub_string(Text, Start, Back, _, Before),
    sub_string(Text, Offset, Forth, _, After),
    split_string(Before, "\n", "", Above),
    last(Above, Left),
    split_string(After, "\n", "", [Right|_]),
    string_concat(Left, Right, Both),
    normalize_space(string(Excerpt), Both).

unreadable(syntax_error(What), Context, File, Reached) :- !,
    (   Context = stream(_, Found, _, _), Found > 0
    ->  Line = Found
    ;   Line = Reached
    ),
    explanation(What, Explanation),
    within(line(File, Line), fault(syntax, "syntax error: ~w", [Explanation])).
unreadable(resource_error(_), _, File, Line) :- !,
    within(line(File, Line), fault(syntax, "the next term is nested too deeply", [])).
unreadable(Error, _, File, Line) :-
    within(line(File, Line), fault(syntax, "cannot read the next term: ~p", [Error])).

explanation(operator_clash, "operator priority clash; put the inner term in parentheses") :- !.
explanation(operator_balance, "an operator lacks an argument") :- !.
explanation(end_of_file, "the file ends inside a term; is a full stop missing?") :- !.
explanation(end_of_clause, "the term ends too soon; is a bracket or an argument missing?") :- !.
explanation(cannot_start_term, "a term cannot start here; do the brackets match?") :- !.
explanation(What, Explanation) :-
    functor(What, Name, _),
    atomic_list_concat(Words, '_', Name),
    atomic_list_concat(Words, ' ', Explanation).

%!  name_variables(?Term, +Bindings) is det.
%
%   Make Term ground: a variable becomes '$VAR'(Name), and each `_` '$VAR'(anonymous(N)).

name_variables(Term, Bindings) :-
    maplist(name_variable, Bindings),
    term_variables(Term, Anonymous),
    foldl(number_variable, Anonymous, 1, _).

name_variable(Name = '$VAR'(Name)).

number_variable('$VAR'(anonymous(N)), N, Next) :-
    Next is N + 1.

%!  clause_text(+Clause, -Text:string) is det.
%
%   A clause from read_clauses/3 as its author wrote it.

clause_text(clause(_, Layout, origin(_, _, Whole)), Text) :-
    arg(1, Layout, From),
    arg(2, Layout, To),
    Length is To - From,
    sub_string(Whole, From, Length, _, Term),
    string_concat(Term, ".", Text).
