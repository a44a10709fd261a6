"""A problem on values, as the problem on points that `search_problem` drives."""

from tests.support.studies import study_of


class OnPoints:
    load = None

    def __init__(self, problem, by_hand):
        self.problem, self.by_hand, self.delta = problem, by_hand, problem.delta
        self.space = study_of(**self.sections()).space

    def sections(self):
        return self.problem.sections(self.by_hand)

    def values(self, point):
        values = self.space.values(point)
        return self.problem.from_hand(values) if self.by_hand else values

    def simulate(self, point, seed):
        return self.problem.cost(self.values(point), seed), None

    def gap(self, point):
        assert self.space.allows(point)
        return self.problem.gap(self.values(point))
