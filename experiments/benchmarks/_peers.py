"""Other solvers of tours and routes, each run in a process of its own."""

import multiprocessing
import time

import numpy as np
from _running import Run


def run_peer(solve, instance, cap, *arguments):
    """Run `solve` in a process of its own. None if it finds nothing or outlasts the cap."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            sites, seconds = pool.apply_async(_timed, (solve, instance, *arguments)).get(cap)
        except multiprocessing.TimeoutError:
            return None
    return Run(instance.cost(sites), seconds) if sites else None


def _timed(solve, *arguments):
    started = time.perf_counter()
    return solve(*arguments), time.perf_counter() - started


def or_tools(instance, seconds):
    """Guided local search over a full matrix, which is built outside the time limit."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    demand, capacity = instance.data.get("demand"), instance.data.get("capacity")
    vehicles = 1 if demand is None else 2 * int(demand.sum()) // capacity + 1
    manager = pywrapcp.RoutingIndexManager(instance.size, vehicles, 0)
    routing = pywrapcp.RoutingModel(manager)
    sites = np.arange(instance.size)
    matrix = [instance.distances(site, sites).tolist() for site in sites]
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(matrix))
    if demand is not None:
        loads = routing.RegisterUnaryTransitVector(demand.tolist())
        routing.AddDimension(loads, 0, capacity, True, "load")
    settings = pywrapcp.DefaultRoutingSearchParameters()
    first = routing_enums_pb2.FirstSolutionStrategy
    settings.first_solution_strategy = first.PATH_CHEAPEST_ARC if demand is None else first.SAVINGS
    guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.local_search_metaheuristic = guided
    settings.time_limit.FromMilliseconds(int(1000 * seconds))
    solution, walk = routing.SolveWithParameters(settings), []
    for vehicle in range(vehicles if solution else 0):
        index = routing.Start(vehicle)
        while not routing.IsEnd(index):
            walk.append(manager.IndexToNode(index))
            index = solution.Value(routing.NextVar(index))
    return walk
