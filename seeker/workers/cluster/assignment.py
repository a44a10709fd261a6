"""Which of a cluster's workers gets a job, so that a broken worker costs retries and never a system."""

from collections.abc import Callable
from dataclasses import dataclass, field

from seeker import clock
from seeker.simulators.spec import OK, Job, Outcome

_STRIKES = 3
_MOST_OPINIONS = 4
# A worker reports twice a second, and less often in a large cluster.
_SECONDS_OF_SILENCE, _MORE_FOR_EACH_WORKER = 2.0, 0.1


@dataclass
class Worker:
    threads: int
    incarnation: str = ""  # differs after a restart
    busy: int = 0
    works: bool = False  # whether its latest replication did
    strikes: int = 0  # failures since then that did not recur elsewhere
    responds: bool = True
    _heartbeat: tuple[float, float] | None = None  # the latest, on the scheduler's clock and on ours

    def hear(self, last_seen: float, status: str, workers: int) -> float:
        """Returns for how long it has been silent, at the moment when that becomes too long."""
        if self._heartbeat is None or self._heartbeat[0] != last_seen:
            self._heartbeat = last_seen, clock.now()
        silence, responded = clock.now() - self._heartbeat[1], self.responds
        self.responds = status == "running" and silence < _SECONDS_OF_SILENCE + _MORE_FOR_EACH_WORKER * workers
        return silence if responded and not self.responds else 0.0

    @property
    def load(self) -> float:
        return self.busy / self.threads

    @property
    def usable(self) -> bool:
        return self.threads > 0 and self.strikes < _STRIKES


@dataclass
class Retry:
    job: Job
    failed_on: list[str] = field(default_factory=list)
    convincing: int = 0  # failures on a worker that had just worked


class Assignment:
    def __init__(self, retries: int, note: Callable[[str], None]) -> None:
        self.workers: dict[str, Worker] = {}
        self._retries, self._note = retries, note

    def usable(self) -> dict[str, Worker]:
        usable = {address: worker for address, worker in self.workers.items() if worker.usable}
        usable = usable or {address: worker for address, worker in self.workers.items() if worker.threads}
        return {address: worker for address, worker in usable.items() if worker.responds}

    def choices_for(self, retry: Retry) -> list[str]:
        usable = self.usable()
        untried = [address for address in usable if address not in retry.failed_on]
        return [address for address in untried if usable[address].works] or untried or list(usable)

    def is_final(self, outcome: Outcome, address: str, retry: Retry) -> bool:
        """Takes note of an outcome. If it is not final, the job is to be tried again."""
        worker = self.workers.get(address, Worker(0))
        outcome.attempts = len(retry.failed_on) + 1
        if outcome.status == OK:
            worker.works, worker.strikes = True, 0
            for culprit in set(retry.failed_on) - {address}:
                self._strike(culprit)
            return True
        retry.failed_on.append(address)
        retry.convincing += worker.works
        worker.works = False
        if retry.job.may_retry and outcome.attempts <= self._retries:
            return False
        tried, untried = set(retry.failed_on), self.usable().keys() - set(retry.failed_on)
        none_works = not any(self.workers[other].works for other in untried)
        return not untried or retry.convincing > 1 or (len(tried) >= _MOST_OPINIONS and none_works)

    def _strike(self, address: str) -> None:
        if (worker := self.workers.get(address)) and not worker.works:
            worker.strikes += 1
            if worker.strikes == _STRIKES:
                self._note(f"The worker {address} fails on replications that work elsewhere, and gets no more.")
