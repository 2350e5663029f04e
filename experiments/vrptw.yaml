# Vehicle routing with time windows. Instances are Solomon or VRPLIB files.
model: models/vrptw.pl
operators: operators/vrptw.pl
keep: []

training: instances/vrptw/small.vrp
race: instances/vrptw/race-*.vrp
holdout: instances/vrptw/holdout.vrp

# Good moves here are too long to find on small instances, so the time goes to solving.
evolution: {generations: 0}
enumeration: {size: 3}
selection: {candidates: 5, operators: 1}
