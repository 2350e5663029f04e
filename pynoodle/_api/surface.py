"""The public surface, which `pynoodle` hands on."""

from pynoodle._api.problem import Problem as Problem
from pynoodle._api.problem import load as load
from pynoodle._api.problem import load_result as load_result
from pynoodle._api.problem import model as model
from pynoodle._api.solution import Solution as Solution
from pynoodle._model.errors import InfeasibleError as InfeasibleError
from pynoodle._model.errors import InputError as InputError
from pynoodle._model.errors import InputWarning as InputWarning
from pynoodle._model.errors import NoodleError as NoodleError
from pynoodle._model.evaluation import Evaluation as Evaluation
from pynoodle._model.operator import Operator as Operator
from pynoodle._model.progress import Progress as Progress
from pynoodle._model.results import Score as Score
from pynoodle._model.results import Synthesis as Synthesis
from pynoodle._model.results import Verdict as Verdict
from pynoodle._native.instance import Instance as Instance
