# Routing from several depots. Instances are VRPLIB files.
model: models/multi-depot.pl
operators: operators/vrptw.pl
keep: []

training: instances/multi-depot/small.vrp
race: instances/multi-depot/race-*.vrp
holdout: instances/multi-depot/holdout.vrp
