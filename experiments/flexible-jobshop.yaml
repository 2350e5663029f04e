# The flexible job shop. Instances are in Brandimarte's format.
model: models/flexible-jobshop.pl
format: flexible-jobshop
operators: operators/flexible-jobshop.pl
keep: [offered, in_order, queue]

training: instances/flexible-jobshop/small.txt
race: instances/flexible-jobshop/race-*.txt
holdout: instances/flexible-jobshop/holdout.txt
