# Routing from several depots. Instances are VRPLIB files.
model: models/multi-depot.pl
operators: operators/vrptw.pl
keep: []

training: instances/multi-depot/small.vrp
race: instances/multi-depot/race-*.vrp
holdout: instances/multi-depot/holdout.vrp

# Good moves here are too long to find on small instances, so the time goes to solving.
evolution: {generations: 0}
enumeration: {size: 3}
selection: {candidates: 5, operators: 1}
