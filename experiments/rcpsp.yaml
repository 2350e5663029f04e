# Project scheduling under limited resources. Instances are in Patterson's format.
model: models/rcpsp.pl
format: patterson
operators: operators/rcpsp.pl
keep: [in_order, usage]

training: instances/rcpsp/small.rcp
race: instances/rcpsp/race-*.rcp
holdout: instances/rcpsp/holdout.rcp
