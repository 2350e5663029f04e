:- module(noodle_files,
          [ file_text/4,                % +Spec, +Extension, -File, -Text
            file_data/2                 % +Spec, -Data
          ]).
:- use_module(encodings).
:- use_module(faults).
:- use_module(source_limits).
:- autoload(json, [text_json/2]).
:- autoload(library(zlib), [zopen/3]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, nth1/3]).

/** <module> Text files, however they were saved

docs/formats.md says what is accepted, and gives the limits.
*/

%!  file_text(+Spec, +Extension, -File, -Text:string) is det.
%
%   Reads a plain or gzipped file in any usual encoding. Every line ends in a line feed alone.

file_text(Spec, Extension, File, Text) :-
    absolute_file_name(Spec, File, [access(read), extensions(['', Extension])]),
    setup_call_cleanup(open(File, read, In, [type(binary)]), content(In, File, Content), close(In)),
    string_codes(Content, Bytes),
    (   decode(Bytes, Codes)
    ->  true
    ;   refuse(File, 1, "this is not a text file, or is damaged UTF-16 or UTF-32", [])
    ),
    tidy(Codes, File, 1, Tidy),
    string_codes(Text, Tidy).

refuse(File, Line, Format, Arguments) :-
    within(line(File, Line), fault(syntax, Format, Arguments)).

content(In, File, Content) :-
    peek_string(In, 2, "\x1F\\x8B\"),
    !,
    catch(setup_call_cleanup(zopen(In, Unpacked, [format(gzip), close_parent(false)]),
                             capped(Unpacked, File, Content),
                             close(Unpacked, [force(true)])),
          error(io_error(_, _), _),
          refuse(File, 1, "the gzip file is damaged", [])).
content(In, File, Content) :-
    capped(In, File, Content).

capped(In, File, Content) :-
    longest_text(Most),
    set_stream(In, encoding(octet)),
    read_string(In, Most, Content),
    (   peek_code(In, -1)
    ->  true
    ;   too_long(File)
    ).

% Drops byte-order marks and the end-of-file mark of DOS, and makes line ends alike.
tidy([], _, _, []).
tidy([Code|Codes], File, Line, Tidy) :-
    (   Code >= 0x20, Code \== 0xFEFF
    ->  Tidy = [Code|Rest],
        tidy(Codes, File, Line, Rest)
    ;   ( Code == 0xFEFF ; Code == 0x1A, Codes == [] ; Code == 0'\r, Codes = [0'\n|_] )
    ->  tidy(Codes, File, Line, Tidy)
    ;   ( Code == 0'\n ; Code == 0'\r )
    ->  Tidy = [0'\n|Rest],
        Next is Line + 1,
        tidy(Codes, File, Next, Rest)
    ;   Code == 0
    ->  refuse(File, Line, "this is not a text file: it holds a zero byte", [])
    ;   Tidy = [Code|Rest],
        tidy(Codes, File, Line, Rest)
    ).

%!  file_data(+Spec, -Data:list) is det.
%
%   The members of the JSON object in a file, each Name=Value. 2.0 is 2, and true is 1.

file_data(Spec, Data) :-
    file_text(Spec, json, File, Text),
    check_source(Text, File),
    catch(text_json(Text, Json), error(Error, Context), not_json(Error, Context, File)),
    (   Json = json(Members)
    ->  require_distinct(Members, Text, File),
        maplist(member_integers, Members, Data)
    ;   within(line(File, 1), fault(data, "expected a JSON object that names the parameters", []))
    ).

not_json(resource_error(What), Context, _) :- !,
    throw(error(resource_error(What), Context)).
not_json(_, Context, File) :-
    ( nonvar(Context), Context = stream(_, Line, _, _), integer(Line) -> true ; Line = 1 ),
    refuse(File, Line, "this is not valid JSON", []).

require_distinct(Members, Text, File) :-
    msort(Members, Sorted),
    (   append(_, [Name=_, Name=_|_], Sorted)
    ->  format(string(Key), "\"~w\"", [Name]),
        split_string(Text, "\n", "", Lines),
        findall(N, ( nth1(N, Lines, Line), sub_string(Line, _, _, _, Key) ), Places),
        ( Places = [_, Second|_] -> true ; Second = 1 ),
        refuse(File, Second, "the key ~w is given twice", [Key])
    ;   true
    ).

member_integers(Name=Value, Name=Integers) :-
    integers(Value, Integers).

integers(Value, Integers) :-
    (   is_list(Value) -> maplist(integers, Value, Integers)
    ;   Value == @(true) -> Integers = 1
    ;   Value == @(false) -> Integers = 0
    ;   float(Value), abs(Value) =< 1.0e15, Value =:= round(Value) -> Integers is round(Value)
    ;   Integers = Value
    ).
