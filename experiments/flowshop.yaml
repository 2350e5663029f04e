# The permutation flow shop. Instances are in the job shop's format.
model: models/flowshop.pl
format: flowshop
operators: operators/flowshop.pl
keep: [once]

training: instances/flowshop/small.txt
race: instances/flowshop/race-*.txt
holdout: instances/flowshop/holdout.txt
