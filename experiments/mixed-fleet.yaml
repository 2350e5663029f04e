# Routing with a mixed fleet. Instances are VRPLIB files.
model: models/mixed-fleet.pl
operators: operators/vrptw.pl
keep: []

training: instances/mixed-fleet/small.vrp
race: instances/mixed-fleet/race-*.vrp
holdout: instances/mixed-fleet/holdout.vrp
