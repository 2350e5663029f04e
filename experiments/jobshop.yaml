# The job shop. Instances give the machine and duration of each step, a job to a line.
model: models/jobshop.pl
format: jobshop
operators: operators/jobshop.pl
keep: [in_order, queue]

training: instances/jobshop/small.txt
race: instances/jobshop/race-*.txt
holdout: instances/jobshop/holdout.txt
