# The travelling salesperson problem. Instances are TSPLIB files.
model: models/tsp.pl
operators: operators/tsp.pl

# The paper's training set: two tours of 6 cities and two of 7. `sizes` cuts an instance down.
training:
  - {file: instances/tsp/small.tsp, sizes: {n: [6, 7]}}
verification:
  - {file: instances/tsp/small.tsp, sizes: {n: 4..40}}
race: instances/tsp/race-*.tsp
holdout: instances/tsp/holdout.tsp
# The default moves leave almost nothing to gain on tours, so the stage that solves is kept short.
learning: {effort: 500000000}

# The paper's fitness and settings, which are also the defaults.
fitness: paper-2opt
grammar: {local_scopes: true, symmetry_breaking: true, limited_depth: true}
evolution:
  population: 1000
  generations: 50
  elites: 10
  tournament: 2
  crossover: 0.75
  mutations: 2
  max_depth: 90
