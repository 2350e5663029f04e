# Shift scheduling. Instances are text files in the format of Curtois and Qu.
model: models/rostering.pl
operators: operators/rostering.pl
keep: []

training: instances/rostering/small.txt
race: instances/rostering/race-*.txt
holdout: instances/rostering/holdout.txt

# Good moves here are too long to find on small instances, so the time goes to solving.
evolution: {generations: 0}
enumeration: {size: 3}
selection: {candidates: 5, operators: 1}
