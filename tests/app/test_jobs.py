"""The limit on the jobs that a web process has open."""

from contextlib import ExitStack, closing

from app import jobs
from tests.app.data.test_cohort import CHOICES, start


def test_a_job_past_the_limit_is_refused_before_any_stream_and_others_are_served(client, frame):
    with ExitStack() as open_jobs:
        for _ in range(jobs.MOST_JOBS + jobs.MOST_WAITING):
            open_jobs.enter_context(start(client, CHOICES))
        assert jobs.counts() == (jobs.MOST_JOBS, jobs.MOST_WAITING)
        refused = start(client, CHOICES)
        assert (refused.status_code, refused.headers["Retry-After"]) == (503, "30")
        assert refused.json["error"].startswith("Too many fits are running or waiting")
        assert frame()["link"] is not None
    assert jobs.counts() == (0, 0)


def test_a_job_that_is_closed_unread_frees_its_place():
    with closing(jobs.run("cohort", {}, {})):
        assert jobs.counts() == (0, 1)
    assert jobs.counts() == (0, 0)
