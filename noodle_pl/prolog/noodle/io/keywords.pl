:- module(noodle_keywords,
          [ lower_leading_keywords/2,   % +Text, -Lowered
            miscased_keyword/4          % +In, +Text, +From, +File
          ]).
:- use_module(faults).
:- use_module(limits).
:- use_module(source_limits, [skip_comment/1]).
:- use_module(syntax, []).
:- use_module(library(lists), [member/2, nth0/3]).

/** <module> Keywords that are written with capitals

No clause can begin with a variable, so its first word may be in any case. Elsewhere a capital starts
a variable, and all that can be done is to say so.
*/

%!  lower_leading_keywords(+Text, -Lowered:string) is det.
%
%   Lowered is Text with each clause's leading keyword in lower case. All positions stay the same.

lower_leading_keywords(Text, Lowered) :-
    setup_call_cleanup(open_string(Text, In), keywords(In, 1, Keywords), close(In)),
    text_to_string(Text, String),
    pieces(Keywords, String, 0, Pieces),
    atomics_to_string(Pieces, Lowered).

% A clause is read only to find its end. Its errors, and the limit, are the reader's to report.
keywords(In, Count, Keywords) :-
    (   catch(check_limit(clauses, Count), error(noodle_error(_, _, _), _), fail),
        skip_to_clause(In)
    ->  character_count(In, At),
        (   leading_keyword(In, Keyword)
        ->  Keywords = [At-Keyword|Rest]
        ;   Keywords = Rest
        ),
        catch(read_term(In, _, [module(noodle_reading), quasi_quotations(_)]), error(_, _), true),
        Next is Count + 1,
        keywords(In, Next, Rest)
    ;   Keywords = []
    ).

skip_to_clause(In) :-
    peek_char(In, Char),
    Char \== end_of_file,
    (   Char == '%'
    ->  skip(In, 0'\n),
        skip_to_clause(In)
    ;   ( char_type(Char, space) ; Char == '\u00A0' )
    ->  get_char(In, _),
        skip_to_clause(In)
    ;   peek_string(In, 2, "/*")
    ->  read_string(In, 2, _),
        skip_comment(In),
        skip_to_clause(In)
    ;   true
    ).

leading_keyword(In, Keyword) :-
    peek_string(In, 16, Start),
    string_lower(Start, Lower),
    module_property(noodle_syntax, exported_operators(Operators)),
    ( Keyword = neighbourhood ; member(op(1150, fx, Keyword), Operators) ),
    string_concat(Keyword, After, Lower),
    \+ ( string_code(1, After, Code), code_type(Code, csym) ),
    !.

pieces([], Text, From, [Rest]) :-
    sub_string(Text, From, _, 0, Rest).
pieces([At-Keyword|Keywords], Text, From, [Before, Keyword|Pieces]) :-
    Gap is At - From,
    sub_string(Text, From, Gap, _, Before),
    atom_length(Keyword, Length),
    Next is At + Length,
    pieces(Keywords, Text, Next, Pieces).

%!  miscased_keyword(+In, +Text, +From, +File) is det.
%
%   Throws a fault if the unreadable clause, from the offset From to where In stands, has a keyword
%   with a capital. Prolog would only say that it expected an operator.

miscased_keyword(In, Text, From, File) :-
    character_count(In, To),
    Length is min(To - From, 10000),
    (   sub_string(Text, From, Length, _, Clause),
        split_string(Clause, "\n", "", Lines),
        nth0(Below, Lines, Line),
        split_string(Line, "%", "", [Code|_]),
        miscased_word(Code, Word)
    ->  sub_string(Text, 0, From, _, Before),
        split_string(Before, "\n", "", Above),
        length(Above, First),
        At is First + Below,
        string_lower(Word, Lower),
        within(line(File, At),
               fault(syntax, "syntax error: write ~w as ~w, since a capital starts a variable",
                     [Word, Lower]))
    ;   true
    ).

miscased_word(Code, Word) :-
    split_string(Code, " \t,()[]:=<>+-*", "", Words),
    member(Word, Words),
    string_code(1, Word, Initial),
    code_type(Initial, upper),
    downcase_atom(Word, Lower),
    (   module_property(noodle_syntax, exported_operators(Operators)),
        memberchk(op(_, _, Lower), Operators),
        atomic_list_concat([' ', Word, ' '], Use),
        atom_concat(' ', Code, Spaced),
        sub_atom(Spaced, _, _, _, Use)
    ;   string_concat(Word, "(", Use),
        sub_string(Code, _, _, _, Use)
    ).
