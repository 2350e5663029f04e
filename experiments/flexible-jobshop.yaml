# The flexible job shop. Instances are in Brandimarte's format.
model: models/flexible-jobshop.pl
format: flexible-jobshop
operators: operators/flexible-jobshop.pl
keep: [offered, in_order, queue]

training: instances/flexible-jobshop/small.txt
race: instances/flexible-jobshop/race-*.txt
holdout: instances/flexible-jobshop/holdout.txt

# Good moves here are too long to find on small instances, so the time goes to solving.
evolution: {generations: 0}
enumeration: {size: 3}
selection: {candidates: 5, operators: 1}
