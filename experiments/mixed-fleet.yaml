# Routing with a mixed fleet. Instances are VRPLIB files.
model: models/mixed-fleet.pl
operators: operators/vrptw.pl
keep: []

training: instances/mixed-fleet/small.vrp
race: instances/mixed-fleet/race-*.vrp
holdout: instances/mixed-fleet/holdout.vrp

# Good moves here are too long to find on small instances, so the time goes to solving.
evolution: {generations: 0}
enumeration: {size: 3}
selection: {candidates: 5, operators: 1}
