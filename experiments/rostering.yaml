# Shift scheduling. Instances are text files in the format of Curtois and Qu.
model: models/rostering.pl
operators: operators/rostering.pl
keep: []

training: instances/rostering/small.txt
race: instances/rostering/race-*.txt
holdout: instances/rostering/holdout.txt
