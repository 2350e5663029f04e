% Markers that say which constraint item the flat constraints after them come from.
% A reified call is put off until the next sweep if it has a body, and else until the last.
predicate noodle_at(int: item, var bool: next, var bool: last);
predicate noodle_at_last(int: item, int: sweeps);
predicate noodle_at_last_reif(int: item, int: sweeps, var bool: b);
predicate noodle_put_off(int: item, int: sweeps);
predicate noodle_put_off_reif(int: item, int: sweeps, var bool: b) = noodle_item(item, sweeps);

predicate noodle_item(int: item, int: sweeps) =
  if sweeps = 0 then noodle_at(item, true, true)
  elseif sweeps = 1 then noodle_at(item, true, noodle_at_last(item, sweeps))
  else noodle_at(item, noodle_put_off(item, sweeps - 1), noodle_at_last(item, sweeps)) endif;

% For finding the item at which the compiler stops, where it does not say.
predicate noodle_item_aloud(int: item, int: sweeps) = trace("noodle_item \(item)\n");
