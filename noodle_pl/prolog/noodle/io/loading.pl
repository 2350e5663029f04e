:- module(noodle_loading,
          [ use_folder/1,               % +Folder
            use_with_engine/1,          % :File
            load_engine_imports/0
          ]).
:- use_module(library(lists), [member/2]).

/** <module> Loading the files that define constraints, functions and atoms

Such a file holds a word's check and its meaning. Most runs from Python need only the check, and
should not pay for loading the reference engine. autoload/2 would import at the first call, which
may come under a limit on inferences and so change a result.
*/

:- meta_predicate use_with_engine(:).

:- dynamic
    waiting/1,                          % Module:File
    engine_loaded/0.

%!  use_folder(+Folder) is det.
%
%   A directive that loads each module in Folder, by name.

use_folder(Folder) :-
    beside_source(Folder, Path),
    directory_files(Path, Entries),
    msort(Entries, Sorted),
    forall(( member(Entry, Sorted), source_name(Entry, Name) ),
           ( atomic_list_concat([Path, Name], /, File), use_module(File, []) )).

% Editors and archivers leave hidden files that end in .pl too.
source_name(Entry, Name) :-
    file_name_extension(Name, pl, Entry),
    \+ sub_atom(Entry, 0, _, _, '.').

beside_source(Name, Path) :-
    prolog_load_context(directory, Folder),
    atomic_list_concat([Folder, Name], /, Path).

%!  use_with_engine(:File) is det.
%
%   A directive like use_module/1, which takes effect once load_engine_imports/0 is called.

use_with_engine(Module:Spec) :-
    ( atom(Spec) -> beside_source(Spec, File) ; File = Spec ),
    (   engine_loaded
    ->  use_module(Module:File)
    ;   assertz(waiting(Module:File))
    ).

%!  load_engine_imports is det.

load_engine_imports :-
    ( engine_loaded -> true ; assertz(engine_loaded) ),
    forall(retract(waiting(File)), use_module(File)).
