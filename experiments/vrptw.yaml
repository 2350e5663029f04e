# Vehicle routing with time windows. Instances are Solomon or VRPLIB files.
model: models/vrptw.pl
operators: operators/vrptw.pl
keep: []

training: instances/vrptw/small.vrp
race: instances/vrptw/race-*.vrp
holdout: instances/vrptw/holdout.vrp
