# Routing with time windows and prizes. Instances are VRPLIB files.
model: models/prize-vrptw.pl
operators: operators/vrptw.pl
keep: []

training: instances/prize-vrptw/small.vrp
race: instances/prize-vrptw/race-*.vrp
holdout: instances/prize-vrptw/holdout.vrp

# Good moves here are too long to find on small instances, so the time goes to solving.
evolution: {generations: 0}
enumeration: {size: 3}
selection: {candidates: 5, operators: 1}
