# The job shop. Instances give the machine and duration of each step, a job to a line.
model: models/jobshop.pl
format: jobshop
operators: operators/jobshop.pl
keep: [in_order, queue]

training: instances/jobshop/small.txt
race: instances/jobshop/race-*.txt
holdout: instances/jobshop/holdout.txt

# Good moves here are too long to find on small instances, so the time goes to solving.
evolution: {generations: 0}
enumeration: {size: 3}
selection: {candidates: 5, operators: 1}
