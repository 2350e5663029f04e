"""Scheduling problems in one form, for a checker and for PyJobShop."""

import itertools
from dataclasses import dataclass, field


@dataclass
class Project:
    """Tasks count from 0. An option is a duration, and a demand for each resource that it uses."""

    capacities: list[int]
    options: list[list[tuple[int, dict[int, int]]]]
    precedences: list[tuple[int, int]]
    jobs: list[list[int]] = field(default_factory=list)
    same_order: bool = False
    releases: list[int] | None = None  # for each job, as are the next three
    dues: list[int] | None = None
    weights: list[int] | None = None
    setups: list[list[int]] | None = None

    def cost(self, starts, choices):
        """Of a schedule, which must be feasible."""
        chosen = [own[choice] for own, choice in zip(self.options, choices, strict=True)]
        ends = [start + duration for start, (duration, _) in zip(starts, chosen, strict=True)]
        valid = min(starts) >= 0 and all(ends[a] <= starts[b] for a, b in self.precedences)
        job_of = {task: job for job, tasks in enumerate(self.jobs) for task in tasks}
        orders = set()
        for resource, capacity in enumerate(self.capacities):
            users = [task for task, (_, needs) in enumerate(chosen) if needs.get(resource)]
            users.sort(key=starts.__getitem__)
            steps = [(starts[task], chosen[task][1][resource]) for task in users]
            steps += [(ends[task], -chosen[task][1][resource]) for task in users]
            valid &= max(itertools.accumulate(n for _, n in sorted(steps)), default=0) <= capacity
            orders.add(tuple(map(job_of.get, users)))
            for a, b in itertools.pairwise(users if self.setups else []):
                valid &= ends[a] + self.setups[job_of[a]][job_of[b]] <= starts[b]
        for tasks, release in zip(self.jobs, self.releases or [], strict=False):
            valid &= starts[tasks[0]] >= release
        if not valid or (self.same_order and len(orders) > 1):
            raise SystemExit("a solver gave an infeasible schedule")
        if not self.dues:
            return max(ends)
        terms = zip(self.jobs, self.dues, self.weights, strict=True)
        return sum(weight * max(0, ends[tasks[-1]] - due) for tasks, due, weight in terms)


def project_of(family, data):
    if family == "rcpsp":
        rows = zip(data["duration"], data["demand"], strict=True)
        options = [[(duration, dict(enumerate(demands)))] for duration, demands in rows]
        return Project(data["capacity"], options, [(a - 1, b - 1) for a, b in data["precedes"]])
    if family == "flexible-jobshop":
        rows = zip(data["machine"], data["duration"], data["options"], strict=True)
        options = [[(d[i], {m[i] - 1: 1}) for i in range(count)] for m, d, count in rows]
        owners = data["job"]
    else:
        machines = data.get("machine") or [range(1, data["machines"] + 1)] * data["jobs"]
        rows = zip(machines, data["duration"], strict=True)
        options = [[(d, {m - 1: 1})] for row in rows for m, d in zip(*row, strict=True)]
        owners = [job for job, row in enumerate(machines) for _ in row]
    jobs = [list(tasks) for _, tasks in itertools.groupby(range(len(owners)), owners.__getitem__)]
    precedences = [pair for tasks in jobs for pair in itertools.pairwise(tasks)]
    extras = (data.get(name) for name in ("release", "due", "weight", "setup"))
    capacities = [1] * data["machines"]
    return Project(capacities, options, precedences, jobs, family == "flowshop", *extras)


def schedule_in(family, data, solution):
    """The starts and choices that one of Noodle's solutions stands for."""
    if family == "flowshop":
        rows, free = [[] for _ in data["duration"]], [0] * data["machines"]
        for job in solution["order"]:
            time = 0
            for machine, duration in enumerate(data["duration"][job - 1]):
                rows[job - 1].append(max(time, free[machine]))
                time = free[machine] = rows[job - 1][-1] + duration
    else:
        rows = solution["start"] if family == "jobshop" else [solution["start"]]
    starts = [start for row in rows for start in row]
    return starts, [choice - 1 for choice in solution.get("choice", [1] * len(starts))]


def py_job_shop(project, seconds, seed):
    """The cost that CP-SAT reaches on one worker, or None. Building the model is not timed."""
    import pyjobshop

    model = pyjobshop.Model()
    resources = [
        model.add_machine() if project.jobs else model.add_renewable(capacity)
        for capacity in project.capacities
    ]
    owners = {}
    for number, tasks in enumerate(project.jobs):
        job = model.add_job(
            weight=project.weights[number] if project.weights else 1,
            release_date=project.releases[number] if project.releases else 0,
            due_date=project.dues[number] if project.dues else None,
        )
        owners |= dict.fromkeys(tasks, (number, job))
    tasks, users, first_modes = [], [[] for _ in resources], []
    for number, options in enumerate(project.options):
        tasks.append(model.add_task(owners[number][1] if owners else None))
        first_modes.append(len(model.modes))
        for duration, needs in options:
            demands = None if project.jobs else list(needs.values())
            model.add_mode(tasks[-1], [resources[each] for each in needs], duration, demands)
        users[next(iter(options[0][1]))].append(number)
    for a, b in project.precedences:
        model.add_end_before_start(tasks[a], tasks[b])
    for pair in itertools.pairwise(resources if project.same_order else []):
        model.add_same_sequence(*pair)
    for resource, own in zip(resources, users if project.setups else [], strict=False):
        for a, b in itertools.permutations(own, 2):
            time = project.setups[owners[a][0]][owners[b][0]]
            model.add_setup_time(resource, tasks[a], tasks[b], time)
    if project.dues:
        model.set_objective(weight_total_tardiness=1)
    result = model.solve(time_limit=seconds, display=False, num_workers=1, random_seed=seed)
    if result.objective == float("inf"):
        return None
    found = result.best.tasks
    choices = [task.mode - first for task, first in zip(found, first_modes, strict=True)]
    return project.cost([task.start for task in found], choices)
