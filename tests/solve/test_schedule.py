"""The promises of `solve`'s schedule, on made-up parts and in counted work."""

import math
import random
from dataclasses import dataclass
from unittest import mock

import pytest

from pyksat._engine.race import Race
from pyksat._engine.turns import Claim, Turns
from pyksat._solve.parts import PARTS
from pyksat._solve.schedule import Report, shares
from pyksat._solve.shape import Regime

SECOND, MILLISECOND = 10**9, 10**6


@dataclass(eq=False)
class Part:
    # The work after which it answers.
    needs: float = math.inf
    is_gaining: bool | None = False
    # What it says of its size once it has worked.
    size: float = math.inf
    first_task: int = MILLISECOND
    # The work for one model, and how many it finds before it runs dry.
    model_work: float = math.inf
    supply: float = math.inf
    work: int = 0

    @property
    def task(self):
        return max(self.work // 8, MILLISECOND) if self.work else self.first_task

    def report(self):
        if not self.work:
            return Report(0)
        idle, size = self.work * (self.is_gaining is False), max(self.size, 1.5 * self.work)
        return Report(
            self.work, self.is_gaining, idle, size, int(min(self.work / self.model_work, self.supply)), self.work
        )


def race(regime, parts, limit=math.inf):
    """Yields the total work after each task, until a part answers. A part that is not given never gains."""
    parts.update({name: Part() for name in PARTS if name not in parts})
    turns, total = Turns(), 0
    while total < limit and all(part.work < part.needs for part in parts.values()):
        dealt = shares(regime, {name: part.report() for name, part in parts.items()})
        claims = {part: Claim(dealt[name], part.task) for name, part in parts.items()}
        part = turns.queue(claims)[0]
        turns.give(part, claims)
        work = min(part.task, part.needs - part.work)
        part.work, total = part.work + work, total + work
        yield total


def cost(regime, **parts):
    """As a multiple of the best part's."""
    return max(race(regime, parts)) / min(part.needs for part in parts.values())


def test_every_part_has_its_least_share_whatever_is_reported():
    source = random.Random(1)
    for _ in range(3000):
        reports = {
            name: Report(
                work := 10 ** source.uniform(4, 11),
                is_gaining=source.choice([None, True, False]),
                idle=source.choice([0, work / 3, work]),
                size=source.choice([math.inf, math.inf, 10 ** source.uniform(2, 14)]),
                models=source.choice([0, 0, 0, 1, 1000]),
                listing_work=work,
                has_bursts=source.random() < 0.4,
            )
            for name in source.sample(list(PARTS), source.randint(1, 5))
        }
        dealt = shares(regime := source.choice(list(Regime)), reports)
        assert (min(dealt.values()) >= 1 / 50, sum(dealt.values())) == (True, pytest.approx(1))
        assert regime is not Regime.STRUCTURED or dealt.get("cadical", 1) >= 1 / 10


@pytest.mark.parametrize("regime", Regime)
@pytest.mark.parametrize("name", PARTS)
def test_misleading_evidence_costs_at_most_about_fifty_times(regime, name):
    parts = {other: Part(is_gaining=True) for other in PARTS} | {name: Part(SECOND)}
    assert cost(regime, **parts) < 57


@pytest.mark.parametrize("name", ["swarm", "probsat", "lookahead", "cadical"])
def test_the_only_part_that_gains_soon_leads(name):
    assert cost(Regime.STRUCTURED, **{name: Part(10 * SECOND, is_gaining=True)}) < 1.5


@pytest.mark.parametrize("regime", Regime)
def test_short_learnt_clauses_make_cadical_a_favourite(regime):
    assert cost(regime, cadical=Part(SECOND, is_gaining=True), swarm=Part(is_gaining=True)) < 2.5


def test_a_dear_first_task_waits_for_a_quick_part():
    parts = {name: Part(first_task=SECOND) for name in PARTS} | {"probsat": Part(10 * MILLISECOND)}
    assert cost(Regime.STRUCTURED, **parts) == 1


@pytest.mark.parametrize("error", [0.01, 0.3, 1, 3])
def test_a_tree_of_known_size_is_finished(error):
    tree, walk = Part(10 * SECOND, is_gaining=True, size=error * 10 * SECOND), Part(is_gaining=True)
    assert cost(Regime.STRUCTURED, lookahead=tree, swarm=walk) < (2.2 if error > 1 else 1.6)


def test_the_fastest_lister_leads():
    parts = {"cadical": Part(is_gaining=True, model_work=MILLISECOND), "survey": Part(model_work=10_000)}
    assert max(race(Regime.STRUCTURED, parts, 3 * SECOND)) < 1.3 * parts["survey"].work


def test_a_few_models_show_no_rate():
    assert cost(Regime.HARD, probsat=Part(model_work=MILLISECOND, supply=2), swarm=Part(SECOND, is_gaining=True)) < 1.2


def test_a_lister_that_runs_dry_loses_the_lead():
    parts = {"swarm": Part(model_work=10_000, supply=100), "probsat": Part(model_work=MILLISECOND)}
    assert max(race(Regime.HARD, parts, 5 * SECOND)) < 1.3 * parts["probsat"].work


def test_a_part_that_could_not_use_its_share_does_not_hoard_it():
    turns, claims = Turns(), {"busy": Claim(0.9, 10), "other": Claim(0.1, 10)}
    for _ in range(1000):
        turns.give("other", claims)
    order = []
    for _ in range(20):
        order.append(turns.queue(claims)[0])
        turns.give(order[-1], claims)
    assert order.count("other") in (1, 2)


@pytest.mark.parametrize(("work_so_far", "goes_on"), [(5 * 10**8, True), (10**8, False)])
def test_a_former_leader_keeps_the_idle_client_while_the_workers_finish(work_so_far, goes_on):
    def runner(local, work):
        return mock.Mock(local=local, work=work, running=0, retired=False, exclusive=False, budget=lambda _: 10**7)

    tree, learner = runner(False, 5 * 10**8), runner(True, work_so_far)
    executor = mock.Mock(on_cluster=True, local_pool=lambda _: mock.Mock(size=1))
    run = mock.Mock(executor=executor, pool=lambda _: mock.Mock(size=1))
    race = Race(run, None, [tree, learner])
    race.shares = lambda _: [0.999, 0.001]
    race.start_tasks()
    assert (tree.running, learner.running) == (1, goes_on)
