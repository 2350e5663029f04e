# Routing with time windows and prizes. Instances are VRPLIB files.
model: models/prize-vrptw.pl
operators: operators/vrptw.pl
keep: []

training: instances/prize-vrptw/small.vrp
race: instances/prize-vrptw/race-*.vrp
holdout: instances/prize-vrptw/holdout.vrp
