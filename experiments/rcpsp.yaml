# Project scheduling under limited resources. Instances are in Patterson's format.
model: models/rcpsp.pl
format: patterson
operators: operators/rcpsp.pl
keep: [in_order, usage]

training: instances/rcpsp/small.rcp
race: instances/rcpsp/race-*.rcp
holdout: instances/rcpsp/holdout.rcp

# Good moves here are too long to find on small instances, so the time goes to solving.
evolution: {generations: 0}
enumeration: {size: 3}
selection: {candidates: 5, operators: 1}
