# The permutation flow shop. Instances are in the job shop's format.
model: models/flowshop.pl
format: flowshop
operators: operators/flowshop.pl
keep: [once]

training: instances/flowshop/small.txt
race: instances/flowshop/race-*.txt
holdout: instances/flowshop/holdout.txt

# Good moves here are too long to find on small instances, so the time goes to solving.
evolution: {generations: 0}
enumeration: {size: 3}
selection: {candidates: 5, operators: 1}
