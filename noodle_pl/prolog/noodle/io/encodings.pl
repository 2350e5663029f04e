:- module(noodle_encodings,
          [ decode/2                    % +Bytes, -Codes
          ]).

/** <module> From bytes to characters

Prolog's streams neither tell these encodings apart nor refuse a damaged one.
*/

%!  decode(+Bytes:list, -Codes:list) is semidet.
%
%   Reads UTF-8, Latin-1, UTF-16 and marked UTF-32, and fails if one of the last two is damaged.
%   With no mark, UTF-16 shows in its first character, which is ASCII in every format.

decode([0xFF, 0xFE, 0, 0|Bytes], Codes) :- !, utf32(Bytes, little, Codes).
decode([0, 0, 0xFE, 0xFF|Bytes], Codes) :- !, utf32(Bytes, big, Codes).
decode([A, B|Bytes], Codes) :-
    ( A-B == 0xFF-0xFE ; B == 0 ),
    !,
    utf16([A, B|Bytes], little, Codes).
decode([A, B|Bytes], Codes) :-
    ( A-B == 0xFE-0xFF ; A == 0 ),
    !,
    utf16([A, B|Bytes], big, Codes).
decode(Bytes, Codes) :-
    utf8(Bytes, Codes).

% A byte that is not part of a UTF-8 character is Latin-1.
utf8([], []).
utf8([Byte|Bytes], [Code|Codes]) :-
    (   Byte >= 0xC2,
        lead(Byte, Count, Bits, Least),
        trailing(Count, Bytes, Rest, Bits, Code),
        Code >= Least,
        is_character(Code)
    ->  utf8(Rest, Codes)
    ;   Code = Byte,
        utf8(Bytes, Codes)
    ).

lead(Byte, Count, Bits, Least) :-
    (   Byte < 0xE0 -> Count = 1, Least = 0x80
    ;   Byte < 0xF0 -> Count = 2, Least = 0x800
    ;   Byte < 0xF5 -> Count = 3, Least = 0x10000
    ),
    Bits is Byte /\ (0x3F >> Count).

trailing(0, Bytes, Bytes, Code, Code) :- !.
trailing(Count, [Byte|Bytes], Rest, Bits0, Code) :-
    between(0x80, 0xBF, Byte),
    Bits is (Bits0 << 6) + Byte - 0x80,
    Left is Count - 1,
    trailing(Left, Bytes, Rest, Bits, Code).

utf16([], _, []).
utf16([A, B|Bytes], Order, [Code|Codes]) :-
    joined(Order, 8, A, B, Unit),
    (   between(0xD800, 0xDBFF, Unit)
    ->  Bytes = [C, D|Rest],
        joined(Order, 8, C, D, Low),
        between(0xDC00, 0xDFFF, Low),
        Code is 0x10000 + ((Unit - 0xD800) << 10) + Low - 0xDC00
    ;   is_character(Unit),
        Code = Unit,
        Rest = Bytes
    ),
    utf16(Rest, Order, Codes).

utf32([], _, []).
utf32([A, B, C, D|Bytes], Order, [Code|Codes]) :-
    joined(Order, 8, A, B, First),
    joined(Order, 8, C, D, Second),
    joined(Order, 16, First, Second, Code),
    is_character(Code),
    utf32(Bytes, Order, Codes).

joined(little, Width, Low, High, Value) :- Value is (High << Width) + Low.
joined(big, Width, High, Low, Value) :- Value is (High << Width) + Low.

is_character(Code) :-
    Code =< 0x10FFFF,
    \+ between(0xD800, 0xDFFF, Code).
