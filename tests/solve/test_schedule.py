"""The schedule of `solve` on made-up parts, in counted work and without a formula."""

import math
import random
from dataclasses import dataclass
from unittest import mock

import pytest

from pyksat._engine.race import Race
from pyksat._engine.turns import Claim, Turns
from pyksat._solve.schedule import WAITING, Report, shares

SECOND, MILLISECOND = 10**9, 10**6


@dataclass(eq=False)
class Part:
    # The work after which it answers.
    needs: float = math.inf
    promise: float = 0
    # What it says of its size once it has worked.
    size: float = math.inf
    ruled_out: bool = False
    first_task: int = MILLISECOND
    # The work for one model, and how many it finds before it runs dry.
    model_work: float = math.inf
    supply: float = math.inf
    # The work before its first burst of models, if it has bursts.
    latency: float | None = None
    work: int = 0

    @property
    def models(self):
        return int(min(max(self.work - (self.latency or 0), 0) / self.model_work, self.supply))

    @property
    def task(self):
        return max(self.work // 8, MILLISECOND) if self.work else self.first_task

    def report(self):
        if not self.work:
            return Report(0, self.promise)
        latency = None if self.latency is None else min(self.latency, self.work)
        dry = self.work - (latency or 0) - self.models * self.model_work if self.models else self.work
        return Report(self.work, self.promise, self.ruled_out, self.size, self.models, dry, latency)


def race(parts, limit=math.inf):
    """Yields the total work after each task, until a part answers."""
    turns, total = Turns(), 0
    while total < limit and all(part.work < part.needs for part in parts):
        dealt = shares([part.report() for part in parts])
        claims = {part: Claim(share, part.task) for part, share in zip(parts, dealt, strict=True)}
        part = turns.queue(claims)[0]
        turns.give(part, claims)
        work = min(part.task, part.needs - part.work)
        part.work, total = part.work + work, total + work
        yield total


def cost(parts):
    """As a multiple of the best part's."""
    return max(race(parts)) / min(part.needs for part in parts)


def test_shares_are_positive_and_whole():
    source = random.Random(1)
    for _ in range(3000):
        reports = [
            Report(
                work := 10 ** source.uniform(4, 11),
                promise=source.choice([0, 0.03, 1, 1e6]),
                ruled_out=source.random() < 0.3,
                size=source.choice([math.inf, math.inf, 10 ** source.uniform(2, 14)]),
                models=source.choice([0, 0, 0, 1, 1000]),
                dry=source.choice([0, work / 3, work]),
            )
            for _ in range(source.randint(1, 6))
        ]
        dealt = shares(reports)
        assert (min(dealt) > 0, sum(dealt)) == (True, pytest.approx(1))


@pytest.mark.parametrize("count", [2, 4, 5])
def test_every_open_part_has_a_tenth_but_for_one_task(count):
    source = random.Random(count)
    for _ in range(100):
        parts = [
            Part(promise=source.choice([0, 0.1, 1, 1000]), first_task=int(10 ** source.uniform(6, 9)))
            for _ in range(count)
        ]
        for total in race(parts, 100 * SECOND):
            tasks = sum(max(part.first_task, part.task) for part in parts)
            assert all(part.work + part.task >= (total - tasks) / 10 for part in parts)


def test_a_wrong_favourite_costs_about_ten_times():
    for needs in (20 * MILLISECOND, SECOND, 100 * SECOND):
        assert 8 < cost([Part(promise=1000), Part(), Part(), Part(needs)]) < 11.5


def test_every_part_has_a_turn_within_a_few_of_its_first_tasks():
    parts = [Part(promise=1), Part(), Part()]
    assert next(total for total in race(parts) if all(part.work for part in parts)) <= 11 * MILLISECOND
    parts = [Part(promise=1), Part(first_task=10 * MILLISECOND)]
    assert next(total for total in race(parts) if parts[1].work) <= 110 * MILLISECOND


def test_a_dear_first_task_waits_for_a_quick_part():
    assert cost([Part(promise=1, first_task=SECOND), Part(10 * MILLISECOND)]) == 1


def test_parts_that_are_ruled_out_cost_little_but_do_not_starve():
    def parts(favourite_needs, other_needs):
        return [
            Part(favourite_needs, promise=1),
            Part(size=1e20),
            Part(ruled_out=True),
            Part(other_needs, ruled_out=True),
        ]

    assert cost(parts(SECOND, math.inf)) < 1.08
    assert cost(parts(math.inf, SECOND)) < 60


@pytest.mark.parametrize("error", [0.01, 0.3, 1, 3])
def test_a_known_size_loses_a_small_factor_whichever_part_is_right(error):
    for exponent in range(-12, 8):
        tree, rival = Part(10 * SECOND, size=error * 10 * SECOND), Part(2**exponent * SECOND, promise=1)
        loss = cost([tree, rival, Part()])
        assert loss < (5 if error >= 0.3 else 7), exponent
        assert error != 1 or rival.needs < tree.needs or loss < 1.5


def test_the_fastest_lister_leads_whatever_the_promises():
    parts = [Part(promise=1000, model_work=MILLISECOND), Part(size=1e20, model_work=10_000), Part(), Part()]
    total = max(race(parts, 3 * SECOND))
    assert parts[1].work > 0.9 * total


def test_a_part_that_lists_in_bursts_gets_the_work_to_show_its_rate():
    steady, bursting = Part(promise=1, model_work=MILLISECOND), Part(promise=0.1, model_work=1000, latency=SECOND)
    assert next(total for total in race([steady, bursting]) if bursting.models > 10**5) < 3.5 * SECOND


@pytest.mark.parametrize(("passes_all", "speed", "leader"), [(True, 1.5, 0), (True, 3, 1), (False, 1.5, 1)])
def test_a_lister_that_is_far_behind_leads_only_if_it_can_catch_up(passes_all, speed, leader):
    ahead = Report(SECOND, models=10_000, passes_all=passes_all)
    behind = Report(SECOND / 100 / speed, models=100, passes_all=passes_all)
    assert shares([ahead, behind])[leader] > 0.8


def test_a_few_models_show_no_rate():
    assert cost([Part(model_work=MILLISECOND, supply=2), Part(SECOND, promise=1)]) < 1.2


def test_a_lister_that_runs_dry_loses_the_lead():
    parts = [Part(model_work=1000, supply=10**5), Part(model_work=MILLISECOND)]
    total = max(race(parts, 3 * SECOND))
    assert parts[1].work > 0.85 * total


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
    race.shares = lambda _: [1 - WAITING, WAITING]
    race.start_tasks()
    assert (tree.running, learner.running) == (1, goes_on)


def test_cheap_work_gets_a_larger_share_but_takes_no_floor():
    # The floors take 0.4, and the claims 2 and 1 divide the rest.
    assert shares([Report(1, 1, cheapness=2), Report(1, 1), Report(1)]) == pytest.approx([0.6, 0.3, 0.1])
