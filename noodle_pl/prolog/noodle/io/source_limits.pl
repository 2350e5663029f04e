:- module(noodle_source_limits,
          [ longest_text/1,             % -Characters
            too_long/1,                 % +File
            check_source/2,             % +Text, +File
            skip_comment/1              % +In
          ]).
:- use_module(faults).

/** <module> Text that is too much for Prolog's readers

read_term/3 recurses in C, and when embedded cannot catch an overflow of that stack. It also takes
quadratic time over the digits of a number. So text is measured before it is read.
*/

%!  longest_text(-Characters) is det.

longest_text(0x1000000).

deepest_bracket(1000).
most_digits(1000).

%!  too_long(+File) is det.
%
%   Throw the fault for text past longest_text/1.

too_long(File) :-
    longest_text(Most),
    Mebibytes is Most >> 20,
    within(line(File, 1),
           fault(syntax, "the file holds more than the limit of ~d MiB", [Mebibytes])).

%!  check_source(+Text, +File) is det.
%
%   Throw a fault if Text is too long, nests too deeply or has too long a number. It serves for
%   JSON too, whose brackets, strings and numbers are alike enough.

check_source(Text, File) :-
    string_length(Text, Length),
    longest_text(Most),
    (   Length > Most
    ->  too_long(File)
    ;   setup_call_cleanup(open_string(Text, In), scan(In, File, 0, 0), close(In))
    ).

% Digits is the length of the number that ends here.
scan(In, File, Depth0, Digits0) :-
    get_char(In, Char),
    (   Char == end_of_file
    ->  true
    ;   mark(Char, Mark)
    ->  step(Mark, In, Digits0, Change),
        Depth is max(0, Depth0 + Change),
        deepest_bracket(Deepest),
        at_most(Depth, Deepest, In, File, "brackets are nested too deeply"),
        scan(In, File, Depth, 0)
    ;   ( Digits0 > 0 -> char_type(Char, csym) ; char_type(Char, digit(_)) )
    ->  Digits is Digits0 + 1,
        most_digits(Most),
        at_most(Digits, Most, In, File, "the number has too many digits"),
        scan(In, File, Depth0, Digits)
    ;   scan(In, File, Depth0, 0)
    ).

mark('(', bracket(1)).
mark('[', bracket(1)).
mark('{', bracket(1)).
mark(')', bracket(-1)).
mark(']', bracket(-1)).
mark('}', bracket(-1)).
mark('%', remark).
mark(/, slash).
mark('\'', quote('\'')).
mark('"', quote('"')).
mark('`', quote('`')).

step(bracket(Change), _, _, Change).
step(remark, In, _, 0) :-
    skip(In, 0'\n).
step(slash, In, _, 0) :-
    (   peek_char(In, *)
    ->  get_char(In, _),
        skip_comment(In)
    ;   true
    ).
step(quote(Quote), In, Digits, 0) :-
    (   Quote == '\'', Digits > 0
    ->  skip_character(In)
    ;   skip_quoted(In, Quote)
    ).

%!  skip_comment(+In) is det.
%
%   Read past the end of a block comment that is already open.

skip_comment(In) :-
    skip(In, 0'*),
    (   ( peek_char(In, /) ; peek_char(In, end_of_file) )
    ->  get_char(In, _)
    ;   skip_comment(In)
    ).

% As in 0'a, 0'\n and 0'''.
skip_character(In) :-
    get_char(In, Char),
    (   ( Char == '\\' ; Char == '\'', peek_char(In, '\'') )
    ->  get_char(In, _)
    ;   true
    ).

skip_quoted(In, Quote) :-
    get_char(In, Char),
    (   ( Char == Quote ; Char == end_of_file )
    ->  true
    ;   ( Char == '\\' -> skip_escape(In) ; true ),
        skip_quoted(In, Quote)
    ).

% A numeric escape, such as \x41\, may end in a backslash of its own.
skip_escape(In) :-
    get_char(In, Char),
    (   ( Char == x ; Char \== end_of_file, char_type(Char, digit(_)) )
    ->  skip_numeric_escape(In)
    ;   true
    ).

skip_numeric_escape(In) :-
    peek_code(In, Code),
    (   Code > 0, code_type(Code, xdigit(_))
    ->  get_char(In, _),
        skip_numeric_escape(In)
    ;   Code == 0'\\
    ->  get_char(In, _)
    ;   true
    ).

at_most(Count, Most, In, File, Cause) :-
    (   Count =< Most
    ->  true
    ;   line_count(In, Line),
        within(line(File, Line), fault(syntax, Cause, []))
    ).
