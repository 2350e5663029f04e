:- module(noodle_json,
          [ text_json/2,                % +Text, -Json
            json_text/2                 % +Json, -Text
          ]).
:- if(exists_source(library(json))).
:- use_module(library(json), [json_read/3, json_write/3]).
:- else.
:- use_module(library(http/json), [json_read/3, json_write/3]).
:- endif.

/** <module> JSON as text

An object is json([Name=Value, ...]) and a string is a string. The library moved in SWI-Prolog 10.
*/

%!  text_json(+Text, -Json) is det.
%
%   @error syntax_error(What) unless Text is exactly one JSON value.

text_json(Text, Json) :-
    setup_call_cleanup(open_string(Text, In), whole_value(In, Json), close(In)).

whole_value(In, Json) :-
    catch(json_read(In, Json, [string(string)]), error(Error, Context),
          placed(In, Error, Context)),
    line_count(In, Line),
    read_string(In, _, Rest),
    (   split_string(Rest, "", " \t\r\n", [""])
    ->  true
    ;   throw(error(syntax_error(json(text_after_the_end)), stream(In, Line, 0, 0)))
    ).

% From SWI-Prolog 9.2, the error for a bad number has no place in the stream.
placed(In, Error, Context) :-
    (   ( Error = resource_error(_) ; subsumes_term(stream(_, _, _, _), Context) )
    ->  throw(error(Error, Context))
    ;   line_count(In, Line),
        throw(error(Error, stream(In, Line, 0, 0)))
    ).

%!  json_text(+Json, -Text:string) is det.

json_text(Json, Text) :-
    with_output_to(string(Text), json_write(current_output, Json, [width(0)])).
